"""What is wrong: the disruptions and the conflicts. Their shapes go under the trains, and their labels above."""

from dataclasses import dataclass
from xml.etree.ElementTree import Element

from app.formats.time_distance.corridor import place_of
from app.formats.time_distance.frame import Frame
from app.formats.time_distance.paths import Paths
from app.formats.time_distance.room import Room
from app.formats.time_distance.scene import Scene
from app.formats.time_distance.svg import add, group, path_data, shortened, text_width
from app.formats.time_distance.symbols import AMBER, INK, RED, Area, Pen
from app.railway.checker import Conflict
from app.railway.clock import format_duration, short_clock
from app.railway.incident import Blockage, Delay, SpeedRestriction, TrackClosure

LABEL_FONT = 11
MOST_CONFLICTS_DRAWN = 2000
MOST_CONFLICTS_LISTED = 8


@dataclass(frozen=True)
class _Label:
    wordings: list[str]
    """The first that finds room is written."""
    colour: str
    left: float
    right: float
    heights: list[float]


def span_of(conflict: Conflict) -> tuple[int, int]:
    """A conflict about a train as a whole lasts its whole run, but has its place at the start."""
    whole_train = len(conflict.stations) == 1 and conflict.track is None
    return conflict.start, conflict.start if whole_train else conflict.end


def shown_conflicts(scene: Scene) -> list[Conflict]:
    return [conflict for conflict in scene.verdict.conflicts if scene.shows(conflict.stations, *span_of(conflict))]


