"""What has happened by `now`, from the timetable, the plan in force and the reports.

These are facts rather than rules, so the checker and the solvers both start from them.
"""

from collections.abc import Container
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from app.railway.case import Case
from app.railway.fields import Event
from app.railway.incident import Actual, Blockage, Delay
from app.railway.plan import OWN_UNIT, Plan, TrainPlan, Unit, as_timetabled, timetable_as_plan
from app.railway.timetable import Train


class CallPast(NamedTuple):
    """Each field is None until it has happened."""

    arrival: int | None = None
    departure: int | None = None
    track: str | None = None
    begun: bool = False
    """The train has arrived or, at its origin, was due to leave."""

    def time(self, event: Event) -> int | None:
        return self.arrival if event == "arrival" else self.departure


_NOT_YET = CallPast()
"""Stands for every call of which nothing is known. A call's past is replaced rather than changed."""


@dataclass(slots=True)
class TrainPast:
    calls: list[CallPast]
    delays: dict[tuple[int, Event], Delay] = field(default_factory=dict)
    """The greatest reported delay, by call index and event."""
    cancelled: bool = False
    unit: Unit | None = None
    """The unit that it left with."""
    standing_since: int | None = None
    """When its own unit took its first track, at a station without stabling."""

    @property
    def left(self) -> bool:
        return self.calls[0].departure is not None

    @property
    def is_blank(self) -> bool:
        """Whatever has happened to a train shows at its first call."""
        return self.calls[0] is _NOT_YET and not (self.delays or self.cancelled)

    def delay_s(self, index: int, event: Event) -> int:
        delay = self.delays.get((index, event))
        return delay.delay_s if delay else 0


