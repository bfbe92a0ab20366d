"""Turns a case into tables, and solutions back into plans."""

from collections import defaultdict
from typing import Any

import numpy as np

from app.railway.case import Case
from app.railway.limits import MAX_HOURS
from app.railway.past import Past
from app.railway.plan import OWN_UNIT, SPARE_UNIT, Plan, TrainPlan, Unit
from app.railway.timetable import TimedCall, Train
from app.reschedule import tables as tb
from app.reschedule.demands import Demands, TrainDemands
from app.reschedule.earliest import propagate
from app.reschedule.infrastructure import SIDES, Infrastructure, TrackNeed
from app.reschedule.timetabled import mark_timetabled_relations

_NO_DEMANDS = TrainDemands()


class Problem:
    def __init__(self, case: Case, past: Past, frozen: Plan | None = None) -> None:
        """What `frozen` has within the policy's lead time must stay."""
        self.case, self.past = case, past
        self.trains = case.timetable.trains
        self.index = {train.id: index for index, train in enumerate(self.trains)}
        self._demands = Demands(case, past, frozen)
        self._infrastructure = Infrastructure(case)
        self._sections = case.network.sections_by_ends()
        self._feeders = case.timetable.feeders()
        self._in_force = case.plan_in_force.trains_by_id() if case.plan_in_force else {}
        self._cancel_pins = {pin.train for pin in case.pins if pin.kind == "cancel"}
        self._events: list[list[int]] = []
        self._calls: list[dict[str, Any]] = []
        self.unit_contradictions: list[int] = []
        """Trains that are bound to two different units, or to one that they cannot have."""
        self.tables = self._tabulate([self._add_train(index, train) for index, train in enumerate(self.trains)])
        del self._events, self._calls
        mark_timetabled_relations(self.tables)
        propagate(self.tables)

    def _add_train(self, index: int, train: Train) -> dict[str, Any]:
        past, demands = self.past.trains[train.id], self._demands.trains.get(train.id, _NO_DEMANDS)
        policy, in_force, first = self.case.policy, self._in_force.get(train.id), len(self._calls)
        running_to = in_force.calls if in_force and not in_force.cancelled else None
        for position in range(len(train.calls)):
            self._add_call(index, train, position, demands, running_to[position] if running_to else None)
        for position, event, earliest, latest in demands.windows:
            row = self._events[2 * (first + position) + (event == "departure")]
            row[1], row[2] = max(row[1], earliest), min(row[2], latest)
        feeder = self.index.get(self._feeders.get(train.id, ""), tb.NONE)
        turnaround = self.case.network.rules.turnaround_s
        if feeder != tb.NONE:
            turnaround = min(turnaround, train.calls[0].first_time - self.trains[feeder].calls[-1].last_time)
        decided = train.id in self._cancel_pins or bool(in_force and in_force.cancelled)
        allowed = past.cancelled or (train.cancellable and (policy.cancel or decided))
        happened = sum((call.arrival is not None) + (call.departure is not None) for call in past.calls)
        cancel_cost = policy.weights.cancelled_call * train.priority * len(train.calls)
        cancel_cost += policy.weights.unit_link * (feeder != tb.NONE) + policy.weights.replanned_train * bool(
            running_to
        )
        return {
            "first": first,
            "last": len(self._calls) - 1,
            "resume": 2 * first + 1 + happened,
            "feeder": feeder,
            "next": self.index.get(train.next or "", tb.NONE),
            "planned_turnaround": turnaround,
            "fixed_unit": self._fixed_unit(index, feeder, demands),
            "in_force_unit": self._in_force_unit(in_force),
            "reserved_for": tb.NONE,
            "rate": policy.weights.delay_minute * train.priority / 60,
            "cancel_cost": cancel_cost,
            "may_cancel": allowed and not past.left and not demands.runs,
            "must_cancel": past.cancelled or demands.cancelled,
            "revisits": len({call.station for call in train.calls}) < len(train.calls),
        }

    def _in_force_unit(self, in_force: TrainPlan | None) -> int:
        if in_force is None:
            return tb.UNDECIDED
        return tb.CANCELLED if in_force.cancelled else self._unit_index(in_force.worked_by)

    def _unit_index(self, unit: Unit) -> int:
        return self.index[unit.train] if unit.train else tb.OWN if unit.source == "own" else tb.SPARE

    def _fixed_unit(self, index: int, feeder: int, demands: TrainDemands) -> int:
        train, left_with = self.trains[index], self.past.trains[self.trains[index].id].unit
        units = {self._unit_index(unit) for unit in demands.units}
        if left_with is not None:
            units.add(self._unit_index(left_with))
        elif train.unit_type is None or train.calls[0].border:
            units.add(tb.OWN if feeder == tb.NONE else feeder)
        if len(units) > 1 or (left_with is None and not all(self._could_work(unit, train, feeder) for unit in units)):
            self.unit_contradictions.append(index)
        return min(units, default=tb.UNDECIDED)

    def _could_work(self, unit: int, train: Train, feeder: int) -> bool:
        if unit < 0:
            stock = self._infrastructure.stations[train.calls[0].station].spare_units.get(train.unit_type or "", 0)
            return feeder == tb.NONE if unit == tb.OWN else stock > 0
        other = self.trains[unit]
        fits = (other.unit_type, other.calls[-1].station) == (train.unit_type, train.calls[0].station)
        return unit == feeder or (fits and other is not train and not other.calls[-1].border)

    def _add_call(
        self, index: int, train: Train, position: int, demands: TrainDemands, in_force: TimedCall | None
    ) -> None:
        rules, now, window = self.case.network.rules, self.case.incident.now, self.case.policy.opposite_tracks
        call, past, infrastructure = train.calls[position], self.past.trains[train.id], self._infrastructure
        first, last, stands, happened = position == 0, call.departure is None, call.stands, past.calls[position]
        for event, planned in (("arrival", call.first_time), ("departure", call.last_time)):
            if (time := getattr(happened, event)) is not None:
                self._events.append([planned, time, time, tb.NONE])
            else:
                earliest = max(now, planned + (past.delay_s(position, event) if past.delays else 0))  # type: ignore[arg-type]
                due = getattr(in_force, event) if in_force else None
                self._events.append([planned, earliest, tb.FOREVER, tb.NONE if due is None else due])
        dwell = rules.min_dwell_s if call.min_dwell_s is None else call.min_dwell_s
        dwell = min(dwell, call.last_time - call.first_time) if stands else dwell
        always_stands = stands and (first or last or call.stop)
        leg = max(position, 1)
        side = SIDES[self._sections[train.calls[leg - 1].station, train.calls[leg].station][1]]
        before = rules.origin_occupation_s * (first and stands)
        required = frozenset(demands.tracks.get(position, ())) | ({happened.track} if happened.track else set())
        need = TrackNeed(
            station=call.station,
            side=side,
            planned_track=call.track,
            timetabled_stop=stands,
            can_pass=not stands or (dwell == 0 and not always_stands),
            can_stand=not call.border,
            opposite_open=window is not None and call.first_time - before < window.until,
            fact=self.past.observed and happened.track is not None,
            required=required,
            in_force_track=in_force.track if in_force and happened.track is None else None,
        )
        choice = infrastructure.choice(need)
        row = {
            "train": index,
            "station": infrastructure.station_index[call.station],
            "side": side,
            "planned_track": infrastructure.track_index[call.station, call.track],
            "first_option": choice.first_option,
            "end_option": choice.end_option,
            "dwell": dwell if always_stands else max(dwell, 1),
            "before": before,
            "after": rules.terminus_occupation_s * (last and stands),
            "standing_since": past.standing_since if first and past.standing_since is not None else tb.FOREVER,
            "line": tb.NONE,
            "first": first,
            "last": last,
            "border": call.border,
            "stabling": call.border or infrastructure.stations[call.station].stabling,
            "timetabled_stop": stands,
            "always_stands": always_stands,
            "may_pass": choice.may_pass,
            "may_stand": choice.may_stand,
            "begun": happened.begun,
            "left": happened.departure is not None,
            "fact": need.fact,
        }
        if row["left"] and not first:
            row["may_stand"] = always_stands or happened.departure != happened.arrival
            row["may_pass"] = not row["may_stand"]
        if not last:
            self._add_run(row, train, position)
        self._calls.append(row)

    def _add_run(self, row: dict[str, Any], train: Train, position: int) -> None:
        rules, slack = self.case.network.rules, self.case.policy.max_extra_run_s
        call, reached = train.calls[position : position + 2]
        section, direction = self._sections[call.station, reached.station]
        extras = rules.start_extra_s * row["timetabled_stop"] + rules.stop_extra_s * reached.stands
        uncapped = slack is None or row["left"] or self.past.trains[train.id].delay_s(position + 1, "arrival")
        row["line"] = self._infrastructure.line_index[call.station, reached.station]
        row["heading"] = SIDES[direction]
        row["run_planned"] = reached.first_time - call.last_time - extras
        row["run_min"] = min(reached.min_run_s or getattr(section.min_run_s, direction), row["run_planned"])
        row["slack"] = tb.FOREVER if uncapped else slack

    def _tabulate(self, train_rows: list[dict[str, Any]]) -> tb.Tables:
        infrastructure, events = self._infrastructure, tb.blank(tb.EVENT, len(self._events))
        values = np.array(self._events, np.int64).reshape(-1, 4)
        events.planned, events.earliest, events.latest, events.in_force = values.T
        pools, pool_trains = self._pools(train_rows)
        orders = [
            {
                key: 2 * (train_rows[self.index[name]]["first"] + position) + (event == "departure")
                for key, (name, position, event) in zip(("first", "second"), pair, strict=True)
            }
            for pair in self._demands.orders
        ]
        for index, row in enumerate(train_rows):
            if row["fixed_unit"] >= 0:
                train_rows[row["fixed_unit"]]["reserved_for"] = index
        return tb.Tables(
            rules=tb.from_rows(tb.RULES, [self._rules()]),
            events=events,
            calls=tb.from_rows(tb.CALL, self._calls),
            options=tb.from_rows(tb.OPTION, infrastructure.option_rows),
            trains=tb.from_rows(tb.TRAIN, train_rows),
            stations=tb.from_rows(tb.STATION, infrastructure.station_rows),
            tracks=tb.from_rows(tb.TRACK, infrastructure.track_rows),
            closures=tb.from_rows(tb.CLOSURE, infrastructure.closure_rows),
            lines=tb.from_rows(tb.LINE, infrastructure.line_rows),
            restrictions=tb.from_rows(tb.RESTRICTION, infrastructure.restriction_rows),
            pools=tb.from_rows(tb.POOL, pools),
            pool_trains=np.array(pool_trains, np.int64),
            orders=tb.from_rows(tb.ORDER, orders),
        )

    def _pools(self, train_rows: list[dict[str, Any]]) -> tuple[list[dict[str, Any]], list[int]]:
        members: dict[tuple[str, str], tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
        for index, (train, row) in enumerate(zip(self.trains, train_rows, strict=True)):
            row["origin_pool"] = row["end_pool"] = tb.NONE
            if train.unit_type is not None:
                members[train.calls[0].station, train.unit_type][1].append(index)
                if not train.calls[-1].border:
                    members[train.calls[-1].station, train.unit_type][0].append(index)
        pools: list[dict[str, Any]] = []
        listed: list[int] = []
        for (station, unit_type), (arrivals, departures) in members.items():
            for key, trains in (("end_pool", arrivals), ("origin_pool", departures)):
                for index in trains:
                    train_rows[index][key] = len(pools)
            spares = self._infrastructure.stations[station].spare_units.get(unit_type, 0)
            pools.append(
                {"spares": spares, "first_arrival": len(listed), "first_departure": len(listed) + len(arrivals)}
            )
            listed += arrivals + departures
            pools[-1]["end"] = len(listed)
        return pools, listed

    def _rules(self) -> dict[str, Any]:
        rules, window, weights = self.case.network.rules, self.case.policy.opposite_tracks, self.case.policy.weights
        return {
            "now": self.case.incident.now,
            "horizon": (MAX_HOURS + 1) * 3600 - 1,
            "departure_headway": rules.departure_headway_s,
            "arrival_headway": rules.arrival_headway_s,
            "opposing_headway": rules.opposing_headway_s or 0,
            "clearance": rules.track_clearance_s,
            "start_extra": rules.start_extra_s,
            "stop_extra": rules.stop_extra_s,
            "turnaround": rules.turnaround_s,
            "opposite_until": window.until if window else 0,
            "link_cost": weights.unit_link,
            "replanned_train": weights.replanned_train,
            "replanned_second": weights.replanned_minute / 60,
            "replanned_unit": weights.replanned_unit,
            "observed": self.past.observed,
            "only_when_full": bool(window and window.only_when_full),
            "has_plan_in_force": self.case.plan_in_force is not None,
        }

    def to_plan(self, solution: tb.Solution) -> Plan:
        times, units, names = solution.time.tolist(), solution.unit.tolist(), self._infrastructure.track_names
        tracks = np.append(self.tables.options.track, 0)[solution.option].tolist()
        runs = []
        for train, unit, first in zip(self.trains, units, self.tables.trains.first.tolist(), strict=True):
            if unit == tb.CANCELLED:
                runs.append(TrainPlan(id=train.id, cancelled=True))
                continue
            calls = [
                TimedCall(
                    station=call.station,
                    arrival=None if call.arrival is None else times[2 * index],
                    departure=None if call.departure is None else times[2 * index + 1],
                    track=names[tracks[index]],
                )
                for index, call in enumerate(train.calls, first)
            ]
            source = {tb.OWN: OWN_UNIT, tb.SPARE: SPARE_UNIT}.get(unit) or Unit.brought_by(self.trains[unit].id)
            runs.append(TrainPlan(id=train.id, unit=source, calls=calls))
        return Plan(trains=runs)

    def from_plan(self, plan: Plan) -> tb.Solution | None:
        """None if the plan gives a call a track that it cannot have."""
        solution, runs, calls = tb.Solution.sized_for(self.tables), plan.trains_by_id(), self.tables.calls
        solution.time[:], solution.option[:] = self.tables.events.earliest, calls.first_option
        tracks, starts, ends = (
            column.tolist() for column in (self.tables.options.track, calls.first_option, calls.end_option)
        )
        for index, (train, first) in enumerate(zip(self.trains, self.tables.trains.first.tolist(), strict=True)):
            run = runs[train.id]
            solution.unit[index] = tb.CANCELLED if run.cancelled else self._unit_index(run.worked_by)
            for number, call in enumerate(() if run.cancelled else run.calls, first):
                track = self._infrastructure.track_index[call.station, call.track]
                if track not in (choices := tracks[starts[number] : ends[number]]):
                    return None
                solution.time[2 * number], solution.time[2 * number + 1] = call.first_time, call.last_time
                solution.option[number] = starts[number] + choices.index(track)
        return solution
