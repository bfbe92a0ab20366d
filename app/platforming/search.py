"""Improves the plans of a group that is too hard to prove, a few neighbouring trains at a time."""

from random import Random
from typing import TYPE_CHECKING

from app.platforming.group import Group
from app.platforming.problem import ARRIVAL, DEPARTURE, EVENTS, Freedom, Slots
from app.platforming.staircase import UNLIMITED, Measure
from app.railway.budget import Budget

if TYPE_CHECKING:
    from app.platforming.engine import Engine

_SECONDS_PER_WINDOW = 0.5
_FOLLOWERS = 30
"""So many trains after a window may move in time, so that what it gains passes down a queue."""


def search(group: Group, engine: "Engine", budget: Budget, random: Random) -> None:
    while budget.remaining and group.plans.items and not group.solved:
        plans = group.plans.items
        measures = list(plans)
        position = random.choice([0, len(measures) - 1, *[random.randrange(len(measures))] * 4])
        slots = plans[measures[position]]
        scope = _window(group, slots, random)
        weights = _towards(measures, position, random)
        hint = {train: slots[train] for train in scope}
        outcome = engine.minimise(scope, hint, weights, UNLIMITED, budget.part(_SECONDS_PER_WINDOW))
        if budget.remaining:
            group.window = min(len(slots), group.window * 1.06) if outcome.proved else max(3, group.window * 0.8)
        if outcome.slots:
            group.offer(slots | outcome.slots)


def _towards(measures: list[Measure], position: int, random: Random) -> tuple[int, int]:
    """Weights for penalty and delay that follow the front's slope here, or push out its ends."""
    before, after = measures[max(0, position - 1)], measures[min(len(measures) - 1, position + 1)]
    ends = [(100_000, 1)] * (position == 0) + [(1, 1000)] * (position == len(measures) - 1)
    if ends and (before == after or random.random() < 0.6):
        return random.choice(ends)
    return max(1, round(10 * random.uniform(0.5, 2) * (before[1] - after[1]) / (after[0] - before[0]))), 10


def _window(group: Group, slots: Slots, random: Random) -> dict[int, Freedom]:
    visits, reach = group.problem.visits, group.problem.reach
    event = random.choice(EVENTS)

    def moment(train: int) -> int:
        return slots[train].times[DEPARTURE if visits[train].past[ARRIVAL] else event]

    order, size = sorted(slots, key=moment), round(group.window)
    blame = [1 + visits[t].delay(slots[t].times) - visits[t].delay(visits[t].earliest) for t in order]
    blame = [(seconds + 30 * slots[train].option.penalty) ** 0.5 for seconds, train in zip(blame, order, strict=True)]
    centre = random.choices(range(len(order)), blame)[0]
    start = max(0, min(len(order) - size, centre - random.randrange(size)))
    free, moving = set(order[start : start + size]), set(order[max(0, start - 4) : start + size + _FOLLOWERS])
    shift = reach * random.choice((2, 4, 8))
    scope = {}
    for train, slot in slots.items():
        visit, by = visits[train], shift if train in free else reach * (train in moving)
        low = [max(visit.earliest[e], slot.times[e] - by) for e in EVENTS]
        high = [min(visit.latest[e], slot.times[e] + by) for e in EVENTS]
        scope[train] = Freedom(visit.options, low, high) if train in free else Freedom([slot.option], low, high, slot)
    first = min(scope[train].low[ARRIVAL] for train in moving) - reach
    last = max(scope[train].high[DEPARTURE] for train in moving) + reach
    return {train: own for train, own in scope.items() if own.high[DEPARTURE] > first and own.low[ARRIVAL] < last}
