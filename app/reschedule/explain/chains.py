"""For each late train, the chain of pressures back to a root cause that leaves the least lateness unexplained."""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from itertools import count

from app.railway.checker import PlanView
from app.railway.clock import short_clock
from app.railway.explanation import LateTrain, Reason
from app.reschedule.explain.pressures import Moment, Pressure, Pressures

_LAST_RESORT = Pressure(10**6, None, "regulation", "is held so that the other trains run better")
_TIGHT_S = 30

Step = tuple[Moment, Pressure]


def late_trains(view: PlanView, most_steps: int | None, only: str | None = None) -> list[LateTrain]:
    """Latest first."""
    by_train = Pressures(view).by_train
    chosen = _shortest_paths([moment for moments in by_train.values() for moment in moments if moment.late_s > 0])
    found = []
    for name, moments in by_train.items():
        lateness = [max(0, moment.late_s) for moment in moments]
        if not any(lateness) or only not in (None, name):
            continue
        # Time that is still to be lost matters more to a dispatcher than time that has been.
        worst = max(moments, key=lambda m: (m.lost_s >= 60 and m.visit.past.time(m.event) is None, m.lost_s))
        steps = list(_steps(worst, chosen))
        kept = steps if most_steps is None or len(steps) <= most_steps else [*steps[: most_steps - 1], steps[-1]]
        found.append(
            LateTrain(
                train=name,
                greatest_delay_s=max(lateness),
                destination_delay_s=lateness[-1],
                reasons=[_reason(*step) for step in kept],
                reasons_omitted=len(steps) - len(kept),
            )
        )
    return sorted(found, key=lambda late: -late.greatest_delay_s)


def _shortest_paths(late: list[Moment]) -> dict[Moment, Pressure]:
    """Dijkstra's algorithm from all root causes at once.

    A step to another train costs a little more, and least where time was lost, which keeps chains to the point.
    """
    effects: dict[Moment, list[Step]] = defaultdict(list)
    order, queue = count(), []
    for moment in late:
        root = _LAST_RESORT
        for pressure in moment.pressures:
            if pressure.source is not None:
                effects[pressure.source].append((moment, pressure))
            elif pressure.slack_s < root.slack_s:
                root = pressure
        # Among trains that nothing outside holds, the blame starts where the lateness does.
        queue.append((root.slack_s + (moment.time if root is _LAST_RESORT else 0), next(order), moment, root))
    heapq.heapify(queue)
    chosen: dict[Moment, Pressure] = {}
    while queue:
        unexplained, _, moment, pressure = heapq.heappop(queue)
        if moment not in chosen:
            chosen[moment] = pressure
            for effect, passed_on in effects[moment]:
                if effect not in chosen:
                    step = passed_on.slack_s + (passed_on.kind is not None) * (1 if effect.lost_s > 0 else 3)
                    heapq.heappush(queue, (unexplained + step, next(order), effect, passed_on))
    return chosen


def _steps(moment: Moment | None, chosen: dict[Moment, Pressure]) -> Iterator[Step]:
    while moment is not None:
        pressure = chosen[moment]
        if pressure.slack_s > _TIGHT_S:
            # What the train waited for last may be on time itself, and so lead to no root; it is a reason all the same.
            tight = (found for found in moment.pressures if found.kind and found.source and found.slack_s <= _TIGHT_S)
            if immediate := next(tight, None):
                yield moment, immediate
        if pressure.kind is not None:
            yield moment, pressure
        moment = pressure.source


def _reason(moment: Moment, pressure: Pressure) -> Reason:
    visit, kind = moment.visit, pressure.kind or "regulation"
    verb = "leaving" if moment.event == "departure" else "reaching"
    return Reason(
        kind=kind,
        train=visit.train,
        station=visit.station,
        event=moment.event,
        time=moment.time,
        other_train=pressure.source.visit.train if pressure.source else None,
        track=visit.track if kind == "track" else None,
        text=f"{visit.train}, {verb} {visit.station} at {short_clock(moment.time)}, {pressure.text}",
    )
