"""What would go wrong if nobody did anything."""

from app.dispatch.day.rows import find_day
from app.dispatch.day.situation import situation_now
from app.dispatch.messages import View
from app.dispatch.service import Service
from app.railway.checker import Checker, Conflict
from app.railway.clock import Clock
from app.railway.past import TrainPast
from app.railway.plan import Plan, TrainPlan

MOST_CONFLICTS = 2_000


class DayConflicts(View):
    revision: int
    now: Clock
    plan_in_force_id: int | None
    conflicts: list[Conflict]
    """The first 2,000 at most."""


def current_conflicts(service: Service, key: str) -> DayConflicts:
    with service.reading() as session:
        situation = situation_now(service, session, find_day(session, key)).unconstrained()
        case = service.library.case(session, situation)
    checker = Checker(case)
    outlook = Plan(trains=[_carried_on(run, checker.past.trains[run.id]) for run in case.running_plan().trains])
    return DayConflicts(
        revision=situation.revision,
        now=case.incident.now,
        plan_in_force_id=situation.plan_in_force_id,
        conflicts=checker.check(outlook).conflicts[:MOST_CONFLICTS],
    )


def _carried_on(run: TrainPlan, past: TrainPast) -> TrainPlan:
    """As it has really run, and as late from there on."""
    calls, late_s = [], 0
    for call, happened in zip(run.calls, past.calls, strict=False):
        changed: dict[str, object] = {"track": happened.track} if happened.track not in (None, call.track) else {}
        for event, due in call.events():
            time = due + late_s if (actual := happened.time(event)) is None else actual
            late_s = max(0, time - due)
            changed |= {event: time} if time != due else {}
        calls.append(call.model_copy(update=changed) if changed else call)
    return run.model_copy(update={"calls": calls})