class Past:
    def __init__(self, case: Case) -> None:
        incident = case.incident
        self.observed = bool(incident.actuals or incident.cancelled or case.plan_in_force)
        """The past is known from more than the timetable, so it may itself break rules."""
        self.trains = {train.id: TrainPast([_NOT_YET] * len(train.calls)) for train in case.timetable.trains}
        self._case, self._now = case, incident.now
        self._timetabled = case.timetable.trains_by_id()
        self._feeders = case.timetable.feeders()
        self._stations = case.network.stations_by_id()
        self._sections = case.network.sections_by_ends()
        self._on_sections = incident.on_sections()
        for name in incident.cancelled:
            self.trains[name].cancelled = True
        for disruption in incident.disruptions:
            if isinstance(disruption, Delay) and disruption.delay_s:
                self._note_delay(disruption)
        reports: dict[str, dict[int, Actual]] = {}
        for actual in incident.actuals:
            index = self._timetabled[actual.train].call_index(actual.station, actual.visit) or 0
            reports.setdefault(actual.train, {})[index] = actual
        runs = [self._resumed(run) if run.cancelled and run.id in reports else run for run in self._due_runs(reports)]
        # In order of departure, so that the train which brings a unit is settled before the one that takes it.
        for run in sorted((run for run in runs if not run.cancelled), key=lambda run: run.calls[0].first_time):
            if not self.trains[run.id].cancelled:
                self._settle(self._timetabled[run.id], run, reports.get(run.id, {}))

    @cached_property
    def timetable_plan(self) -> Plan:
        """Plans that take their unchanged trains from this one can be compared at a glance."""
        return timetable_as_plan(self._case.timetable)

    @property
    def running_plan(self) -> Plan:
        return self._case.plan_in_force or self.timetable_plan

    def _due_runs(self, reported: Container[str]) -> list[TrainPlan]:
        """Of the others nothing can have happened, not even the taking of their first track."""
        if self._case.plan_in_force:
            return self._case.plan_in_force.trains
        soon = self._now + self._case.network.rules.origin_occupation_s
        return [
            as_timetabled(train, self._feeders.get(name))
            for name, train in self._timetabled.items()
            if train.calls[0].first_time < soon or name in reported
        ]

    def _resumed(self, run: TrainPlan) -> TrainPlan:
        """A train that the plan in force cancels and that is reported running all the same."""
        return TrainPlan(id=run.id, calls=list(self._timetabled[run.id].calls))

    def _note_delay(self, delay: Delay) -> None:
        past = self.trains[delay.train]
        visits = [i for i, call in enumerate(self._timetabled[delay.train].calls) if call.station == delay.station]
        for index in visits[delay.visit - 1 : delay.visit] if delay.visit else visits:
            if delay.delay_s > past.delay_s(index, delay.event):
                past.delays[index, delay.event] = delay

    def _settle(self, train: Train, run: TrainPlan, reports: dict[int, Actual]) -> None:
        past, origin = self.trains[train.id], run.calls[0]
        # A delay names a station, so one on the arrival of a train that returns to its origin is on its start too.
        waits = (
            not self._unit_came_by(run.worked_by, origin.first_time) if self.observed else past.delay_s(0, "arrival")
        )
        if reports or not waits:
            self._settle_events(train, run, reports)
        if not past.left and origin.first_time < self._now and not past.delay_s(0, "arrival"):
            past.calls[0] = CallPast(begun=True)
        start = past.calls[0]
        if start.departure is not None:
            came = not self.observed or self._unit_came_by(run.worked_by, start.departure)
            past.unit = run.worked_by if came else OWN_UNIT
        since = origin.first_time - self._case.network.rules.origin_occupation_s
        on_platform = not train.calls[0].border and not self._stations[origin.station].stabling
        if on_platform and since < self._now and train.id not in self._feeders and run.worked_by == OWN_UNIT:
            past.standing_since = since if start.departure is None else min(since, start.departure)
            past.calls[0] = start._replace(track=start.track or origin.track)

    def _unit_came_by(self, unit: Unit, time: int) -> bool:
        arrival = time if unit.train is None else self.trains[unit.train].calls[-1].arrival
        return arrival is not None and arrival <= time

    def _settle_events(self, train: Train, run: TrainPlan, reports: dict[int, Actual]) -> None:
        """Events up to the last report have happened; later ones are presumed to keep that report's lateness."""
        if not reports and run.calls[0].first_time >= self._now:
            return
        past = self.trains[train.id]
        if not reports and not past.delays and run.calls[-1].last_time < self._now:
            past.calls = [CallPast(call.arrival, call.departure, call.track, True) for call in run.calls]
            return
        events = [(index, event, due) for index, call in enumerate(run.calls) for event, due in call.events()]
        reported = [
            _reported_time(reports[index], event, train.calls[index].stands) if index in reports else None
            for index, event, _ in events
        ]
        lateness = previous = 0
        for position, (index, event, due) in enumerate(events):
            time = reported[position]
            if time is not None:
                lateness = max(0, time - due)
            else:
                time = max(previous, due + lateness)
                next_report = next((t for t in reported[position:] if t is not None), None) if reports else None
                if next_report is not None:
                    time = min(time, next_report)
                elif not self._presumed(train, index, event, time, bool(reports)):
                    return
            report, previous = reports.get(index), time
            arrival, departure = (time, None) if event == "arrival" else (past.calls[index].arrival, time)
            past.calls[index] = CallPast(arrival, departure, (report and report.track) or run.calls[index].track, True)

    def _presumed(self, train: Train, index: int, event: Event, time: int, has_reports: bool) -> bool:
        call, delay = train.calls[index], self.trains[train.id].delay_s(index, event)
        if time >= self._now or (delay and time < (call.time(event) or 0) + delay):
            return False
        if not has_reports or event == "arrival":
            return True
        ends = call.station, train.calls[index + 1].station
        return not any(
            isinstance(found, Blockage) and found.affects(*self._sections[ends]) and found.start <= time < found.end
            for found in self._on_sections.get(frozenset(ends), ())
        )


def _reported_time(report: Actual, event: Event, stands: bool) -> int | None:
    if event == "departure":
        return report.departure
    # A passing time is usually reported as a departure alone.
    return report.departure if report.arrival is None and not stands else report.arrival
