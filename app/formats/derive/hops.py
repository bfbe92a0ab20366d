"""Hops: pairs of stations that some train lists one after the other, and what is known of their size."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from app.formats.draft import UNTIMED, Draft, DraftCall, DraftTrain, Pair, unordered

EARTH_RADIUS_KM = 6371


@dataclass(slots=True)
class Hop:
    time_s: float
    """The fastest run."""
    timed: bool
    """False if `time_s` is only a share of a longer run."""
    km: float | None = None


def crow_flies_km(one: tuple[float, float] | None, other: tuple[float, float] | None) -> float | None:
    if one is None or other is None:
        return None
    (lat, lon), (other_lat, other_lon) = map(math.radians, one), map(math.radians, other)
    across = math.cos(lat) * math.cos(other_lat) * math.sin((other_lon - lon) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(min(1, math.sqrt(math.sin((other_lat - lat) / 2) ** 2 + across)))


def spans(train: DraftTrain) -> Iterator[list[DraftCall]]:
    """The calls from each timed one to the next timed one, both included."""
    start = 0
    for index, call in enumerate(train.calls):
        if index and call.arrival != UNTIMED:
            yield train.calls[start : index + 1]
            start = index


def observe_hops(draft: Draft) -> dict[Pair, Hop]:
    hops: dict[Pair, Hop] = {}
    for train in draft.trains:
        for span in spans(train):
            timed, total = len(span) == 2, span[-1].arrival - span[0].departure
            shares = [1.0] if timed else _shares(draft, span)
            for (start, end), share in zip(pairwise(span), shares, strict=True):
                ends = unordered(start.station, end.station)
                if (hop := hops.get(ends)) is None:
                    hop = hops[ends] = Hop(total * share, timed)
                elif timed > hop.timed or (timed == hop.timed and total * share < hop.time_s):
                    hop.time_s, hop.timed = total * share, timed
                if hop.km is None and start.km is not None and end.km is not None and start.km != end.km:
                    hop.km = abs(end.km - start.km)
    return hops


def _shares(draft: Draft, span: list[DraftCall]) -> list[float]:
    lengths = [_rough_km(draft, start.station, end.station) for start, end in pairwise(span)]
    if not all(lengths):
        lengths = [1.0] * len(lengths)
    total = sum(lengths)
    return [length / total for length in lengths]


def _rough_km(draft: Draft, one: str, other: str) -> float:
    section = draft.sections.get(unordered(one, other))
    given = section.length_km if section else None
    return given or crow_flies_km(draft.stations[one].position, draft.stations[other].position) or 0
