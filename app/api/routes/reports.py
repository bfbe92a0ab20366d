"""What control-room systems report. Repeated and out-of-order messages do no harm."""

from typing import Annotated

from fastapi import Path, Query, Request
from starlette.concurrency import run_in_threadpool

from app.api.answers import OTHER_FILE
from app.api.guard import MEGABYTE, Dispatcher, new_router, takes_up_to
from app.api.parameters import DayId, TheService
from app.dispatch.day import disruptions, running
from app.dispatch.messages import ReportedAt

router = new_router("reports")

SendersId = Annotated[disruptions.DisruptionId, Path(description="The sender's own.", examples=["INC-41"])]

_MANY_TRAINS = takes_up_to(16 * MEGABYTE)
_FEED = {"required": True, "content": {OTHER_FILE: {"schema": {"type": "string", "format": "binary"}}}}


@router.put("/days/{day}/disruptions/{name}")
def report_disruption(
    caller: Dispatcher, service: TheService, day: DayId, name: SendersId, message: disruptions.DisruptionReport
) -> disruptions.Receipt:
    """Reports a disruption, or extends, shortens or otherwise corrects it."""
    return disruptions.report(service, caller.actor, day, name, message)


@router.delete("/days/{day}/disruptions/{name}")
def clear_disruption(
    caller: Dispatcher,
    service: TheService,
    day: DayId,
    name: SendersId,
    reported_at: Annotated[ReportedAt | None, Query()] = None,
) -> disruptions.Receipt:
    """Ends it now. One that has not begun, or a delay, is withdrawn."""
    return disruptions.clear(service, caller.actor, day, name, reported_at)


@router.post("/days/{day}/actuals", openapi_extra=_MANY_TRAINS)
def report_actuals(
    caller: Dispatcher, service: TheService, day: DayId, report: running.RunningReport
) -> running.RunningReceipt:
    """Actual times and tracks, and cancellations."""
    return running.report_running(service, caller.actor, day, report)


@router.post("/days/{day}/trip-updates", openapi_extra=_MANY_TRAINS | {"requestBody": _FEED})
async def report_trip_updates(
    caller: Dispatcher, service: TheService, day: DayId, request: Request
) -> running.RunningReceipt:
    """A GTFS-Realtime feed, as a protocol buffer or as JSON. Its timestamp orders it among the other reports."""
    return await run_in_threadpool(running.report_trip_updates, service, caller.actor, day, await request.body())
