"""Approval: the one way in which a plan comes into force."""

from sqlalchemy.orm import Session

from app.dispatch import audit, webhooks
from app.dispatch.day.replanning import close_proposals, note_change, replan
from app.dispatch.day.situation import PINS, situation_now
from app.dispatch.library import Situation
from app.dispatch.plans.drafts import MOST_CONFLICTS, draft, store_draft
from app.dispatch.plans.versions import PlanVersion, open_plan, plan_view
from app.dispatch.refusals import RefusedError, find
from app.dispatch.service import Service
from app.railway.checker import Checker
from app.railway.clock import short_clock
from app.railway.pins import Pin
from app.railway.plan import Plan
from app.store.columns import utc_now
from app.store.tables import DayRow, PlanRow


def approve(service: Service, actor: str, plan_id: int, edits: list[Pin]) -> PlanVersion:
    """With edits, the edited plan is stored and approved in one step, or neither."""
    edited = draft(service, plan_id, edits) if edits else None
    plan = edited.plan if edited else open_plan(service, plan_id)[1]
    with service.writing() as session:
        # Of two dispatchers, the second waits here, and then finds that the day has changed.
        day = find(session, DayRow, find(session, PlanRow, plan_id).day_id, lock=True)
        row = find(session, PlanRow, plan_id, lock=True)
        try:
            # The plan in force can be amended, which rests on the day as the edits found it.
            amends = edited is not None and edited.scene.situation.plan_in_force_id == row.id
            basis = edited.scene.situation if edited else service.library.scene(session, row.situation_id).situation
            _require_current(row, day, basis, amends=amends)
            if edited:
                edited.require_valid()
            held = [*basis.held, *plan.lead_time_exceptions]
            _require_still_valid(service, session, actor, row, day, (plan, held))
        except RefusedError as error:
            refusal = error
            text = f"could not approve plan {row.id}: {error}"
            audit.record(session, actor, "plan.refused", text, day, plan=row.id, reason=error.problem.id)
        else:
            return _bring_into_force(
                service, session, actor, store_draft(session, actor, edited) if edited else row, day, plan
            )
    raise refusal


def _require_current(row: PlanRow, day: DayRow, basis: Situation, *, amends: bool) -> None:
    if row.what_if:
        raise RefusedError("plan_is_what_if", f"Plan {row.id} rests on a supposition. Report it to plan for it.")
    if row.approved_by and not amends:
        raise RefusedError("plan_already_approved", f"Plan {row.id} was already approved, by {row.approved_by}.")
    if basis.revision != day.revision:
        made = short_clock(basis.incident.now)
        raise RefusedError(
            "plan_stale", f"Plan {row.id} is of {made}, and the day has changed since: {day.last_change}."
        )


def _require_still_valid(
    service: Service, session: Session, actor: str, row: PlanRow, day: DayRow, proposal: tuple[Plan, list[str]]
) -> None:
    situation, plan = situation_now(service, session, day, proposal=proposal, pins=[]), proposal[0]
    case = service.library.case(session, situation.unconstrained())
    if conflicts := Checker(case).check(plan, MOST_CONFLICTS).conflicts:
        if day.job_id in (None, row.job_id):
            replan(session, day, actor)
        now = short_clock(case.incident.now)
        detail = f"By {now} trains have moved on, and plan {row.id} no longer fits: {conflicts[0]}."
        raise RefusedError("plan_stale", f"{detail} A newer plan takes its place.", conflicts=conflicts)


def _bring_into_force(
    service: Service, session: Session, actor: str, row: PlanRow, day: DayRow, plan: Plan
) -> PlanVersion:
    row.approved_by, row.approved_at = actor, utc_now()
    replaced, day.plan_in_force_id = day.plan_in_force_id, row.id
    if day.pins:
        day.pins = PINS.dump_python(_kept_pins(service, session, day, plan), mode="json")
    close_proposals(session, day)
    note_change(session, day, actor, "plan.approved", f"approved plan {row.id}", plan=row.id, replaced=replaced)
    view = plan_view(row, day)
    webhooks.publish(session, "plan.approved", day, plan=view.model_dump(mode="json"), replaces=replaced)
    return view


def _kept_pins(service: Service, session: Session, day: DayRow, plan: Plan) -> list[Pin]:
    """A pin that the approved plan overrules would undo that decision at the next replan."""
    pins, timetable = PINS.validate_python(day.pins), service.library.timetable(session, day.timetable_id)
    conflicts = Checker(timetable.model_copy(update={"pins": pins})).check(plan).conflicts
    broken = {conflict.cause for conflict in conflicts if conflict.rule == "pin"}
    return [pin for pin in pins if f"breaks {pin.describe()}" not in broken]
