"""Reports of how trains are running: actual times, cancellations and forecasts, as JSON or GTFS-Realtime."""

import time
from collections import defaultdict

from pydantic import Field
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.dispatch.day.clock import now_of
from app.dispatch.day.replanning import note_change, replan
from app.dispatch.day.rows import find_day, settings_of
from app.dispatch.day.train_record import ReportedEvent, TrainRecord
from app.dispatch.messages import MOST_CLOCK_SKEW, Body, ReportedAt, View, example
from app.dispatch.service import Service
from app.formats import gtfs_realtime
from app.formats.plain_text import counted
from app.formats.report import Notes
from app.formats.times import DAY_S
from app.railway.errors import BadInputError
from app.railway.fields import Name
from app.railway.incident import Actual, Delay, Incident
from app.railway.validation import actual_checker
from app.store.tables import DayRow, TrainReportRow

MOST_PER_MESSAGE = 20_000
MOST_REFUSALS_LISTED = 200


class RunningReport(Body):
    model_config = example({"actuals": [{"train": "C2001", "station": "A", "departure": "09:33:10", "track": "1"}]})

    actuals: list[Actual] = Field(default=[], max_length=MOST_PER_MESSAGE)
    cancelled: list[Name] = Field(default=[], max_length=MOST_PER_MESSAGE)
    """Trains that will not run."""
    reinstated: list[Name] = Field(default=[], max_length=MOST_PER_MESSAGE)
    """Trains whose reported cancellation is withdrawn."""
    reported_at: ReportedAt | None = None
    """When the sender knew this. Without it, messages count in the order in which they arrive."""


class RunningReceipt(View):
    new: int
    """How many times, cancellations and forecasts were news."""
    off_plan: list[str]
    """The trains whose news departs from the waiting proposal or the plan in force. Only these start a job."""
    refused: list[str]
    """Items that could not be used, each with its place and cause. The rest of the message is kept."""
    revision: int
    job_id: int | None


def records_of(session: Session, day: DayRow) -> dict[str, TrainRecord]:
    rows = session.execute(select(TrainReportRow.train, TrainReportRow.content).filter_by(day_id=day.id))
    return {train: TrainRecord.model_validate(content) for train, content in rows}


class _Intake:
    """One message's way into a locked day."""

    def __init__(self, service: Service, session: Session, key: str, *, from_feed: bool = False) -> None:
        self._session, self.day = session, find_day(session, key, lock=True)
        self.timetable = service.library.timetable(session, self.day.timetable_id)
        # A train that does what the waiting proposal has it do is no reason for another.
        expected = self.day.holding_plan_id or self.day.plan_in_force_id
        plan = service.library.plan(session, expected) if expected else self.timetable.running_plan()
        self._runs, self._from_feed = plan.trains_by_id(), from_feed
        self._trains, self._tolerance_s = self.timetable.timetable.trains_by_id(), settings_of(self.day).tolerance_s
        self._problems_of = actual_checker(self.timetable, now_of(self.day) + int(MOST_CLOCK_SKEW.total_seconds()))
        self._rows: dict[str, TrainReportRow] = {}
        self._records: dict[str, TrainRecord] = defaultdict(TrainRecord)
        self._new, self._off_plan = 0, dict[str, None]()
        self.refused: list[str] = []

    def load(self, trains: set[str]) -> None:
        query = select(TrainReportRow).filter_by(day_id=self.day.id).where(TrainReportRow.train.in_(trains))
        for row in self._session.scalars(query):
            self._rows[row.train], self._records[row.train] = row, TrainRecord.model_validate(row.content)

    def _count(self, train: str, is_new: bool, on_plan: bool = False) -> None:
        self._new += is_new
        if is_new and not on_plan:
            self._off_plan[train] = None

    def _as_meant(self, actual: Actual) -> Actual:
        """Systems report an arrival at the origin and a departure from the terminus, and 00:07 for 24:07."""
        train = self._trains.get(actual.train)
        if train is None or (index := train.call_index(actual.station, actual.visit)) is None:
            return actual
        times: dict[str, int | None] = {"arrival": None, "departure": None}
        for event, due in train.calls[index].events():
            if (reported := actual.arrival if event == "arrival" else actual.departure) is not None:
                times[event] = reported + DAY_S * max(0, round((due - reported) / DAY_S))
        return actual.model_copy(update=times) if any(time is not None for time in times.values()) else actual

    def actual(self, place: str, actual: Actual, stamp: float) -> None:
        if problems := self._problems_of(actual := self._as_meant(actual)):
            self.refused.append(f"{place}: {'; '.join(problems)}")
            return
        train, record = self._trains[actual.train], self._records[actual.train]
        call = train.call_index(actual.station, actual.visit) or 0
        for event, reported in (("arrival", actual.arrival), ("departure", actual.departure)):
            if reported is not None:
                found = ReportedEvent(
                    call=call, event=event, time=reported, track=actual.track, stamp=stamp, from_feed=self._from_feed
                )
                # A correction can bring a train back to plan, which is as much news as leaving it.
                earlier = [found, *(other for other in record.events if other.point == found.point)]
                on_plan = all(other.agrees_with(self._runs[train.id], self._tolerance_s) for other in earlier)
                self._count(train.id, record.add(found, train), on_plan and not record.cancelled)

    def cancellation(self, place: str, train: str, cancelled: bool, stamp: float) -> None:
        if train not in self._trains:
            self.refused.append(f"{place}: unknown train {train}")
            return
        record = self._records[train]
        if cancelled and all(found.from_feed for found in record.events):
            record.take_back((0, "arrival"), stamp)
        if cancelled and record.events:
            self.refused.append(f"{place}: {train} was reported running, and cannot be cancelled whole")
        else:
            on_plan = cancelled and self._runs[train].cancelled
            self._count(train, record.set_cancelled(cancelled, stamp, by_feed=self._from_feed), on_plan)

    def forecasts(self, train: str, delays: list[Delay], stamp: float) -> None:
        record = self._records[train]
        self._count(
            train, record.set_forecasts(delays, stamp, self._trains[train], self._runs[train], self._tolerance_s)
        )

    def close(self, actor: str) -> RunningReceipt:
        for train, record in self._records.items():
            row = self._rows.get(train) or TrainReportRow(day_id=self.day.id, train=train)
            row.content = record.model_dump(mode="json")
            self._session.add(row)
        if off_plan := list(self._off_plan):
            named = off_plan[0] if len(off_plan) == 1 else counted(len(off_plan), "train")
            note_change(
                self._session, self.day, actor, "running.reported", f"reported {named} off plan", trains=off_plan[:100]
            )
            replan(self._session, self.day, actor)
        return RunningReceipt(
            new=self._new,
            off_plan=off_plan,
            refused=self.refused[:MOST_REFUSALS_LISTED],
            revision=self.day.revision,
            job_id=self.day.job_id,
        )


