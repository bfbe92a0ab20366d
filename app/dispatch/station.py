"""From a rescheduling plan to one station's platforming case, and from a plan of its front back to pins."""

from typing import Any

from app.dispatch.day.days import get_day
from app.dispatch.jobs.views import get_job, packed_input, packed_result
from app.dispatch.kinds.kind import as_json
from app.dispatch.messages import Body, View, example
from app.dispatch.plans.versions import get_version, open_plan
from app.dispatch.refusals import RefusedError
from app.dispatch.service import Service
from app.formats.documents import parse_document
from app.formats.platforming.from_plan import case_from_plan
from app.formats.platforming.to_pins import merged_pins, pins_for, require_point
from app.formats.report import Note, Notes
from app.platforming.result import Front
from app.platforming.station import Station
from app.railway.clock import Clock
from app.railway.fields import Name
from app.railway.pins import Pin
from app.store.columns import unpack


class StationWanted(Body):
    model_config = example({"station": "B"})

    station: Name
    layout: dict[str, Any] | None = None
    """The `station` of a platforming case. Without it, plain throats are assumed."""
    until: Clock | None = None
    """Trains that arrive later are left out."""


class StationFromPlan(View):
    case: dict[str, Any]
    """For a job of the kind `platform`."""
    notes: list[Note]


class StationPins(View):
    day: str
    plan_id: int
    stale: bool
    """The day has changed since the plan that the station case came from."""
    added: list[Pin]
    """What this plan of the front changes."""
    pins: list[Pin]
    """The day's pins with those added, to put as the day's pins."""


def station_case(service: Service, plan_id: int, wanted: StationWanted) -> StationFromPlan:
    (scene, plan), notes = open_plan(service, plan_id), Notes()
    layout = None if wanted.layout is None else parse_document(Station, wanted.layout)
    case = case_from_plan(scene.case, plan, wanted.station, notes, layout, wanted.until)
    return StationFromPlan(case=as_json(case) | {"source_plan": plan_id}, notes=notes.all)


def station_pins(service: Service, job_id: int, point: int) -> StationPins:
    platforming = get_job(service, job_id).kind == "platform"
    plan_id = unpack(packed_input(service, job_id)).get("source_plan") if platforming else None
    if plan_id is None:
        raise RefusedError("not_found", f"Job {job_id} does not replatform a station of a rescheduling plan.")
    front, plan = Front.model_validate(unpack(packed_result(service, job_id))), get_version(service, plan_id)
    added = pins_for(front, require_point(front, point), open_plan(service, plan_id)[1])
    pins = merged_pins(get_day(service, plan.day).pins, added)
    return StationPins(day=plan.day, plan_id=plan_id, stale=plan.stale, added=[*added], pins=pins)
