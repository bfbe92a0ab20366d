"""What a dispatcher asks of a day: a solve, pins, other settings, a what-if."""

from pydantic import Field

from app.dispatch import audit
from app.dispatch.day.disruptions import DisruptionId, require_fits
from app.dispatch.day.replanning import day_job, note_change, replan
from app.dispatch.day.rows import SettingsChange, find_day, merged_settings, settings_of
from app.dispatch.day.situation import PINS, situation_now
from app.dispatch.jobs.queue import WHAT_IF, enqueue
from app.dispatch.jobs.views import Job, job_view
from app.dispatch.messages import Body, example
from app.dispatch.plans.edits import MOST_EDITS, require_known
from app.dispatch.service import Service
from app.formats.plain_text import counted
from app.railway.incident import Disruption
from app.railway.pins import Pin


class PinList(Body):
    model_config = example({"pins": [{"kind": "track", "train": "C2001", "station": "B", "track": "3"}]})

    pins: list[Pin] = Field(max_length=MOST_EDITS)


class WhatIf(Body):
    model_config = example(
        {"disruptions": {"INC-41": {"kind": "blockage", "section": ["A", "B"], "start": "09:20", "end": "11:30"}}}
    )

    disruptions: dict[DisruptionId, Disruption | None] = Field(default={}, max_length=100)
    """By id: each replaces the day's disruption of that id or adds to them, and null takes one away."""
    pins: list[Pin] | None = Field(default=None, max_length=MOST_EDITS)
    """In place of the day's."""
    time_limit_s: float | None = Field(default=None, ge=1, le=600)


def solve_now(service: Service, actor: str, key: str) -> Job:
    with service.writing() as session:
        day = find_day(session, key, lock=True)
        job = replan(session, day, actor)
        audit.record(session, actor, "day.solve_asked", "asked for a new plan", day, job=job.id)
        return job_view(session, job)


def set_pins(service: Service, actor: str, key: str, pins: list[Pin]) -> Job:
    with service.writing() as session:
        day = find_day(session, key, lock=True)
        require_known(service.library.timetable(session, day.timetable_id), pins, "pins")
        if (stored := PINS.dump_python(pins, mode="json")) != day.pins:
            day.pins = stored
            note_change(session, day, actor, "pins.set", f"set {counted(len(pins), 'pin')}", pins=stored)
        return job_view(session, replan(session, day, actor))


def set_settings(service: Service, actor: str, key: str, settings: SettingsChange) -> None:
    with service.writing() as session:
        day = find_day(session, key, lock=True)
        if (changed := merged_settings(day.settings, settings)) != day.settings:
            day.settings = changed
            note_change(session, day, actor, "settings.changed", "changed the day's settings", settings=day.settings)
            if day.job_id or day.plan_in_force_id:
                replan(session, day, actor)


def try_what_if(service: Service, actor: str, key: str, what_if: WhatIf) -> Job:
    with service.writing() as session:
        day = find_day(session, key, lock=True)
        timetable = service.library.timetable(session, day.timetable_id)
        require_known(timetable, what_if.pins or [], "pins")
        for name, disruption in what_if.disruptions.items():
            if disruption:
                require_fits(timetable, f"disruptions.{name}", disruption)
        job = day_job(day, "what_if", WHAT_IF, actor, what_if.time_limit_s or settings_of(day).time_limit_s)
        situation = situation_now(service, session, day, supposing=what_if.disruptions, pins=what_if.pins)
        job.situation_id = situation.store(session)
        enqueue(session, job)
        supposed = what_if.model_dump(mode="json", exclude_none=True)
        audit.record(session, actor, "what_if.tried", "tried a what-if", day, job=job.id, **supposed)
        return job_view(session, job)
