"""Which sections are single track, where the file does not say."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from app.formats.draft import Draft, DraftCall, DraftTrain, Pair, unordered
from app.formats.plain_text import counted
from app.formats.report import Notes

FEWEST_CROSSINGS = 3


class Leg(NamedTuple):
    """One train's run over one section, to the call with the index `to`."""

    train: DraftTrain
    to: int
    start: DraftCall
    end: DraftCall


def legs_by_section(draft: Draft) -> dict[Pair, list[Leg]]:
    legs: dict[Pair, list[Leg]] = defaultdict(list)
    for train in draft.trains:
        for index, (start, end) in enumerate(pairwise(train.calls), 1):
            legs[unordered(start.station, end.station)].append(Leg(train, index, start, end))
    return legs


def meetings(legs: list[Leg], least_gap_s: int = 1) -> Iterator[tuple[Leg, Leg]]:
    """Each leg that enters a section before an opposing one is out of it, after that one."""
    last_out: dict[str, Leg] = {}
    for leg in sorted(legs, key=lambda leg: (leg.start.departure, leg.end.arrival)):
        opposing = last_out.get(leg.start.station)
        if opposing and leg.start.departure < opposing.end.arrival + least_gap_s:
            yield opposing, leg
        if last_out.setdefault(leg.end.station, leg).end.arrival < leg.end.arrival:
            last_out[leg.end.station] = leg


def derive_single_track(draft: Draft, notes: Notes) -> None:
    """A stretch is single if opposing trains cross at its stations again and again, and never between them."""
    unknown = [ends for ends, section in draft.sections.items() if section.tracks is None]
    if not unknown:
        return
    legs = legs_by_section(draft)
    both_ways = [ends for ends in unknown if len({leg.start.station for leg in legs[ends]}) == 2]
    for stretch in _connected([ends for ends in both_ways if not any(meetings(legs[ends]))]):
        crossings = _crossings(stretch, legs)
        if crossings >= FEWEST_CROSSINGS:
            for ends in stretch:
                draft.sections[ends].tracks = 1
            names = ", ".join(f"{draft.sections[ends].from_}–{draft.sections[ends].to}" for ends in stretch)
            reason = f"opposing trains cross {crossings} times at stations and never between them"
            notes.assumed("single_track", f"single track, as {reason}: {names}")
    if double := [draft.sections[ends] for ends in unknown if draft.sections[ends].tracks is None]:
        for section in double:
            section.tracks = 2
        notes.assumed("double_track", f"double track on {counted(len(double), 'section')} with no sign of being single")


def _connected(sections: list[Pair]) -> Iterator[list[Pair]]:
    touching: dict[str, list[Pair]] = defaultdict(list)
    for ends in sections:
        for station in ends:
            touching[station].append(ends)
    seen: set[Pair] = set()
    for first in sections:
        if first not in seen:
            stretch = [first]
            seen.add(first)
            for ends in stretch:
                joined = [other for station in ends for other in touching.pop(station, []) if other not in seen]
                stretch += joined
                seen.update(joined)
            yield stretch


def _crossings(stretch: list[Pair], legs: dict[Pair, list[Leg]]) -> int:
    """How often two opposing trains are at one of the stretch's inner stations together."""
    inside = set(stretch)
    visits: dict[tuple[str, Pair], list[Leg]] = defaultdict(list)
    for ends in stretch:
        for leg in legs[ends]:
            for onward in leg.train.calls[leg.to + 1 : leg.to + 2]:
                if unordered(leg.end.station, onward.station) in inside:
                    visits[leg.end.station, unordered(leg.start.station, onward.station)].append(leg)
    return sum(
        first.start.station != second.start.station and second.end.arrival <= first.end.departure
        for found in visits.values()
        for first, second in pairwise(sorted(found, key=lambda leg: leg.end.arrival))
    )
