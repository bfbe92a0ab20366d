"""The trains' lines, and the marks on them."""

from dataclasses import dataclass
from xml.etree.ElementTree import Element

from app.formats.time_distance.frame import Frame
from app.formats.time_distance.paths import LATE_S, Paths, Segment, corners, heading, unbroken
from app.formats.time_distance.room import Room
from app.formats.time_distance.scene import Journey, Scene
from app.formats.time_distance.svg import group, path_data
from app.formats.time_distance.symbols import DOWN, RED, UP, Line, Mark, Pen
from app.railway.clock import format_duration, short_clock
from app.railway.plan import Unit


@dataclass
class TrainLine:
    journey: Journey
    colour: str
    chains: list[list[Segment]]
    abandoned: list[list[Segment]]


class Trains:
    def __init__(self, scene: Scene, frame: Frame, paths: Paths, pen: Pen, room: Room) -> None:
        self._scene, self._frame, self._paths, self._pen, self._room = scene, frame, paths, pen, room
        self._feeders = scene.case.timetable.feeders()
        self.lines = [
            TrainLine(j, _colour(j), unbroken(paths.planned(j)), unbroken(paths.abandoned(j))) for j in scene.journeys
        ]
        for drawn in self.lines:
            for chain in drawn.chains:
                room.note_line(corners(chain))

    def draw_timetable(self, sheet: Element) -> None:
        layer = group(sheet, "timetabled-paths")
        for drawn in self.lines:
            if drawn.abandoned:
                line = group(layer, "timetabled", f"{drawn.journey.train.id} as timetabled")
                self._pen.line(line, "timetable", path_data(s.ends for chain in drawn.abandoned for s in chain))

    def draw_lines(self, sheet: Element) -> None:
        layer, marks = group(sheet, "trains", stroke_linejoin="round"), group(sheet, "marks")
        for drawn in self.lines:
            by_kind: dict[Line, list[Segment]] = {}
            for segment in (segment for chain in drawn.chains for segment in chain):
                by_kind.setdefault(_kind(drawn.journey, segment), []).append(segment)
            if by_kind:
                line = group(layer, "train", _summary(drawn.journey), color=drawn.colour)
                for kind, segments in by_kind.items():
                    self._pen.line(line, kind, path_data(segment.ends for segment in segments))
            if not drawn.journey.run.cancelled:
                self._draw_marks(marks, drawn)

    def _draw_marks(self, layer: Element, drawn: TrainLine) -> None:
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


def _colour(journey: Journey) -> str:
    return RED if journey.run.cancelled else DOWN if heading(journey.stretches[0], 0) > 0 else UP


def _kind(journey: Journey, segment: Segment) -> Line:
    if journey.run.cancelled:
        return "cancelled"
    if segment.stands and not journey.train.calls[segment.call].stands:
        return "hold"
    return "late" if segment.late_s >= LATE_S else "on-time"


def _summary(journey: Journey) -> str:
    ends = []
    for call, due in ((journey.calls[index], journey.train.calls[index]) for index in (0, -1)):
        late = f" ({format_duration(call.last_time - due.last_time)} late)" if call.last_time > due.last_time else ""
        ends.append(f"{call.station} {short_clock(call.last_time)}{late}")
    return f"{journey.train.id}: {' → '.join(ends)}" + (", cancelled" if journey.run.cancelled else "")
