"""Turns a case into tables, and solutions back into plans."""

from typing import Any

import numpy as np

from app.railway.case import Case
from app.railway.limits import MAX_HOURS
from app.railway.past import Past
from app.railway.plan import OWN_UNIT, SPARE_UNIT, Plan, TrainPlan, Unit
from app.railway.timetable import TimedCall
from app.reschedule import tables as tb
from app.reschedule.call_table import CallTable
from app.reschedule.demands import Demands
from app.reschedule.earliest import propagate
from app.reschedule.infrastructure import Infrastructure
from app.reschedule.timetabled import mark_timetabled_relations
from app.reschedule.train_table import TrainTable
from app.reschedule.waiting import set_deadlines


class Problem:
    def __init__(self, case: Case, past: Past, frozen: Plan | None = None) -> None:
        """What `frozen` has within the policy's lead time must stay."""
        self.case, self.past, self.trains = case, past, case.timetable.trains
        demands, infrastructure = Demands(case, past, frozen), Infrastructure(case)
        calls = CallTable(case, past, demands, infrastructure)
        trains = TrainTable(case, past, demands, calls)
        self.index, self.unit_contradictions = trains.index, trains.unit_contradictions
        self._infrastructure, self._unit_index = infrastructure, trains.unit_index
        self._last_plan: tuple[tb.Solution, list[TrainPlan]] | None = None
        orders = [
            {
                key: 2 * (calls.first_call[name] + position) + (event == "departure")
                for key, (name, position, event) in zip(("first", "second"), pair, strict=True)
            }
            for pair in demands.orders
        ]
        self.tables = tb.Tables(
            rules=tb.from_rows(tb.RULES, [self._rules()]),
            events=calls.events,
            calls=calls.calls,
            options=tb.from_rows(tb.OPTION, infrastructure.option_rows),
            trains=trains.trains,
            stations=tb.from_rows(tb.STATION, infrastructure.station_rows),
            tracks=tb.from_rows(tb.TRACK, infrastructure.track_rows),
            closures=tb.from_rows(tb.CLOSURE, infrastructure.closure_rows),
            lines=tb.from_rows(tb.LINE, infrastructure.line_rows),
            restrictions=tb.from_rows(tb.RESTRICTION, infrastructure.restriction_rows),
            pools=trains.pools,
            pool_trains=trains.pool_trains,
            orders=tb.from_rows(tb.ORDER, orders),
        )
        mark_timetabled_relations(self.tables)
        propagate(self.tables)
        set_deadlines(self.tables)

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
        """Trains that are as they were in the last plan are taken from it, which spares most of the work."""
        last, runs = self._last_plan or (None, [])
        changed = (
            np.flatnonzero(tb.differing(self.tables, last, solution)).tolist() if last else range(len(self.trains))
        )
        times, tracks = solution.time.tolist(), np.append(self.tables.options.track, 0)[solution.option].tolist()
        units, firsts = solution.unit.tolist(), self.tables.trains.first.tolist()
        fresh = {train: self._train_plan(train, units[train], firsts[train], times, tracks) for train in changed}
        runs = [fresh.get(train) or runs[train] for train in range(len(self.trains))]
        self._last_plan = solution.copy(), runs
        return Plan(trains=runs)

    def _train_plan(self, index: int, unit: int, first: int, times: list[int], tracks: list[int]) -> TrainPlan:
        train, names = self.trains[index], self._infrastructure.track_names
        if unit == tb.CANCELLED:
            return TrainPlan(id=train.id, cancelled=True)
        last = first + len(train.calls) - 1
        calls = [
            TimedCall(
                station=call.station,
                arrival=None if number == first else times[2 * number],
                departure=None if number == last else times[2 * number + 1],
                track=names[tracks[number]],
            )
            for number, call in enumerate(train.calls, first)
        ]
        source = {tb.OWN: OWN_UNIT, tb.SPARE: SPARE_UNIT}.get(unit) or Unit.brought_by(self.trains[unit].id)
        return TrainPlan(id=train.id, unit=source, calls=calls)

    def from_plan(self, plan: Plan) -> tb.Solution:
        """A call on a track that it cannot have gets its cheapest instead."""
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
                choices = tracks[starts[number] : ends[number]]
                solution.time[2 * number], solution.time[2 * number + 1] = call.first_time, call.last_time
                solution.option[number] = starts[number] + (choices.index(track) if track in choices else 0)
        return solution
