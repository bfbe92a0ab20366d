"""Activating a timetable for a date, and the state of that day."""

import datetime as dt
from typing import Annotated

from pydantic import AfterValidator, Field
from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from app.dispatch.day.clock import DayClock, clock_of, set_training_clock
from app.dispatch.day.disruptions import ReportedDisruption, disruptions_of
from app.dispatch.day.replanning import close_proposals, note_change
from app.dispatch.day.rows import (
    DEFAULT_LEAD_TIME_S,
    DaySettings,
    SettingsChange,
    find_day,
    merged_settings,
    settings_of,
)
from app.dispatch.day.situation import PINS, situation_now
from app.dispatch.jobs.views import Job, job_view
from app.dispatch.messages import Body, Page, Paging, View, example
from app.dispatch.plans.versions import PlanVersion, plan_view
from app.dispatch.refusals import RefusedError, find
from app.dispatch.service import Service
from app.railway.case import Case
from app.railway.clock import Clock
from app.railway.errors import BadInputError
from app.railway.fields import Name
from app.railway.pins import Pin
from app.railway.timetable import known_time_zone
from app.store.tables import DayRow, DisruptionRow, JobRow, PlanRow, TimetableRow, TrainReportRow


class TrainingStart(Body):
    time: Clock
    running: bool = True


class Activation(Body):
    model_config = example({"timetable_id": 1, "date": "2026-03-02", "time_zone": "Asia/Shanghai"})

    timetable_id: int = Field(ge=1, lt=2**63)
    date: dt.date = Field(ge=dt.date(1971, 1, 1), le=dt.date(2200, 1, 1))
    time_zone: Annotated[Name, AfterValidator(known_time_zone)] | None = None
    """Needed unless the timetable has one."""
    clock: TrainingStart | None = None
    """Makes it a training day, whose clock can be set and stopped."""
    settings: SettingsChange | None = None
    """By default the timetable's policy, with a lead time of 3 minutes if it has none."""


class DayHeading(View):
    id: str
    """`AREA-YYYY-MM-DD`."""
    area: str
    date: dt.date
    name: str
    time_zone: str
    timetable_id: int
    clock: DayClock


class Day(DayHeading):
    revision: int
    """Rises with every change that makes earlier plans stale."""
    settings: DaySettings
    disruptions: list[ReportedDisruption]
    pins: list[Pin]
    plan_in_force: PlanVersion | None
    """Null while trains run to the timetable."""
    job: Job | None
    """The latest replan, until one of its plans is approved."""


def _heading(day: DayRow) -> DayHeading:
    fields = {name: getattr(day, name) for name in ("area", "date", "name", "time_zone", "timetable_id")}
    return DayHeading(id=day.key, clock=clock_of(day), **fields)


def day_view(session: Session, day: DayRow) -> Day:
    return Day(
        **dict(_heading(day)),
        revision=day.revision,
        settings=settings_of(day),
        disruptions=disruptions_of(session, day),
        pins=PINS.validate_python(day.pins),
        plan_in_force=plan_view(find(session, PlanRow, day.plan_in_force_id), day) if day.plan_in_force_id else None,
        job=job_view(session, find(session, JobRow, day.job_id)) if day.job_id else None,
    )


def get_day(service: Service, key: str) -> Day:
    with service.reading() as session:
        return day_view(session, find_day(session, key))


def list_days(service: Service, paging: Paging, area: str | None, date: dt.date | None) -> Page[DayHeading]:
    where = [column == value for column, value in ((DayRow.area, area), (DayRow.date, date)) if value]
    with service.reading() as session:
        return paging.page(session, DayRow, _heading, *where)


def _is_in_use(session: Session, day: DayRow) -> bool:
    running = session.scalar(select(TrainReportRow.id).filter_by(day_id=day.id).limit(1))
    return bool(day.plan_in_force_id or day.pins or running or any(d.in_effect for d in disruptions_of(session, day)))


def activate(service: Service, actor: str, wanted: Activation) -> Day:
    """Another version may take the place of the first until something is reported of the day."""
    with service.writing() as session:
        service.database.take_turn(session, "days")
        timetable = find(session, TimetableRow, wanted.timetable_id)
        if (zone := wanted.time_zone or timetable.time_zone) is None:
            raise BadInputError("time_zone: the timetable has none, so name one, such as Asia/Shanghai")
        day = session.scalar(
            select(DayRow).filter_by(area=timetable.area, date=wanted.date).with_for_update(key_share=True)
        )
        if day and _is_in_use(session, day):
            raise RefusedError("day_in_use", f"{day.key} has reports or an approved plan, which rest on its timetable.")
        day = day or DayRow(area=timetable.area, date=wanted.date, revision=0)
        policy = service.library.timetable(session, timetable.id).policy
        policy = policy.model_copy(update={"lead_time_s": policy.lead_time_s or DEFAULT_LEAD_TIME_S})
        day.settings = merged_settings({"policy": policy.model_dump(mode="json")}, wanted.settings)
        day.timetable_id, day.name, day.time_zone, day.training_clock = timetable.id, timetable.name, zone, None
        if wanted.clock:
            set_training_clock(day, wanted.clock.time, running=wanted.clock.running, opening=True)
        session.add(day)
        session.flush()
        session.execute(delete(DisruptionRow).filter_by(day_id=day.id))
        close_proposals(session, day)
        text = f"activated version {timetable.version} of {timetable.area} for {day.date}"
        if timetable.service_date not in (None, day.date):
            text += f", though it is the timetable of {timetable.service_date:%A} {timetable.service_date}"
        note_change(session, day, actor, "day.activated", text, timetable=timetable.id)
        return day_view(session, day)


def current_case(service: Service, key: str) -> Case:
    with service.reading() as session:
        return service.library.case(session, situation_now(service, session, find_day(session, key)))
