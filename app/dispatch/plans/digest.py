"""A plan in a few figures, and what sets it apart from another."""

from typing import Literal

from app.dispatch.messages import View
from app.railway.checker import PlanView
from app.railway.explanation import Figures
from app.railway.fields import Record
from app.railway.plan import Plan, TrainPlan
from app.reschedule.explain.figures import figures

Difference = Literal["cancelled", "reinstated", "time", "track", "unit"]


class Digest(Record):
    """Stored, so later releases must go on reading it."""

    status: Literal["optimal", "feasible"]
    lower_bound: float | None
    figures: Figures
    changed_trains: int
    held: list[str]


class TrainChange(View):
    train: str
    differences: list[Difference]
    stations: list[str]
    """Where a time or a track differs."""
    destination_shift_s: int
    """Positive if it ends later than in the other plan."""


def digest(view: PlanView, running: Plan) -> Digest:
    plan = view.plan
    return Digest(
        status=plan.status,
        lower_bound=plan.lower_bound,
        figures=figures(view),
        changed_trains=len(changes(running, plan, view.setting.now)),
        held=plan.lead_time_exceptions,
    )


def changes(before: Plan, after: Plan, now: int) -> list[TrainChange]:
    """From `now` on: what has already happened needs no order."""
    old = before.trains_by_id()
    return [change for run in after.trains if (change := _change(old[run.id], run, now))]


def _change(old: TrainPlan, new: TrainPlan, now: int) -> TrainChange | None:
    differences: dict[Difference, None] = {}
    stations, shift_s = [], 0
    if old.cancelled != new.cancelled:
        if (new if old.cancelled else old).calls[-1].last_time >= now:
            differences["cancelled" if new.cancelled else "reinstated"] = None
    elif not new.cancelled and new.calls[-1].last_time >= now:
        shift_s = new.calls[-1].last_time - old.calls[-1].last_time
        for was, call in zip(old.calls, new.calls, strict=True):
            moved = was.departure != call.departure or (was.arrival != call.arrival and call.first_time >= now)
            retracked = was.track != call.track and call.first_time >= now
            if (moved or retracked) and call.last_time >= now:
                stations.append(call.station)
                differences |= {"time": None} if moved else {}
                differences |= {"track": None} if retracked else {}
        if new.calls[0].first_time >= now and old.worked_by != new.worked_by:
            differences["unit"] = None
    if not differences:
        return None
    return TrainChange(train=new.id, differences=list(differences), stations=stations, destination_shift_s=shift_s)
