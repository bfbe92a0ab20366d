"""Which trains of different groups conflict, in any of many plans at once."""

from collections.abc import Iterator, Mapping
from itertools import product

from app.platforming.problem import ARRIVAL, DEPARTURE, Problem, Slot

Uses = dict[tuple[int, Slot], int]
"""For each train and slot, the plans that have it, as bits."""


def clashes(problem: Problem, uses: Uses, group_of: Mapping[int, object]) -> Iterator[tuple[int, int, int]]:
    """Two trains, and the plans in which they conflict."""
    entries = sorted(uses.items(), key=lambda entry: entry[0][1].times[ARRIVAL])
    visits, reach = problem.visits, problem.reach
    for position, ((train, slot), plans) in enumerate(entries):
        visit, until = visits[train], slot.times[DEPARTURE] + reach
        for later in range(position + 1, len(entries)):
            (other, other_slot), other_plans = entries[later]
            near = other_slot.times[ARRIVAL] < until
            if not near and not visit.queue:
                break
            if not (both := plans & other_plans) or group_of[train] is group_of[other]:
                continue
            overtakes = visit.queue and visit.queue == visits[other].queue and visits[other].rank < visit.rank
            if (overtakes and slot.times[ARRIVAL] < other_slot.times[ARRIVAL]) or (
                near and _conflict(slot, visit.past, other_slot, visits[other].past)
            ):
                yield train, other, both


def _conflict(first: Slot, first_past: tuple[bool, bool], second: Slot, second_past: tuple[bool, bool]) -> bool:
    if first.option.track == second.option.track and not (first_past[ARRIVAL] and second_past[ARRIVAL]):
        (start, end), (other_start, other_end) = first.hold, second.hold
        if start < other_end and other_start < end:
            return True
    return any(
        low < second.times[other] - first.times[own] < high
        for own, other in product((ARRIVAL, DEPARTURE), repeat=2)
        if not (first_past[own] and second_past[other])
        for low, high in first.ways[own].gaps(second.ways[other])
    )
