"""A day's state, and what dispatchers ask of it."""

import datetime as dt
from collections.abc import AsyncIterator
from typing import Annotated

from fastapi import Depends, Request, Response
from fastapi.sse import EventSourceResponse, ServerSentEvent

from app.api.answers import stored_json
from app.api.guard import Admin, Dispatcher, Viewer, new_router
from app.api.parameters import DayId, Paged, TheService
from app.api.shared_reads import shared_json
from app.api.streams import follow
from app.dispatch.day import days, decisions, outlook, training
from app.dispatch.day.days import Day
from app.dispatch.day.rows import SettingsChange
from app.dispatch.jobs.views import Job
from app.dispatch.messages import Page
from app.formats.native import case_as_json
from app.railway.case import Case
from app.store.columns import pack

router = new_router("days")


@router.post("/days", status_code=201)
def activate_day(caller: Admin, service: TheService, wanted: days.Activation) -> Day:
    """Puts a timetable to work on a date. Another version may replace it until something is reported of the day."""
    return days.activate(service, caller.actor, wanted)


@router.get("/days", response_model=Page[days.DayHeading])
async def list_days(
    _: Viewer,
    service: TheService,
    request: Request,
    paging: Paged,
    area: str | None = None,
    date: dt.date | None = None,
) -> Response:
    return await shared_json(request, lambda: days.list_days(service, paging, area, date))


@router.get("/days/{day}", response_model=Day)
async def get_day(_: Viewer, service: TheService, request: Request, day: DayId) -> Response:
    return await shared_json(request, lambda: days.get_day(service, day))


def _existing_day(service: TheService, day: DayId) -> str:
    """Once a stream has begun it is too late for a 404."""
    days.get_day(service, day)
    return day


@router.get("/days/{day}/events", response_class=EventSourceResponse)
async def follow_day(
    _: Viewer, service: TheService, request: Request, key: Annotated[str, Depends(_existing_day)]
) -> AsyncIterator[ServerSentEvent]:
    """`day` events, each the whole of `GET /days/{day}`: at once, on every change, and at least every 3 s."""
    async for event in follow(request, "day", lambda: days.get_day(service, key)):
        yield event


@router.get("/days/{day}/case", response_model=Case)
def get_day_case(_: Viewer, service: TheService, request: Request, day: DayId) -> Response:
    """All that is known of the day now, as the solver would be given it."""
    return stored_json(request, pack(case_as_json(days.current_case(service, day))))


@router.get("/days/{day}/conflicts")
def get_day_conflicts(_: Viewer, service: TheService, day: DayId) -> outlook.DayConflicts:
    """What would go wrong if trains kept to the plan in force, each as late as it is now."""
    return outlook.current_conflicts(service, day)


@router.post("/days/{day}/solve", status_code=202)
def solve_day(caller: Dispatcher, service: TheService, day: DayId) -> Job:
    """Reports start a job by themselves; this is for when there is no new one."""
    return decisions.solve_now(service, caller.actor, day)


@router.put("/days/{day}/pins", status_code=202)
def set_pins(caller: Dispatcher, service: TheService, day: DayId, wanted: decisions.PinList) -> Job:
    """Replaces the day's pins, and solves around them. Later replans keep them too."""
    return decisions.set_pins(service, caller.actor, day, wanted.pins)


@router.post("/days/{day}/what-ifs", status_code=202)
def try_what_if(caller: Dispatcher, service: TheService, day: DayId, what_if: decisions.WhatIf) -> Job:
    """Touches nothing live. Its plans can be read and edited, and not approved."""
    return decisions.try_what_if(service, caller.actor, day, what_if)


@router.put("/days/{day}/settings")
def set_day_settings(caller: Dispatcher, service: TheService, day: DayId, settings: SettingsChange) -> Day:
    decisions.set_settings(service, caller.actor, day, settings)
    return days.get_day(service, day)


@router.put("/days/{day}/clock")
def set_training_clock(caller: Dispatcher, service: TheService, day: DayId, change: training.ClockChange) -> Day:
    training.set_clock(service, caller.actor, day, change)
    return days.get_day(service, day)


@router.post("/days/{day}/reset")
def reset_training_day(caller: Dispatcher, service: TheService, day: DayId) -> Day:
    """Back to the opening time, with no reports, pins or plan in force."""
    training.reset(service, caller.actor, day)
    return days.get_day(service, day)
