"""The trains: their lines and marks, then their numbers and minute digits in the room that is left."""

from dataclasses import dataclass
from math import dist
from xml.etree.ElementTree import Element

from app.formats.diagram.frame import Frame
from app.formats.diagram.paths import Paths, Segment, corners, heading, unbroken
from app.formats.diagram.room import Place, Room
from app.formats.diagram.scene import Journey, Scene
from app.formats.diagram.svg import add, group, number, path_data, shortened, text_width
from app.formats.diagram.symbols import DOWN, INK, RED, UP, Line, Mark, Pen
from app.railway.clock import format_duration, short_clock
from app.railway.plan import Unit

LATE_S = 60
NUMBER_FONT, DIGIT_FONT = 10, 8
LONGEST_NUMBER = 110
NUMBER_REPEATS_EVERY = 650
LEAST_SCALE_FOR_DIGITS = 4
"""In units per minute."""


@dataclass
class _Drawn:
    journey: Journey
    colour: str
    chains: list[list[Segment]]
    abandoned: list[list[Segment]]


class Trains:
    def __init__(self, scene: Scene, frame: Frame, paths: Paths, pen: Pen, room: Room) -> None:
        self._scene, self._frame, self._paths, self._pen, self._room = scene, frame, paths, pen, room
        self._feeders = scene.case.timetable.feeders()
        self._drawn = [
            _Drawn(j, _colour(j), unbroken(paths.planned(j)), unbroken(paths.abandoned(j))) for j in scene.journeys
        ]
        for drawn in self._drawn:
            for chain in drawn.chains:
                room.note_line(corners(chain))

    def draw_timetable(self, sheet: Element) -> None:
        layer = group(sheet, "timetabled-paths")
        for drawn in self._drawn:
            if drawn.abandoned:
                line = group(layer, "timetabled", f"{drawn.journey.train.id} as timetabled")
                self._pen.line(line, "timetable", path_data(s.ends for chain in drawn.abandoned for s in chain))

    def draw_lines(self, sheet: Element) -> None:
        layer, marks = group(sheet, "trains", stroke_linejoin="round"), group(sheet, "marks")
        for drawn in self._drawn:
            by_kind: dict[Line, list[Segment]] = {}
            for segment in (segment for chain in drawn.chains for segment in chain):
                by_kind.setdefault(_kind(drawn.journey, segment), []).append(segment)
            if by_kind:
                line = group(layer, "train", _summary(drawn.journey), color=drawn.colour)
                for kind, segments in by_kind.items():
                    self._pen.line(line, kind, path_data(segment.ends for segment in segments))
            if not drawn.journey.run.cancelled:
                self._draw_marks(marks, drawn)

    def _draw_marks(self, layer: Element, drawn: _Drawn) -> None:
        journey, name = drawn.journey, drawn.journey.train.id
        for index, row in (call for stretch in journey.stretches for call in stretch):
            call, unit = journey.calls[index], journey.run.worked_by
            marks: dict[Mark, str] = {}
            if len(call.events()) == 1 and not journey.train.calls[index].border:
                marks["end"] = f"{name} {'ends' if index else 'starts'} on track {call.track}"
            if index == 0 and unit != Unit.brought_by(self._feeders.get(name)):
                marks = {"other-unit": f"{name} takes {unit.describe()}"}
            if self._paths.is_opposite(journey, index):
                marks["opposite-track"] = f"{name} takes opposite track {call.track}"
            # A train that was already standing there when the window opens is marked at its edge.
            time = max(call.first_time, min(call.last_time, self._frame.start))
            if marks and self._frame.covers(time):
                x, y = self._frame.x(time), self._paths.y(journey, index, row)
                place = group(layer, "mark", "; ".join(marks.values()), color=drawn.colour)
                for kind in marks:
                    self._pen.mark(place, kind, x - 9 * (kind == "other-unit" and len(marks) > 1), y)
                reach = 2 if set(marks) == {"end"} else 5
                self._room.take(x - reach, y - reach, x + reach, y + reach)

    def draw_numbers(self, sheet: Element) -> int:
        """Every train gets one before any gets a second, late trains first. Gives how many found no room."""
        layer = group(sheet, "numbers", font_size=NUMBER_FONT, text_anchor="middle")
        queue = sorted(
            (drawn for drawn in self._drawn if drawn.chains),
            key=lambda drawn: (not _is_changed(drawn), sum(map(_length, drawn.chains))),
        )
        unnumbered, repeats = 0, []
        for drawn in queue:
            parts = [
                (chain, (n / count, (n + 0.6) / count if count > 1 else 1))
                for chain in drawn.chains
                for count in [max(1, round(_length(chain) / NUMBER_REPEATS_EVERY))]
                for n in range(count)
            ]
            if self._number(layer, drawn, *parts[0], most_lines=2.4):
                repeats += [(drawn, *part) for part in parts[1:]]
            else:
                unnumbered += not self._squeeze_number(layer, drawn)
        for drawn, chain, part in repeats:
            self._number(layer, drawn, chain, part, most_lines=2)
        return unnumbered

    def _squeeze_number(self, layer: Element, drawn: _Drawn) -> bool:
        return any(
            self._number(layer, drawn, chain, (0, 1), most_lines=3, brief=brief)
            for brief in (False, True)
            for chain in drawn.chains
        )

    def _number(
        self,
        layer: Element,
        drawn: _Drawn,
        chain: list[Segment],
        part: tuple[float, float],
        most_lines: float,
        brief: bool = False,
    ) -> bool:
        name = shortened(drawn.journey.train.id, NUMBER_FONT, LONGEST_NUMBER)
        longest = name if brief else name + _lateness(max(segment.late_s for segment in chain))
        width = text_width(longest, NUMBER_FONT) + 3
        if place := self._room.claim_along(corners(chain), part, width, NUMBER_FONT, most_lines):
            late = _lateness(chain[place.segment].late_s)
            label = self._write(layer, place, name if brief else name + late, drawn.colour)
            if drawn.journey.run.cancelled:
                label.set("text-decoration", "line-through")
            elif late:
                label.set("font-weight", "bold")
        return place is not None

    def _write(self, layer: Element, place: Place, text: str, colour: str) -> Element:
        move = f"translate({number(place.x)} {number(place.y)})rotate({number(place.degrees)})"
        label, width = add(layer, "g", transform=move), text_width(text, NUMBER_FONT) + 3
        add(label, "rect", x=-width / 2, y=-4.5, width=width, height=9, rx=3, fill="#fff")
        return add(label, "text", text, y=3.5, fill=colour)

    def draw_minute_digits(self, sheet: Element) -> bool:
        """In the obtuse angle between the train's line and the station's, as on a railway's own diagram."""
        layer, frame = group(sheet, "minutes", font_size=DIGIT_FONT, text_anchor="middle", fill=INK), self._frame
        for drawn in self._drawn if frame.per_minute >= LEAST_SCALE_FOR_DIGITS else ():
            journey = drawn.journey
            for stretch in () if journey.run.cancelled else journey.stretches:
                for position, (index, row) in enumerate(stretch):
                    call, y = journey.calls[index], self._paths.y(journey, index, row)
                    leaves = position + 1 < len(stretch)
                    digits = [(call.last_time, -1, heading(stretch, position + 1))] if leaves else []
                    if position and (call.first_time != call.last_time or not leaves):
                        digits.append((call.first_time, 1, -heading(stretch, position)))
                    for time, rightwards, downwards in digits:
                        x, middle = frame.x(time) + 4.5 * rightwards, y + 7 * downwards
                        if frame.covers(time) and self._room.claim(x, middle, 3.5, 6):
                            add(layer, "text", str(time // 60 % 10), x=x, y=middle + 3, fill=drawn.colour)
        return len(layer) > 0


def _colour(journey: Journey) -> str:
    return RED if journey.run.cancelled else DOWN if heading(journey.stretches[0], 0) > 0 else UP


def _kind(journey: Journey, segment: Segment) -> Line:
    if journey.run.cancelled:
        return "cancelled"
    if segment.stands and not journey.train.calls[segment.call].stands:
        return "hold"
    return "late" if segment.late_s >= LATE_S else "on-time"


def _is_changed(drawn: _Drawn) -> bool:
    return drawn.journey.run.cancelled or any(s.late_s >= LATE_S for chain in drawn.chains for s in chain)


def _length(chain: list[Segment]) -> float:
    return sum(dist(segment.ends[:2], segment.ends[2:]) for segment in chain)


def _lateness(late_s: int) -> str:
    return f" +{late_s // 60}" if late_s >= LATE_S else ""


def _summary(journey: Journey) -> str:
    ends = []
    for call, due in ((journey.calls[index], journey.train.calls[index]) for index in (0, -1)):
        late = f" ({format_duration(call.last_time - due.last_time)} late)" if call.last_time > due.last_time else ""
        ends.append(f"{call.station} {short_clock(call.last_time)}{late}")
    return f"{journey.train.id}: {' → '.join(ends)}" + (", cancelled" if journey.run.cancelled else "")
