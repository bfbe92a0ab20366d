"""The table of trains: what each may do and cost, and the pools of units that they share."""

from collections import defaultdict
from typing import Any

import numpy as np

from app.railway.case import Case
from app.railway.past import Past
from app.railway.pins import CancelPin
from app.railway.plan import Unit
from app.railway.timetable import Train
from app.reschedule import tables as tb
from app.reschedule.call_table import CallTable
from app.reschedule.demands import Demands


class TrainTable:
    def __init__(self, case: Case, past: Past, demands: Demands, calls: CallTable) -> None:
        self._case, self._past, self._demands, self._calls = case, past, demands, calls
        self._trains, self._stations = case.timetable.trains, case.network.stations_by_id()
        self.index = {train.id: index for index, train in enumerate(self._trains)}
        self._feeders = {name: self.index[feeder] for name, feeder in case.timetable.feeders().items()}
        self._in_force = case.plan_in_force.trains_by_id() if case.plan_in_force else {}
        self._cancel_pins = {pin.train for pin in case.pins if isinstance(pin, CancelPin)}
        self.unit_contradictions: list[int] = []
        """Trains that are bound to two different units, or to one that they cannot have."""
        self.trains = tb.from_rows(tb.TRAIN, [self._units(train) | self._cancelling(train) for train in self._trains])
        self._add_extents()
        bound = np.flatnonzero(self.trains.fixed_unit >= 0)
        self.trains.reserved_for = self.trains.origin_pool = self.trains.end_pool = tb.NONE
        # Where two are bound to one unit, one that may be cancelled gives way.
        bound = bound[np.argsort(~self.trains.may_cancel[bound], kind="stable")]
        self.trains.reserved_for[self.trains.fixed_unit[bound]] = bound
        self.pools, self.pool_trains = self._pools()

    def unit_index(self, unit: Unit) -> int:
        return self.index[unit.train] if unit.train else tb.OWN if unit.source == "own" else tb.SPARE

    def _add_extents(self) -> None:
        trains, calls = self.trains, self._calls.calls
        trains.first, trains.last = np.flatnonzero(calls.first), np.flatnonzero(calls.last)
        past_events = np.bincount(np.repeat(calls.train, 2)[self._calls.is_past], minlength=len(trains))
        trains.resume = 2 * trains.first + 1 + past_events
        trains.rate = [self._case.policy.weights.delay_minute * train.priority / 60 for train in self._trains]
        visits = np.sort(calls.train * len(self._stations) + calls.station)
        trains.revisits[visits[1:][np.diff(visits) == 0] // len(self._stations)] = True

    def _cancelling(self, train: Train) -> dict[str, Any]:
        past, demands, policy = self._past.trains[train.id], self._demands.of(train.id), self._case.policy
        in_force, weights = self._in_force.get(train.id), policy.weights
        decided = train.id in self._cancel_pins or bool(in_force and in_force.cancelled)
        allowed = past.cancelled or (train.cancellable and (policy.cancel or decided))
        return {
            "cancel_cost": weights.cancelled_call * train.priority * len(train.calls)
            + weights.unit_link * (train.id in self._feeders)
            + weights.replanned_train * bool(in_force and not in_force.cancelled),
            "may_cancel": allowed and not past.left and not demands.runs,
            "must_cancel": past.cancelled or demands.cancelled,
        }

    def _units(self, train: Train) -> dict[str, Any]:
        feeder, turnaround = self._feeders.get(train.id, tb.NONE), self._case.network.rules.turnaround_s
        if feeder != tb.NONE:
            turnaround = min(turnaround, train.calls[0].first_time - self._trains[feeder].calls[-1].last_time)
        in_force_unit = tb.UNDECIDED
        if in_force := self._in_force.get(train.id):
            in_force_unit = tb.CANCELLED if in_force.cancelled else self.unit_index(in_force.worked_by)
        return {
            "feeder": feeder,
            "next": self.index.get(train.next or "", tb.NONE),
            "planned_turnaround": turnaround,
            "fixed_unit": self._fixed_unit(train, feeder),
            "in_force_unit": in_force_unit,
        }

    def _fixed_unit(self, train: Train, feeder: int) -> int:
        left_with = self._past.trains[train.id].unit
        units = {self.unit_index(unit) for unit in self._demands.of(train.id).units}
        if left_with is not None:
            units.add(self.unit_index(left_with))
        elif train.unit_type is None or train.calls[0].border:
            units.add(tb.OWN if feeder == tb.NONE else feeder)
        if len(units) > 1 or (left_with is None and not all(self._could_work(unit, train, feeder) for unit in units)):
            self.unit_contradictions.append(self.index[train.id])
        return min(units, default=tb.UNDECIDED)

    def _could_work(self, unit: int, train: Train, feeder: int) -> bool:
        if unit < 0:
            stock = self._stations[train.calls[0].station].spare_units.get(train.unit_type or "", 0)
            return feeder == tb.NONE if unit == tb.OWN else stock > 0
        other = self._trains[unit]
        fits = (other.unit_type, other.calls[-1].station) == (train.unit_type, train.calls[0].station)
        return unit == feeder or (fits and other is not train and not other.calls[-1].border)

    def _pools(self) -> tuple[tb.Table, tb.Ints]:
        members: dict[tuple[str, str], tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
        for index, train in enumerate(self._trains):
            if train.unit_type is not None:
                members[train.calls[0].station, train.unit_type][1].append(index)
                if not train.calls[-1].border:
                    members[train.calls[-1].station, train.unit_type][0].append(index)
        pools: list[dict[str, Any]] = []
        listed: list[int] = []
        for (station, unit_type), (arrivals, departures) in members.items():
            self.trains.end_pool[arrivals] = self.trains.origin_pool[departures] = len(pools)
            pool = {"spares": self._stations[station].spare_units.get(unit_type, 0), "first_arrival": len(listed)}
            listed += arrivals + departures
            pools.append(pool | {"first_departure": len(listed) - len(departures), "end": len(listed)})
        return tb.from_rows(tb.POOL, pools), np.array(listed, np.int64)
