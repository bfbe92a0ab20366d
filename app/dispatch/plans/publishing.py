"""Plans as files and as a feed."""

from dataclasses import dataclass
from typing import Literal

from app.dispatch.day.clock import now_of
from app.dispatch.day.rows import find_day
from app.dispatch.plans.versions import PlanVersion, get_version, open_plan
from app.dispatch.refusals import RefusedError
from app.dispatch.service import Service
from app.formats import exports
from app.formats.gtfs_realtime import trip_updates
from app.formats.time_distance import draw_diagram
from app.railway.incident import Incident
from app.railway.plan import Plan
from app.railway.timetable import Timetable

Language = Literal["en", "zh"]

_TITLES = {
    "en": {
        "approved": "{} (approved)",
        "replaced": "{} (no longer in force)",
        "proposal": "{} (proposal, NOT approved)",
        "what_if": "{} (what-if, NOT approved)",
    },
    "zh": {
        "approved": "{}（已批准）",
        "replaced": "{}（已失效）",
        "proposal": "{}（建议方案，未批准）",
        "what_if": "{}（假设推演，未批准）",
    },
}


@dataclass(frozen=True)
class Drawing:
    via: list[str]
    start: int | None
    end: int | None
    paper: str | None


def _title(version: PlanVersion, language: Language) -> str:
    """Nobody should read out the orders of a plan that is not in force."""
    if version.approved_by:
        standing = "approved" if version.in_force else "replaced"
    else:
        standing = "what_if" if version.what_if else "proposal"
    return _TITLES[language][standing].format(f"{version.day} #{version.id}")


def export(service: Service, plan_id: int, ending: str, language: Language, drawing: Drawing) -> bytes:
    scene, plan = open_plan(service, plan_id)
    title = _title(get_version(service, plan_id), language)
    if ending == "svg":
        return draw_diagram(scene.case, plan, plan_name=title, **vars(drawing)).svg.encode()
    return exports.find_export(f".{ending}").write(exports.Request(scene.case, plan, language, title))


def plan_in_force_id(service: Service, key: str) -> int:
    with service.reading() as session:
        day = find_day(session, key)
    if day.plan_in_force_id is None:
        raise RefusedError("no_plan_in_force", f"No plan is approved for {day.key}; trains run to the timetable.")
    return day.plan_in_force_id


def feed(service: Service, key: str) -> tuple[bytes, int | None]:
    """The plan in force and its id. Until there is one the feed is empty, which means "no data" and not "on time"."""
    with service.reading() as session:
        day = find_day(session, key)
        case, in_force = service.library.timetable(session, day.timetable_id), day.plan_in_force_id
        plan = service.library.plan(session, in_force) if in_force else Plan(trains=[])
    dated = Timetable(service_date=day.date, time_zone=day.time_zone, trains=case.timetable.trains if in_force else [])
    return trip_updates(
        case.model_copy(update={"timetable": dated, "incident": Incident(now=now_of(day))}), plan
    ), in_force