class Trouble:
    def __init__(self, scene: Scene, frame: Frame, paths: Paths, pen: Pen, room: Room) -> None:
        self._scene, self._frame, self._paths, self._pen, self._room = scene, frame, paths, pen, room
        self._sections = scene.case.network.sections_by_ends()
        self._journeys = {journey.train.id: journey for journey in scene.journeys}
        self._labels: list[_Label] = []
        self._badges: list[tuple[float, float, float, float]] = []

    def draw_disruptions(self, sheet: Element) -> None:
        layer, scene = group(sheet, "disruptions"), self._scene
        for disruption in scene.disruptions:
            for period in scene.periods(disruption):
                if scene.shows(place_of(disruption), *period):
                    shape = group(layer, "disruption", disruption.describe())
                    if isinstance(disruption, Blockage | SpeedRestriction):
                        self._on_section(shape, disruption)
                    else:
                        for row in scene.corridor.rows[disruption.station]:
                            self._at_station(shape, disruption, period, self._frame.rows[row])

    def _on_section(self, shape: Element, disruption: Blockage | SpeedRestriction) -> None:
        upper_row = min(self._scene.corridor.legs[disruption.section])
        upper, lower = self._scene.corridor.stations[upper_row : upper_row + 2]
        ways = (("▼", (upper, lower)), ("▲", (lower, upper)))
        arrows = [arrow for arrow, ends in ways if disruption.affects(*self._sections[ends])]
        arrow = f" {arrows[0]}" if len(arrows) == 1 else ""
        kind: Area = "one-way-blockage" if arrow else "blockage"
        text, colour = f"Blocked{arrow}", RED
        if isinstance(disruption, SpeedRestriction):
            kind, text, colour = "speed-restriction", f"{disruption.speed_kmh:g} km/h{arrow}", AMBER
        left, right = self._frame.span(disruption.start, disruption.end)
        top, bottom = self._paths.between_stations(upper_row)
        self._pen.area(shape, kind, left, top, right, bottom)
        wordings = [f"{text} {short_clock(disruption.start)}–{short_clock(disruption.end)}", text]
        if text_width(wordings[0], LABEL_FONT) + 10 > right - left:
            del wordings[0]
        middle = (top + bottom) / 2
        self._labels.append(_Label(wordings, colour, left, right, [middle, middle - 17, middle + 17]))

    def _at_station(self, shape: Element, disruption: TrackClosure | Delay, period: tuple[int, int], y: float) -> None:
        left, right = self._frame.span(*period)
        if isinstance(disruption, TrackClosure):
            self._pen.area(shape, "track-closure", left, y - 4, right, y + 4)
            wordings = [f"Track {shortened(disruption.track, LABEL_FONT, 80)} closed"]
        else:
            data = path_data([(left, y, right, y), (right, y - 5, right, y + 5)])
            add(shape, "path", d=data, stroke=RED, stroke_width=1.6, stroke_dasharray="2 1.5")
            self._pen.mark(shape, "delay", left, y)
            delay = format_duration(disruption.delay_s)
            wordings = [f"{shortened(disruption.train, LABEL_FONT, 110)} +{delay}", f"+{delay}"]
        self._room.take(left, y - 3, right, y + 3)
        self._labels.append(_Label(wordings, RED, left, right, [y - 14, y + 14]))

    def draw_conflicts(self, sheet: Element) -> None:
        layer = group(sheet, "conflicts")
        for conflict in shown_conflicts(self._scene)[:MOST_CONFLICTS_DRAWN]:
            lines = self._offending_runs(conflict) if len(conflict.stations) == 2 else []
            if not lines:
                left, right = self._frame.span(*span_of(conflict))
                rows = self._scene.corridor.rows[conflict.stations[0]]
                lines = [(left - 3, self._frame.rows[row], right + 3, self._frame.rows[row]) for row in rows]
            self._pen.line(group(layer, "broken-rule", str(conflict)), "conflict", path_data(lines))
            self._badges.append(lines[0])

    def _offending_runs(self, conflict: Conflict) -> list[tuple[float, float, float, float]]:
        return [
            segment.ends
            for name in conflict.trains
            if (journey := self._journeys.get(name))
            for segment in self._paths.planned(journey)
            if not segment.stands
            and {call.station for call in journey.calls[segment.call - 1 : segment.call + 1]} == set(conflict.stations)
            and conflict.start <= journey.calls[segment.call].first_time <= conflict.end
        ]

    def draw_labels(self, sheet: Element) -> None:
        layer = group(sheet, "trouble-labels", font_size=LABEL_FONT, font_weight="bold", text_anchor="middle")
        for position, (x1, y1, x2, y2) in enumerate(self._badges[:MOST_CONFLICTS_LISTED], start=1):
            places = [(x1 + (x2 - x1) * share, y1 + (y2 - y1) * share) for share in (0.5, 0.2, 0.8)]
            places += [((x1 + x2) / 2 + dx, (y1 + y2) / 2 + dy) for dx in (0, 15, -15) for dy in (-15, 15, 0)]
            if found := next((place for place in places if self._room.claim(*place, 12, 12, over_lines=True)), None):
                draw_badge(layer, position, *found)
        for label in self._labels:
            self._write(layer, label)

    def _write(self, layer: Element, label: _Label) -> None:
        for over_lines in (False, True):
            for text in label.wordings:
                width = text_width(text, LABEL_FONT) + 10
                least, most = self._frame.left + width / 2 + 3, self._frame.right - width / 2 - 3
                slack = max(0, label.right - label.left - width)
                for y in label.heights:
                    for share in (0, -0.15, 0.15, -0.3, 0.3, -0.48, 0.48):
                        x = min(max((label.left + label.right) / 2 + share * slack, least), most)
                        if self._room.claim(x, y, width, 13, over_lines=over_lines):
                            add(layer, "rect", x=x - width / 2, y=y - 7, width=width, height=14, rx=3, fill="#fff")
                            add(layer, "text", text, x=x, y=y + 4, fill=label.colour)
                            return


def draw_badge(parent: Element, position: int, x: float, y: float) -> None:
    """The number that ties a conflict in the plot to its line in the notes."""
    badge = group(parent, "badge", font_size=9, font_weight="bold", text_anchor="middle")
    add(badge, "circle", cx=x, cy=y, r=6.5, fill=INK)
    add(badge, "text", str(position), x=x, y=y + 3.2, fill="#fff")
