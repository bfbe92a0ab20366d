"""Edits to a stored plan: judged at once, and stored only if the result has no conflict."""

from dataclasses import dataclass

from pydantic import Field
from sqlalchemy.orm import Session

from app.dispatch import audit
from app.dispatch.day.situation import PINS, situation_now
from app.dispatch.library import Scene
from app.dispatch.messages import Body, View, example
from app.dispatch.plans.digest import Digest, digest
from app.dispatch.plans.edits import MOST_EDITS, apply_edits
from app.dispatch.plans.versions import PlanVersion, open_plan, version
from app.dispatch.refusals import RefusedError, find
from app.dispatch.service import Service
from app.formats.native import plan_as_json
from app.formats.plain_text import counted
from app.railway.checker import Conflict
from app.railway.explanation import Figures
from app.railway.pins import Pin
from app.railway.plan import Plan, TrainPlan
from app.store.columns import pack
from app.store.tables import DayRow, PlanRow

MOST_CONFLICTS = 500


class Edits(Body):
    model_config = example(
        {"edits": [{"kind": "time", "train": "C2001", "station": "A", "event": "departure", "time": "11:05"}]}
    )

    edits: list[Pin] = Field(default=[], max_length=MOST_EDITS)
    """Applied in order. A time moves the rest of the train's run with it; a unit is swapped with its train's."""


class EditCheck(View):
    plan_id: int
    valid: bool
    conflicts: list[Conflict]
    cost: float
    figures: Figures
    changed_trains: int
    trains: list[TrainPlan]
    """Those that the edits touch, as edited."""


@dataclass(frozen=True)
class Draft:
    parent_id: int
    scene: Scene
    edits: list[Pin]
    plan: Plan
    touched: list[TrainPlan]
    conflicts: list[Conflict]
    digest: Digest

    def require_valid(self) -> None:
        if self.conflicts:
            detail = f"The edited plan has {counted(len(self.conflicts), 'conflict')}, first: {self.conflicts[0]}"
            raise RefusedError("plan_has_conflicts", detail, conflicts=self.conflicts)


def _as_it_stands(service: Service, plan_id: int) -> tuple[Scene, Plan]:
    """A proposal is edited in the situation that it was made for, and the plan in force in the present one."""
    with service.reading() as session:
        day = find(session, DayRow, find(session, PlanRow, plan_id).day_id)
        if day.plan_in_force_id != plan_id:
            return open_plan(service, plan_id)
        situation = situation_now(service, session, day)
        scene = Scene(situation, service.library.case(session, situation))
        return scene, scene.running_plan


def draft(service: Service, plan_id: int, edits: list[Pin]) -> Draft:
    scene, original = _as_it_stands(service, plan_id)
    plan, touched = apply_edits(scene.case, original, edits)
    view = scene.edit_checker.view(plan)
    verdict = scene.edit_checker.judge(view, MOST_CONFLICTS)
    view.plan = plan = plan.model_copy(update={"cost": verdict.cost})
    return Draft(plan_id, scene, edits, plan, touched, verdict.conflicts, digest(view, scene.running_plan))


def check_edits(service: Service, plan_id: int, edits: list[Pin]) -> EditCheck:
    found = draft(service, plan_id, edits)
    return EditCheck(
        plan_id=plan_id,
        valid=not found.conflicts,
        conflicts=found.conflicts,
        cost=found.digest.figures.cost,
        figures=found.digest.figures,
        changed_trains=found.digest.changed_trains,
        trains=found.touched,
    )


def store_draft(session: Session, actor: str, found: Draft) -> PlanRow:
    found.require_valid()
    parent, edits = find(session, PlanRow, found.parent_id), PINS.dump_python(found.edits, mode="json")
    row = PlanRow(
        **{name: getattr(parent, name) for name in ("day_id", "job_id", "option", "what_if")},
        revision=found.scene.situation.revision,
        now_s=found.scene.case.incident.now,
        situation_id=found.scene.situation.unconstrained().store(session),
        parent_id=parent.id,
        edits=edits,
        digest=found.digest.model_dump(mode="json"),
        content=pack(plan_as_json(found.plan)),
        created_by=actor,
    )
    session.add(row)
    session.flush()
    text = f"made plan {row.id} from plan {parent.id} with {counted(len(edits), 'edit')}"
    audit.record(session, actor, "plan.edited", text, find(session, DayRow, row.day_id), plan=row.id, edits=edits)
    return row


def save_edits(service: Service, actor: str, plan_id: int, edits: list[Pin]) -> PlanVersion:
    found = draft(service, plan_id, edits)
    with service.writing() as session:
        return version(session, store_draft(session, actor, found).id)
