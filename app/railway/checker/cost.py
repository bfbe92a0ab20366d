"""What a plan costs."""

from dataclasses import dataclass

from app.railway.checker.runs import Run
from app.railway.checker.view import PlanView
from app.railway.plan import OWN_UNIT, TrainPlan


@dataclass(slots=True)
class Counts:
    """The quantities behind the cost. The two weighted ones include each train's priority."""

    weighted_delay_s: float = 0
    weighted_cancelled_calls: float = 0
    unit_links: int = 0
    track_changes: int = 0
    opposite_tracks: int = 0
    replanned_trains: int = 0
    replanned_s: int = 0
    replanned_tracks: int = 0
    replanned_units: int = 0


def count(view: PlanView) -> Counts:
    setting, counts = view.setting, Counts()
    for train in view.cancelled:
        counts.weighted_cancelled_calls += train.priority * len(train.calls)
        counts.unit_links += train.id in setting.feeders
    for name, run in view.runs.items():
        if run.relinked:
            counts.unit_links += (name in setting.feeders) + (run.unit != OWN_UNIT)
        if run.as_timetabled:
            continue
        delay_s = 0
        for visit in run.visits:
            planned = visit.planned
            if visit.arrival > planned.arrival and not planned.first:
                delay_s += visit.arrival - planned.arrival
            if visit.departure > planned.departure and not planned.last:
                delay_s += visit.departure - planned.departure
            if visit.track != planned.track:
                counts.track_changes += 1
                counts.opposite_tracks += setting.is_opposite(visit.planned, visit.track)
        counts.weighted_delay_s += run.train.priority * delay_s
    for in_force in setting.case.plan_in_force.trains if setting.case.plan_in_force else []:
        if in_force.cancelled or in_force.id not in view.runs:
            counts.replanned_trains += in_force.cancelled == (in_force.id in view.runs)
            continue
        run = view.runs[in_force.id]
        if run.relinked or not run.as_timetabled or in_force.id in setting.in_force_off_timetable:
            _count_replanning(run, in_force, counts)
    return counts


def _count_replanning(run: Run, in_force: TrainPlan, counts: Counts) -> None:
    seconds = tracks = 0
    for visit, call in zip(run.visits, in_force.calls, strict=True):
        if call.arrival is not None and visit.past.arrival is None:
            seconds += abs(visit.arrival - call.arrival)
        if call.departure is not None and visit.past.departure is None:
            seconds += abs(visit.departure - call.departure)
        tracks += visit.past.track is None and visit.track != call.track
    other_unit = not run.past.left and run.unit != in_force.worked_by
    counts.replanned_s += seconds
    counts.replanned_tracks += tracks
    counts.replanned_units += other_unit
    counts.replanned_trains += bool(seconds or tracks or other_unit)


def price(view: PlanView, counts: Counts) -> float:
    weights = view.setting.policy.weights
    return round(
        weights.delay_minute * counts.weighted_delay_s / 60
        + weights.cancelled_call * counts.weighted_cancelled_calls
        + weights.unit_link * counts.unit_links
        + weights.track_change * counts.track_changes
        + weights.opposite_track * counts.opposite_tracks
        + weights.replanned_train * counts.replanned_trains
        + weights.replanned_minute * counts.replanned_s / 60
        + weights.replanned_track * counts.replanned_tracks
        + weights.replanned_unit * counts.replanned_units,
        2,
    )
