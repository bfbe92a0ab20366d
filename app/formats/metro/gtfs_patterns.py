"""A GTFS route's trips as one or more lines, on each of which every train calls everywhere."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from app.formats.draft import DraftCall, DraftTrain
from app.formats.plain_text import counted
from app.formats.report import Notes
from app.railway.fields import Direction

_FEWEST_TRIPS = 6
"""A pattern with fewer, beside a route's main one, is too rare for passengers to wait for."""
_LEAST_SHARE_KEPT = 0.8
_LONGEST_LAYOVER_S = 600


class Working(NamedTuple):
    id: str
    direction: Direction
    calls: list[DraftCall]


@dataclass
class Pattern:
    stations: list[str]
    loop: bool
    workings: list[Working] = field(default_factory=list)

    def fit(self, train: DraftTrain) -> Working:
        """The longest part of the trip that runs along this pattern."""
        position, size = {name: at for at, name in enumerate(self.stations)}, len(self.stations)
        best = Working(train.id, "down", [])
        ways: tuple[tuple[Direction, int], ...] = ("down", 1), ("up", -1)
        for direction, step in ways:
            start, expected = 0, None
            for index, call in enumerate(train.calls):
                if (at := position.get(call.station)) is None:
                    expected = None
                    continue
                if at != expected:
                    start = index
                expected = (at + step) % size if self.loop else at + step
                if index + 1 - start > len(best.calls):
                    best = Working(train.id, direction, train.calls[start : index + 1])
        return best


def patterns_of(route: str, trains: list[DraftTrain], notes: Notes) -> list[Pattern]:
    """The pattern that carries the most calls first; then, of the trips that do not fit it, the next."""
    patterns: list[Pattern] = []
    trimmed = 0
    while trains:
        shapes = Counter(tuple(call.station for call in train.calls) for train in trains)
        if not (candidates := [pattern for shape, _ in shapes.most_common(12) if (pattern := _pattern(shape))]):
            break
        samples = {tuple(call.station for call in train.calls): train for train in trains}
        pattern = max(candidates, key=lambda one: sum(_carried(one, samples[s]) * n for s, n in shapes.items()))
        fitting = [train for train in trains if _carried(pattern, train)]
        if patterns and len(fitting) < _FEWEST_TRIPS:
            break
        pattern.workings = [pattern.fit(train) for train in fitting]
        trimmed += sum(
            len(part.calls) < len(whole.calls) for part, whole in zip(pattern.workings, fitting, strict=True)
        )
        if pattern.loop:
            pattern.workings = _chained(pattern.workings)
        patterns.append(pattern)
        trains = [train for train in trains if not _carried(pattern, train)]
    if trimmed:
        notes.dropped("call", f"route {route}: {counted(trimmed, 'trip')} cut to the part that follows the line")
    if trains:
        notes.dropped(
            "train", f"route {route}: {counted(len(trains), 'trip')} with a rare pattern, such as {trains[0].id}"
        )
    return patterns


def _pattern(shape: tuple[str, ...]) -> Pattern | None:
    loop = len(shape) > 3 and shape[0] == shape[-1]
    stations = list(shape[:-1] if loop else shape)
    return Pattern(stations, loop) if len(set(stations)) == len(stations) > 1 else None


def _carried(pattern: Pattern, train: DraftTrain) -> int:
    calls = len(pattern.fit(train).calls)
    return calls if calls >= max(2, _LEAST_SHARE_KEPT * len(train.calls)) else 0


def _chained(laps: list[Working]) -> list[Working]:
    """GTFS makes a trip of each lap; the train and its passengers go on."""
    chains: list[Working] = []
    for lap in sorted(laps, key=lambda lap: lap.calls[0].departure):
        first = lap.calls[0]
        waiting = [
            chain
            for chain in chains
            if (chain.direction, chain.calls[-1].station) == (lap.direction, first.station)
            and 0 <= first.departure - chain.calls[-1].arrival <= _LONGEST_LAYOVER_S
        ]
        if waiting:
            min(waiting, key=lambda chain: chain.calls[-1].arrival).calls[-1:] = lap.calls
        else:
            chains.append(lap)
    return chains
