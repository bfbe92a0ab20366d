"""Trains as lines on the sheet."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from app.formats.time_distance.corridor import Stretch
from app.formats.time_distance.frame import Frame
from app.formats.time_distance.room import Point
from app.formats.time_distance.scene import Journey, Scene
from app.formats.track_sides import TrackSides
from app.railway.timetable import TimedCall

LANE_PITCH = 5.5
LATE_S = 60


@dataclass(frozen=True, slots=True)
class Segment:
    """A run or a stop, cut to the time window."""

    ends: tuple[float, float, float, float]
    call: int
    """The index of the call that it stands at, or runs to."""
    stands: bool
    late_s: int


class Paths:
    """Trains that stand at one station together get a lane each, or their lines would hide one another.

    A train's lane is on the side of the station line that it comes from; on an opposite track, on the other side.
    """

    def __init__(self, scene: Scene, frame: Frame) -> None:
        self._frame = frame
        self._sides = TrackSides(scene.case.network)
        self._lanes: dict[tuple[str, int, int], float] = {}
        self._depths: dict[tuple[int, int], float] = {}
        for (row, side), stops in self._stops(scene).items():
            free_from: list[float] = []
            lanes = {}
            for arrival, departure, name, index in sorted(stops):
                lane = next((n for n, time in enumerate(free_from) if time <= arrival), len(free_from))
                free_from[lane : lane + 1] = [departure + 240 / frame.per_minute]
                lanes[name, index, row] = lane
            beside = row + side
            room = 0.45 * abs(frame.rows[beside] - frame.rows[row]) if 0 <= beside < len(frame.rows) else 16
            pitch = min(LANE_PITCH, room / len(free_from))
            self._lanes |= {key: side * pitch * (lane + 0.5) for key, lane in lanes.items()}
            self._depths[row, side] = pitch * len(free_from)

    def _stops(self, scene: Scene) -> dict[tuple[int, int], list[tuple[int, int, str, int]]]:
        """By row and side, where -1 is above the station's line."""
        found = defaultdict(list)
        for journey in scene.journeys:
            for stretch in () if journey.run.cancelled else journey.stretches:
                for position, (index, row) in enumerate(stretch):
                    arrival, departure = journey.calls[index].first_time, journey.calls[index].last_time
                    if arrival != departure and arrival <= scene.end and departure >= scene.start:
                        side = -heading(stretch, position) * (-1 if self.is_opposite(journey, index) else 1)
                        found[row, side].append((arrival, departure, journey.train.id, index))
        return found

    def is_opposite(self, journey: Journey, index: int) -> bool:
        return self._sides.is_opposite(journey.train, index, journey.calls[index].track)

    def y(self, journey: Journey, index: int, row: int) -> float:
        return self._frame.rows[row] + self._lanes.get((journey.train.id, index, row), 0)

    def between_stations(self, upper_row: int) -> tuple[float, float]:
        """The top and bottom of a section, clear of the trains that stand at its ends."""
        rows, lower_row = self._frame.rows, upper_row + 1
        return rows[upper_row] + self._depths.get((upper_row, 1), 0), rows[lower_row] - self._depths.get(
            (lower_row, -1), 0
        )

    def planned(self, journey: Journey) -> list[Segment]:
        return [
            segment
            for stretch in journey.stretches
            for segment in self._segments(journey, stretch, journey.calls, in_lanes=True)
        ]

    def abandoned(self, journey: Journey) -> list[Segment]:
        """The parts of the timetabled path that the plan departs from."""
        due, calls = journey.train.calls, journey.calls
        return [
            segment
            for stretch in journey.stretches
            for segment in self._segments(journey, stretch, due, in_lanes=False)
            for left in [segment.call if segment.stands else segment.call - 1]
            if due[segment.call].arrival != calls[segment.call].arrival or due[left].departure != calls[left].departure
        ]

    def _segments(
        self, journey: Journey, stretch: Stretch, calls: Sequence[TimedCall], in_lanes: bool
    ) -> Iterator[Segment]:
        frame, points = self._frame, []
        for index, row in stretch:
            y = self.y(journey, index, row) if in_lanes else frame.rows[row]
            for (_, time), (_, due) in zip(calls[index].events(), journey.train.calls[index].events(), strict=True):
                points.append((time, y, index, time - due))
        for (start, y1, before, was_late), (end, y2, index, late) in pairwise(points):
            if (start, y1) == (end, y2) or max(start, end) <= frame.start or min(start, end) >= frame.end:
                continue
            first, last = (min(max(time, frame.start), frame.end) for time in (start, end))
            slope = (y2 - y1) / (end - start) if end != start else 0
            ends = frame.x(first), y1 + slope * (first - start), frame.x(last), y2 + slope * (last - end)
            yield Segment(ends, index, before == index, max(was_late, late))


def heading(stretch: Stretch, position: int) -> int:
    """1 for a train that comes down the sheet to this call or, at its first, leaves downwards; -1 for up."""
    leg = max(position, 1)
    return stretch[leg][1] - stretch[leg - 1][1]


def unbroken(segments: Sequence[Segment]) -> list[list[Segment]]:
    chains: list[list[Segment]] = []
    for segment in segments:
        if not chains or chains[-1][-1].ends[2:] != segment.ends[:2]:
            chains.append([])
        chains[-1].append(segment)
    return chains


def corners(chain: Sequence[Segment]) -> list[Point]:
    return [chain[0].ends[:2], *(segment.ends[2:] for segment in chain)]
