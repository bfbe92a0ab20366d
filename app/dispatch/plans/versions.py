"""Reading stored plan versions."""

from datetime import datetime
from typing import Literal

from sqlalchemy.orm import Session

from app.dispatch.day.rows import find_day
from app.dispatch.jobs.messages import Option
from app.dispatch.library import Scene
from app.dispatch.messages import Page, Paging, View
from app.dispatch.plans.digest import Digest, TrainChange, changes
from app.dispatch.refusals import RefusedError, find
from app.dispatch.service import Service
from app.railway.clock import Clock
from app.railway.errors import BadInputError
from app.railway.explanation import Explanation, Figures, LateTrain
from app.railway.pins import Pin
from app.railway.plan import Plan
from app.reschedule.explain import explain
from app.reschedule.explain.chains import late_trains
from app.store.tables import DayRow, PlanRow


class PlanVersion(View):
    """A plan that the checker has passed. Its content never changes."""

    id: int
    day: str
    job_id: int
    option: Option
    parent_id: int | None
    """The version that the edits were made to."""
    edits: list[Pin]
    what_if: bool
    revision: int
    """The day's, when the plan was made."""
    now: Clock
    stale: bool
    """The day has changed since. Approval also refuses a plan that the clock has overtaken."""
    in_force: bool
    status: Literal["optimal", "feasible"]
    cost: float
    lower_bound: float | None
    figures: Figures
    changed_trains: int
    """Against what trains were running to."""
    created_by: str
    created_at: datetime
    approved_by: str | None
    approved_at: datetime | None


class PlanChanges(View):
    plan_id: int
    against_id: int | None
    """Null for the timetable."""
    trains: list[TrainChange]


_STORED = [name for name in PlanVersion.model_fields if hasattr(PlanRow, name)]


def plan_view(row: PlanRow, day: DayRow) -> PlanVersion:
    digest, in_force = Digest.model_validate(row.digest), row.id == day.plan_in_force_id
    return PlanVersion(
        **{name: getattr(row, name) for name in _STORED},
        day=day.key,
        now=row.now_s,
        stale=row.revision + in_force != day.revision,
        in_force=in_force,
        status=digest.status,
        cost=digest.figures.cost,
        lower_bound=digest.lower_bound,
        figures=digest.figures,
        changed_trains=digest.changed_trains,
    )


def version(session: Session, plan_id: int) -> PlanVersion:
    row = find(session, PlanRow, plan_id)
    return plan_view(row, find(session, DayRow, row.day_id))


def get_version(service: Service, plan_id: int) -> PlanVersion:
    with service.reading() as session:
        return version(session, plan_id)


def list_versions(
    service: Service, key: str, paging: Paging, approved: bool | None, job_id: int | None
) -> Page[PlanVersion]:
    with service.reading() as session:
        day = find_day(session, key)
        where = [PlanRow.day_id == day.id, PlanRow.job_id == job_id if job_id else ~PlanRow.what_if]
        if approved is not None:
            where.append(PlanRow.approved_at.is_not(None) if approved else PlanRow.approved_at.is_(None))
        return paging.page(session, PlanRow, lambda row: plan_view(row, day), *where)


def packed_content(service: Service, plan_id: int) -> bytes:
    with service.reading() as session:
        return service.library.packed_plan(session, plan_id)


def open_plan(service: Service, plan_id: int) -> tuple[Scene, Plan]:
    """With the case that it was made for."""
    with service.reading() as session:
        scene = service.library.scene(session, find(session, PlanRow, plan_id).situation_id)
        return scene, service.library.plan(session, plan_id)


def explanation_of(service: Service, plan_id: int) -> Explanation:
    scene, plan = open_plan(service, plan_id)
    return plan.explanation or explain(scene.checker, plan)


def reasons_for(service: Service, plan_id: int, train: str) -> LateTrain:
    """The whole chain; an empty one if the train is on time or cancelled."""
    scene, plan = open_plan(service, plan_id)
    if train not in plan.trains_by_id():
        raise RefusedError("not_found", f"There is no train {train}.")
    on_time = LateTrain(train=train, greatest_delay_s=0, destination_delay_s=0, reasons=[])
    known = (
        next((late for late in plan.explanation.late_trains if late.train == train), on_time)
        if plan.explanation
        else None
    )
    if known and not known.reasons_omitted:
        return known
    return next(iter(late_trains(scene.checker.view(plan), None, only=train)), on_time)


def changes_of(service: Service, plan_id: int, against_id: int | None) -> PlanChanges:
    scene, plan = open_plan(service, plan_id)
    other = scene.running_plan
    if against_id:
        other_scene, other = open_plan(service, against_id)
        if other_scene.situation.timetable_id != scene.situation.timetable_id:
            raise BadInputError(f"against: plan {against_id} is for another timetable")
    trains = changes(other, plan, scene.case.incident.now)
    return PlanChanges(plan_id=plan_id, against_id=against_id or scene.situation.plan_in_force_id, trains=trains)
