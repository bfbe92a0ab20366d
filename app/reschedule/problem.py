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
from app.reschedule.cpsat.scope import real_events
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
        self._infrastructure, self._unit_index, self._first_call = infrastructure, trains.unit_index, calls.first_call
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
        self._last_plan: tuple[tb.Solution, list[TrainPlan]] | None = None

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
        """Trains that are as in the last plan, or as timetabled, are taken from there, which spares most work."""
        calls, trains = self.tables.calls, self.tables.trains
        time = np.where(real_events(self.tables), solution.time, self.tables.events.planned)
        tracks = np.append(self.tables.options.track, 0)[solution.option]
        placed = tb.Solution(time, tracks, solution.unit.copy())
        last, runs = self._last_plan or (
            tb.Solution(self.tables.events.planned, calls.planned_track, trains.feeder),
            self.past.timetable_plan.trains,
        )
        runs = runs.copy()
        for train in np.flatnonzero(tb.differing(self.tables, last, placed)).tolist():
            runs[train] = self._train_plan(train, placed)
        self._last_plan = placed, runs
        return Plan(trains=runs)

    def _train_plan(self, index: int, placed: tb.Solution) -> TrainPlan:
        """`placed` has tracks in place of options."""
        train, unit, names = self.trains[index], int(placed.unit[index]), self._infrastructure.track_names
        if unit == tb.CANCELLED:
            return TrainPlan(id=train.id, cancelled=True)
        first = self._first_call[train.id]
        end = first + len(train.calls)
        times = [None, *placed.time[2 * first + 1 : 2 * end - 1].tolist(), None]
        tracks = [names[track] for track in placed.option[first:end].tolist()]
        calls = [
            call
            if (call.arrival, call.departure, call.track) == (arrival, departure, track)
            else TimedCall(station=call.station, arrival=arrival, departure=departure, track=track)
            for call, arrival, departure, track in zip(train.calls, times[0::2], times[1::2], tracks, strict=True)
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
