"""Pareto sets of (penalty, delay): the plans that have been found, and the floor that no plan can be under."""

import threading
from collections.abc import Iterable, Sequence
from typing import Generic, TypeVar

Measure = tuple[int, int]
"""Penalty and delay."""

Item = TypeVar("Item")
UNLIMITED = 10**12


def frontier(measures: Iterable[Measure]) -> list[Measure]:
    """Those that no other beats, by rising penalty."""
    kept: list[Measure] = []
    for measure in sorted(measures):
        if not kept or measure[1] < kept[-1][1]:
            kept.append(measure)
    return kept


def summed(parts: Sequence[Sequence[Measure]]) -> dict[Measure, tuple[Measure, ...]]:
    """The frontier of taking one measure from each part, with the choice that gives each point."""
    total: dict[Measure, tuple[Measure, ...]] = {(0, 0): ()}
    for part in parts:
        sums = {(penalty + own[0], delay + own[1]): ((penalty, delay), own) for penalty, delay in total for own in part}
        total = {measure: (*total[sums[measure][0]], sums[measure][1]) for measure in frontier(sums)}
    return total


def raised(floor: Sequence[Measure], limit: int, least_delay: int, step: int) -> list[Measure]:
    """A floor is a frontier such that every plan is at or beyond one of its corners.

    This adds that no plan with a penalty up to `limit` has less than `least_delay`. Penalties are multiples of `step`.
    """
    corners = []
    for penalty, delay in floor:
        if penalty > limit or delay >= least_delay:
            corners.append((penalty, delay))
        else:
            corners += [(penalty, least_delay), (limit + step, delay)]
    return frontier(corner for corner in corners if max(corner) < UNLIMITED)


class Archive(Generic[Item]):
    """Safe to offer to from several threads."""

    def __init__(self) -> None:
        self.items: dict[Measure, Item] = {}
        """By rising penalty. Replaced and never changed, so that it can be read at any time."""
        self._lock = threading.Lock()

    def wants(self, measure: Measure) -> bool:
        return not any(penalty <= measure[0] and delay <= measure[1] for penalty, delay in self.items)

    def offer(self, measure: Measure, item: Item) -> bool:
        with self._lock:
            if wanted := self.wants(measure):
                both = self.items | {measure: item}
                self.items = {kept: both[kept] for kept in frontier(both)}
            return wanted

    def within(self, limit: int) -> Item | None:
        """The one with the least delay among those with a penalty up to `limit`."""
        return next((item for measure, item in reversed(self.items.items()) if measure[0] <= limit), None)
