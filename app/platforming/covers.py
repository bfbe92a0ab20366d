"""The gaps between two sets of ways, as a few statements: any of these with any of those needs so much."""

from collections import defaultdict
from dataclasses import dataclass

from app.platforming.ways import Gap, Way

Need = tuple[int, frozenset[Way], frozenset[Way]]


@dataclass(frozen=True)
class Cover:
    """One choice of order. The second move is after the first by what `after` needs, or before it by `before`."""

    after: list[Need]
    before: list[Need]
    gaps: dict[tuple[Way, Way], Gap]
    least_after: int
    most_after: int
    least_before: int
    most_before: int


def covers(firsts: tuple[Way, ...], seconds: tuple[Way, ...]) -> list[Cover]:
    """Nearly always one, or none. Rules that forbid separate spans of time give one for each."""
    layers: dict[int, dict[tuple[Way, Way], Gap]] = defaultdict(dict)
    for first in firsts:
        for second in seconds:
            for layer, gap in enumerate(first.gaps(second)):
                layers[layer][first, second] = gap
    found = []
    for gaps in layers.values():
        after = _needs({pair: high for pair, (_, high) in gaps.items()})
        before = _needs({pair: -low for pair, (low, _) in gaps.items()})
        found.append(Cover(after, before, gaps, after[0][0], after[-1][0], before[0][0], before[-1][0]))
    return found


def _needs(seconds_by_pair: dict[tuple[Way, Way], int]) -> list[Need]:
    needs: list[Need] = []
    for level in sorted(set(seconds_by_pair.values())):
        partners: dict[Way, set[Way]] = defaultdict(set)
        for (first, second), seconds in seconds_by_pair.items():
            if seconds >= level:
                partners[first].add(second)
        exact = (first for (first, _), seconds in seconds_by_pair.items() if seconds == level)
        for group in dict.fromkeys(frozenset(partners[first]) for first in exact):
            needs.append((level, frozenset(first for first, own in partners.items() if own >= group), group))
    return needs
