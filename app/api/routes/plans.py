"""Plan versions: reading, editing, approving and publishing."""

from typing import Annotated, Literal

from fastapi import Query, Request, Response

from app.api.answers import MEDIA_TYPES, download, files_answered, stored_json
from app.api.guard import Dispatcher, Viewer, new_router
from app.api.parameters import DayId, Id, OptionalId, Paged, TheService
from app.api.shared_reads import shared, shared_json
from app.dispatch.messages import Page
from app.dispatch.plans import approval, drafts, publishing, versions
from app.dispatch.plans.drafts import Edits
from app.dispatch.plans.versions import PlanVersion
from app.formats.native import case_as_json
from app.railway.case import Case
from app.railway.clock import Clock
from app.railway.explanation import Explanation, LateTrain
from app.railway.plan import Plan
from app.store.columns import pack

router = new_router("plans")


def _naming(plan_id: int | None, answer: Response) -> Response:
    if plan_id:
        answer.headers["railmend-plan"] = str(plan_id)
    return answer


@router.get("/days/{day}/plans")
def list_plans(
    _: Viewer, service: TheService, day: DayId, paging: Paged, approved: bool | None = None, job: OptionalId = None
) -> Page[PlanVersion]:
    """What-ifs are listed only under their job."""
    return versions.list_versions(service, day, paging, approved, job)


@router.get("/days/{day}/plan", response_model=Plan)
def get_plan_in_force(_: Viewer, service: TheService, request: Request, day: DayId) -> Response:
    """The header Railmend-Plan names the version."""
    plan_id = publishing.plan_in_force_id(service, day)
    return _naming(plan_id, stored_json(request, versions.packed_content(service, plan_id)))


@router.get("/days/{day}/trip-updates", response_class=Response, responses=files_answered(MEDIA_TYPES["pb"]))
def get_trip_updates(_: Viewer, service: TheService, day: DayId) -> Response:
    """The plan in force as a GTFS-Realtime feed, which is empty until a plan is approved."""
    content, plan_id = publishing.feed(service, day)
    return _naming(plan_id, Response(content, media_type=MEDIA_TYPES["pb"]))


@router.get("/plans/{plan_id}", response_model=PlanVersion)
async def get_plan(_: Viewer, service: TheService, request: Request, plan_id: Id) -> Response:
    return await shared_json(request, lambda: versions.get_version(service, plan_id))


@router.get("/plans/{plan_id}/content", response_model=Plan)
async def get_plan_content(_: Viewer, service: TheService, request: Request, plan_id: Id) -> Response:
    packed = await shared(request, lambda: versions.packed_content(service, plan_id))
    return _naming(plan_id, stored_json(request, packed))


@router.get("/plans/{plan_id}/case", response_model=Case)
def get_plan_case(_: Viewer, service: TheService, request: Request, plan_id: Id) -> Response:
    """What the plan was made for, so that `railmend check` can judge it."""
    return _naming(plan_id, stored_json(request, pack(case_as_json(versions.open_plan(service, plan_id)[0].case))))


@router.get("/plans/{plan_id}/explanation")
def get_explanation(_: Viewer, service: TheService, plan_id: Id) -> Explanation:
    return versions.explanation_of(service, plan_id)


@router.get("/plans/{plan_id}/reasons")
def get_reasons(_: Viewer, service: TheService, plan_id: Id, train: str) -> LateTrain:
    """The whole chain of reasons why one train is late; an empty one if it is not."""
    return versions.reasons_for(service, plan_id, train)


@router.get("/plans/{plan_id}/changes")
def get_changes(_: Viewer, service: TheService, plan_id: Id, against: OptionalId = None) -> versions.PlanChanges:
    """Against another plan, or else against what trains were running to."""
    return versions.changes_of(service, plan_id, against)


@router.get(
    "/plans/{plan_id}/exports/{ending}", response_class=Response, responses=files_answered(*MEDIA_TYPES.values())
)
def export_plan(
    _: Viewer,
    service: TheService,
    plan_id: Id,
    ending: Literal["txt", "xlsx", "csv", "svg", "pb"],
    language: publishing.Language = "en",
    via: Annotated[list[str] | None, Query(max_length=50, description="The diagram's corridor, top to bottom.")] = None,
    start: Clock | None = None,
    end: Clock | None = None,
    paper: Literal["a4", "a3", "letter"] | None = None,
    inline: Annotated[bool, Query(description="For a browser to show, not to save.")] = False,
) -> Response:
    """Dispatch orders, a workbook, CSV, the diagram, or trip updates."""
    content = publishing.export(service, plan_id, ending, language, publishing.Drawing(via or [], start, end, paper))
    return _naming(plan_id, download(content, f"plan-{plan_id}.{ending}", ending, inline=inline))


@router.post("/plans/{plan_id}/check")
def check_edits(_: Dispatcher, service: TheService, plan_id: Id, wanted: Edits) -> drafts.EditCheck:
    """The conflicts and the cost that the edits would give. Nothing is stored."""
    return drafts.check_edits(service, plan_id, wanted.edits)


@router.post("/plans/{plan_id}/versions", status_code=201)
def save_edits(caller: Dispatcher, service: TheService, plan_id: Id, wanted: Edits) -> PlanVersion:
    """Stores the edited plan as a new version, unless it has conflicts."""
    return drafts.save_edits(service, caller.actor, plan_id, wanted.edits)


@router.post("/plans/{plan_id}/approval")
def approve_plan(caller: Dispatcher, service: TheService, plan_id: Id, wanted: Edits | None = None) -> PlanVersion:
    """Checks the plan, with any edits, against the latest state, and brings it into force. 409 says why not."""
    return approval.approve(service, caller.actor, plan_id, wanted.edits if wanted else [])
