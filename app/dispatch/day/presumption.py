"""Where a train is now, from its reports and the plan that it is running to.

With no report a train is presumed to keep to the plan in force. That is wrong for one that the plan in force sends
into a blockage while the dispatcher is still deciding: signals have stopped it. Those are the trains that the latest
proposal had to hold within its lead time, and they are presumed to follow that proposal instead.
"""

from dataclasses import dataclass

from app.dispatch.day.train_record import Point, ReportedEvent
from app.railway.incident import Actual, Delay
from app.railway.limits import MAX_DURATION_S
from app.railway.plan import TrainPlan
from app.railway.timetable import Train


@dataclass(frozen=True)
class Fix:
    point: Point
    time: int
    track: str | None


def fixes(reported: list[ReportedEvent], run: TrainPlan, now: int, tolerance_s: int) -> list[Fix]:
    """The reports up to now. One within the tolerance takes its planned time, or no plan would outlive a minute."""
    found: list[Fix] = []
    for report in reported:
        planned = None if run.cancelled else run.calls[report.call].time(report.event)
        time = planned if planned is not None and abs(report.time - planned) <= tolerance_s else report.time
        if time <= now:
            found.append(Fix(report.point, max(time, found[-1].time) if found else time, report.track))
    return found


def held(train: Train, run: TrainPlan, known: list[Fix], now: int) -> tuple[list[Fix], Delay | None]:
    """What `run` has the train do since its last report, and a delay that says that the next event is still to come."""
    if run.cancelled:
        return known, None if known else _still_to_come(train, (0, "departure"), now)
    planned = [
        Fix((index, event), time, call.track) for index, call in enumerate(run.calls) for event, time in call.events()
    ]
    if known and known[-1].time > next(fix.time for fix in planned if fix.point == known[-1].point):
        return known, None  # It is later than the proposal thought, which then says nothing about it.
    reported = {fix.point for fix in known}
    ahead = [fix for fix in planned if not known or fix.point > known[-1].point]
    # Earlier events that nobody reported follow the proposal too, as far as that fits between the reports.
    between = [fix for fix in planned if fix.point not in reported and fix.time < now and _fits(fix, known)]
    coming = next((fix.point for fix in ahead if fix.time >= now), None)
    return sorted([*known, *between], key=lambda fix: fix.point), coming and _still_to_come(train, coming, now)


def _fits(fix: Fix, known: list[Fix]) -> bool:
    return all(other.time <= fix.time if other.point < fix.point else other.time >= fix.time for other in known)


def _still_to_come(train: Train, point: Point, now: int) -> Delay | None:
    index, event = point
    late_s = now - (train.calls[index].time(event) or 0)
    if late_s <= 0:
        return None
    return Delay(
        train=train.id,
        station=train.calls[index].station,
        visit=train.visit_number(index),
        event=event,
        delay_s=min(late_s, MAX_DURATION_S),
    )


def as_actuals(train: Train, known: list[Fix]) -> list[Actual]:
    by_call: dict[int, dict[str, object]] = {}
    for fix in known:
        index, event = fix.point
        by_call.setdefault(index, {}).update({event: fix.time} | ({"track": fix.track} if fix.track else {}))
    return [
        Actual.model_validate(
            {"train": train.id, "station": train.calls[index].station, "visit": train.visit_number(index)} | fields
        )
        for index, fields in by_call.items()
    ]
