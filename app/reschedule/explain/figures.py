"""The figures by which plans are compared."""

from app.railway.checker import PlanView
from app.railway.explanation import Figures
from app.railway.plan import SPARE_UNIT


def figures(view: PlanView) -> Figures:
    setting, runs = view.setting, view.off_timetable()
    visits = [visit for run in runs for visit in run.visits]
    relinked = [run for run in view.runs.values() if run.relinked]
    late = [
        (time, time - due)
        for visit in visits
        if visit.arrival > visit.planned.arrival or visit.departure > visit.planned.departure
        for _, time, due in visit.events()
        if time > due
    ]
    at_destination = [max(0, run.visits[-1].arrival - run.train.calls[-1].last_time) for run in runs]
    moved = [visit for visit in visits if visit.track != visit.planned.track]
    return Figures(
        cost=view.plan.cost or 0,
        total_delay_s=sum(delay for _, delay in late),
        destination_delay_s=sum(at_destination),
        late_over_5_min=sum(delay > 5 * 60 for delay in at_destination),
        late_over_15_min=sum(delay > 15 * 60 for delay in at_destination),
        late_over_30_min=sum(delay > 30 * 60 for delay in at_destination),
        cancelled_trains=len(view.cancelled),
        track_changes=len(moved),
        opposite_tracks=sum(setting.is_opposite(visit.planned, visit.track) for visit in moved),
        unit_changes=len(relinked),
        spares_used=sum(run.unit == SPARE_UNIT for run in relinked),
        holding_stops=sum(visit.stands and not visit.planned.stands for visit in visits),
        back_on_time=max((time for time, delay in late if delay >= 60), default=None),
    )
