"""Train numbers and minute digits, in the room that the lines leave."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import dist
from xml.etree.ElementTree import Element

from app.formats.time_distance.frame import Frame
from app.formats.time_distance.paths import LATE_S, Paths, Segment, corners, heading, unbroken
from app.formats.time_distance.room import Room
from app.formats.time_distance.svg import add, group, number, shortened, text_width
from app.formats.time_distance.trains import TrainLine

NUMBER_FONT, DIGIT_FONT = 10, 8
LONGEST_NUMBER = 110
NUMBER_REPEATS_EVERY = 600
LONGEST_STUB = 90
LEAST_SCALE_FOR_DIGITS, CLOSE_UP_SCALE = 4, 8
"""In units per minute."""
LEAST_SHARE_OF_DIGITS = 0.6
"""Where fewer find room, the lines are too close for anyone to tell whose a digit is, except in a close-up."""


@dataclass(frozen=True)
class _Part:
    """Where to look for room: between two shares of a line's length."""

    chain: list[Segment]
    shares: tuple[float, float] = (0, 1)


def draw_numbers(sheet: Element, lines: list[TrainLine], frame: Frame, room: Room) -> int:
    """Every train gets one before any gets a second, late trains first. Gives how many found no room."""
    layer = group(sheet, "numbers", font_size=NUMBER_FONT, text_anchor="middle")
    queue = sorted(
        (line for line in lines if line.chains),
        key=lambda line: (not line.journey.run.cancelled and _worst_s(line) < LATE_S, sum(map(_length, line.chains))),
    )
    unnumbered, repeats = 0, []
    for line in queue:
        parts = [part for chain in _worst_first(line) for part in _parts(chain)]
        if first := next((part for part in parts if _write_number(layer, room, line, part, most_lines=2.4)), None):
            repeats += [(line, part) for part in parts if part is not first and _length(part.chain) > 2 * LONGEST_STUB]
        elif not any(
            _write_number(layer, room, line, _Part(chain), most_lines=3.2, brief=brief)
            for brief in (False, True)
            for chain in line.chains
        ):
            unnumbered += not all(_clips_an_edge(chain, frame) for chain in line.chains)
    for line, part in repeats:
        _write_number(layer, room, line, part, most_lines=2)
    return unnumbered


def _worst_s(line: TrainLine) -> int:
    return max(segment.late_s for chain in line.chains for segment in chain)


def _worst_first(line: TrainLine) -> list[list[Segment]]:
    """The line, cut where its lateness nears the greatest: "+2" on a train that is then held for hours misleads."""
    least_s = max(LATE_S, 0.75 * _worst_s(line))
    segments = [segment for chain in line.chains for segment in chain]
    return [
        chain for late in (True, False) for chain in unbroken([s for s in segments if (s.late_s >= least_s) == late])
    ]


def _length(chain: list[Segment]) -> float:
    return sum(dist(segment.ends[:2], segment.ends[2:]) for segment in chain)


def _clips_an_edge(chain: list[Segment], frame: Frame) -> bool:
    return _length(chain) < LONGEST_STUB and (chain[0].ends[0] < frame.left + 1 or chain[-1].ends[2] > frame.right - 1)


def _parts(chain: list[Segment]) -> list[_Part]:
    """With gaps between them, so that one train's numbers keep apart."""
    count = round(_length(chain) / NUMBER_REPEATS_EVERY)
    return [_Part(chain, ((n + 0.1) / count, (n + 0.8) / count)) for n in range(count)] if count > 1 else [_Part(chain)]


def _write_number(
    layer: Element, room: Room, line: TrainLine, part: _Part, most_lines: float, brief: bool = False
) -> bool:
    name = shortened(line.journey.train.id, NUMBER_FONT, LONGEST_NUMBER)

    def wording(late_s: int) -> str:
        state = " cancelled" if line.journey.run.cancelled else f" +{late_s // 60}" if late_s >= LATE_S else ""
        return name if brief else name + state

    width = text_width(wording(max(segment.late_s for segment in part.chain)), NUMBER_FONT) + 3
    if not (place := room.claim_along(corners(part.chain), part.shares, width, NUMBER_FONT, most_lines)):
        return False
    late_s = part.chain[place.segment].late_s
    text = wording(late_s)
    label = add(layer, "g", transform=f"translate({number(place.x)} {number(place.y)})rotate({number(place.degrees)})")
    width = text_width(text, NUMBER_FONT) + 3
    add(label, "rect", x=-width / 2, y=-4.5, width=width, height=9, rx=3, fill="#fff")
    written = add(label, "text", text, y=3.5, fill=line.colour)
    if late_s >= LATE_S:
        written.set("font-weight", "bold")
    return True


def draw_minute_digits(sheet: Element, lines: list[TrainLine], frame: Frame, paths: Paths, room: Room) -> bool:
    """Gives whether there are any."""
    if frame.per_minute < LEAST_SCALE_FOR_DIGITS:
        return False
    wanted = [(line.colour, *digit) for line in lines for digit in _digits(line, frame, paths)]
    placed = [(colour, text, x, y) for colour, text, x, y in wanted if room.claim(x, y, 3.5, 6)]
    crowded = len(placed) < LEAST_SHARE_OF_DIGITS * len(wanted) and frame.per_minute < CLOSE_UP_SCALE - 0.01
    if crowded or not placed:
        return False
    layer = group(sheet, "minutes", font_size=DIGIT_FONT, text_anchor="middle")
    for colour, text, x, y in placed:
        add(layer, "text", text, x=x, y=y + 3, fill=colour)
    return True


def _digits(line: TrainLine, frame: Frame, paths: Paths) -> Iterator[tuple[str, float, float]]:
    """Each in the obtuse angle between the train's line and the station's."""
    journey = line.journey
    for stretch in () if journey.run.cancelled else journey.stretches:
        for position, (index, row) in enumerate(stretch):
            call, y, leaves = journey.calls[index], paths.y(journey, index, row), position + 1 < len(stretch)
            events = [(call.last_time, -1, heading(stretch, position + 1))] if leaves else []
            if position and (call.first_time != call.last_time or not leaves):
                events.append((call.first_time, 1, -heading(stretch, position)))
            for time, rightwards, downwards in events:
                if frame.covers(time):
                    yield str(time // 60 % 10), frame.x(time) + 4.5 * rightwards, y + 7 * downwards
