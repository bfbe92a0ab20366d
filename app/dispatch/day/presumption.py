"""Where a train is now, from its reports and the plan that it is running to.

With no report a train is presumed to keep to the plan in force. That is wrong for one that the plan in force sends
into a blockage while the dispatcher is still deciding: signals have stopped it. So a train is *held*, and presumed to
follow the latest proposal instead, once that proposal has had it do something else. And whichever plan it follows, it
is never presumed to have entered a blockage that was known.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

from app.dispatch.day.disruptions import ReportedDisruption
from app.dispatch.day.train_record import Point, ReportedEvent
from app.railway.incident import Actual, Blockage, Delay
from app.railway.limits import MAX_DURATION_S
from app.railway.network import Network
from app.railway.plan import TrainPlan
from app.railway.timetable import Train


@dataclass(frozen=True)
class Fix:
    point: Point
    time: int
    track: str | None


def fixes(reported: list[ReportedEvent], run: TrainPlan, now: int, tolerance_s: int, *, judging: bool) -> list[Fix]:
    """A report within the tolerance takes its planned time, or no plan would outlive a minute.

    If that time is still to come, a solver must know that the train has gone, and a plan being judged has it right.
    """
    found: list[Fix] = []
    for report in reported:
        planned = None if run.cancelled else run.calls[report.call].time(report.event)
        on_plan = planned is not None and abs(report.time - planned) <= tolerance_s
        if not (judging and on_plan and (planned or 0) > now):
            time = min(now, (planned or 0) if on_plan else report.time)
            found.append(Fix(report.point, max(time, found[-1].time) if found else time, report.track))
    return found


def have_parted(one: TrainPlan, other: TrainPlan, now: int) -> bool:
    """Whether two plans disagree on what a train has done by now."""
    if one.cancelled or other.cancelled:
        return any(run.calls[0].first_time < now for run in (one, other) if not run.cancelled)
    return any(
        time != other_time and min(time, other_time) < now
        for call, other_call in zip(one.calls, other.calls, strict=True)
        if min(call.first_time, other_call.first_time) < now
        for (_, time), (_, other_time) in zip(call.events(), other_call.events(), strict=True)
    )


class KnownBlockages:
    def __init__(self, network: Network, reported: list[ReportedDisruption], now: int) -> None:
        self._now = now
        self._closed: dict[tuple[str, str], list[range]] = defaultdict(list)
        sections = network.sections_by_ends()
        for found in reported:
            if isinstance(blockage := found.disruption, Blockage):
                for ends in (blockage.section, blockage.section[::-1]):
                    if blockage.affects(*sections[ends]):
                        self._closed[ends].append(range(max(blockage.start, found.known_since), min(blockage.end, now)))

    def stopped(self, run: TrainPlan, known: list[Fix]) -> TrainPlan | None:
        """The run with nothing done from its entry into a blockage on; None if it has entered none unreported."""
        for index, (call, onward) in enumerate(pairwise(run.calls) if self._closed else ()):
            entered = any(call.last_time in span for span in self._closed.get((call.station, onward.station), ()))
            if entered and not (known and known[-1].point >= (index, "departure")):
                waiting = [call.model_copy(update={"departure": self._now})]
                waiting += [
                    later.model_copy(update=dict.fromkeys(dict(later.events()), self._now))
                    for later in run.calls[index + 1 :]
                ]
                return run.model_copy(update={"calls": [*run.calls[:index], *waiting]})
        return None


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