def report_running(service: Service, actor: str, key: str, report: RunningReport) -> RunningReceipt:
    with service.writing() as session:
        intake = _Intake(service, session, key)
        stamp = report.reported_at.timestamp() if report.reported_at else time.time()
        intake.load({*(actual.train for actual in report.actuals), *report.cancelled, *report.reinstated})
        for index, actual in enumerate(report.actuals):
            intake.actual(f"actuals[{index}]", actual, stamp)
        for field, trains in (("reinstated", report.reinstated), ("cancelled", report.cancelled)):
            for index, train in enumerate(trains):
                intake.cancellation(f"{field}[{index}]", train, field == "cancelled", stamp)
        if 0 < len(intake.refused) == len(report.actuals) + len(report.cancelled) + len(report.reinstated):
            raise BadInputError(intake.refused)
        return intake.close(actor)


def report_trip_updates(service: Service, actor: str, key: str, content: bytes) -> RunningReceipt:
    if (feed := gtfs_realtime.parse_feed(content)) is None:
        raise BadInputError("the body is not a GTFS-Realtime feed, as a protocol buffer or as JSON")
    with service.writing() as session:
        intake, notes = _Intake(service, session, key, from_feed=True), Notes()
        stamp, day = gtfs_realtime.moment_of(feed), intake.day
        if not day.training_clock and stamp > time.time() + MOST_CLOCK_SKEW.total_seconds():
            raise BadInputError("the feed's timestamp is in the future, and would outrank every feed that follows")
        incident, trains = gtfs_realtime.read_updates(intake.timetable, feed, day.date, day.time_zone, notes)
        intake.refused += [str(note) for note in notes.all if note.kind == "dropped"]
        intake.load(set(trains))
        _take_incident(intake, incident, trains, stamp)
        return intake.close(actor)


def _take_incident(intake: _Intake, incident: Incident, trains: list[str], stamp: float) -> None:
    delays: dict[str, list[Delay]] = defaultdict(list)
    for delay in incident.disruptions:
        if isinstance(delay, Delay):
            delays[delay.train].append(delay)
    for actual in incident.actuals:
        intake.actual(f"train {actual.train}", actual, stamp)
    cancelled = set(incident.cancelled)
    for train in trains:
        intake.cancellation(f"train {train}", train, train in cancelled, stamp)
        intake.forecasts(train, delays[train], stamp)
