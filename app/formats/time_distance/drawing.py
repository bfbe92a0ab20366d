"""Puts the diagram together, from the bottom layer to the top."""

from collections.abc import Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element, tostring

from app.formats.plain_text import counted
from app.formats.time_distance import captions
from app.formats.time_distance.frame import UNITS_PER_MM, Frame, page_frame, screen_frame
from app.formats.time_distance.grid import draw_grid, repeat_station_names
from app.formats.time_distance.labels import draw_minute_digits, draw_numbers
from app.formats.time_distance.paths import Paths
from app.formats.time_distance.room import Room
from app.formats.time_distance.scene import Scene
from app.formats.time_distance.svg import add, number
from app.formats.time_distance.symbols import INK, Pen, define_patterns
from app.formats.time_distance.trains import Trains
from app.formats.time_distance.trouble import Trouble
from app.railway.case import Case
from app.railway.checker import Conflict
from app.railway.errors import BadInputError
from app.railway.plan import Plan

PAPERS_MM = {"a4": (297, 210), "a3": (420, 297), "letter": (279.4, 215.9)}
FONTS = "Arial, Helvetica, 'Liberation Sans', 'PingFang SC', 'Microsoft YaHei', 'Noto Sans CJK SC', sans-serif"


@dataclass(frozen=True)
class Diagram:
    svg: str
    stations: list[str]
    """The corridor, from top to bottom."""
    start: int
    end: int
    trains: int
    """How many run within the corridor and the window, by the plan or by the timetable."""
    unnumbered: int
    """How many trains had no room for their number, apart from those that only clip an edge."""
    conflicts: list[Conflict]
    """All of them, in the diagram or outside it."""


def draw_diagram(
    case: Case,
    plan: Plan | None = None,
    *,
    via: Sequence[str] = (),
    start: int | None = None,
    end: int | None = None,
    paper: str | None = None,
    plan_name: str | None = None,
) -> Diagram:
    """With no plan, draws what trains are running to. With no paper, the sheet is as large as the traffic needs."""
    if paper is not None and paper not in PAPERS_MM:
        raise BadInputError(f"paper: unknown size {paper}; there are {', '.join(PAPERS_MM)}")
    scene = Scene(case, plan, via, start, end, one_page=paper is not None)
    notes, pen = captions.notes_on(scene), Pen()
    if paper:
        width, height = (mm * UNITS_PER_MM for mm in PAPERS_MM[paper])
        frame = page_frame(scene, width, height, captions.most_footer_height(notes, width - 100))
    else:
        frame = screen_frame(scene)
    sheet = Element("svg", {"xmlns": "http://www.w3.org/2000/svg", "role": "img", "font-family": FONTS, "fill": INK})
    add(sheet, "title", f"Time-distance diagram: {captions.title_of(scene)}")
    define_patterns(sheet)
    add(sheet, "rect", width="100%", height="100%", fill="#fff")
    captions.draw_title(sheet, scene, frame, plan_name)
    unnumbered, has_digits = _draw_plot(sheet, scene, frame, pen)
    remarks = ["A small digit is the last of the minute at which a train arrives, leaves or passes."] * has_digits
    if unnumbered:
        remarks.append(f"No room for the number of {counted(unnumbered, 'train')}.")
    bottom = captions.draw_footer(sheet, frame, pen, notes + [captions.Note(" ".join(remarks))] * bool(remarks))
    if paper:
        size = [f"{mm}mm" for mm in PAPERS_MM[paper]]
        add(sheet, "style", f"@page {{ size: {' '.join(size)}; margin: 0 }}")
    else:
        height = round(bottom + frame.margin)
        size = [number(frame.width), number(height)]
    sheet.attrib |= {"width": size[0], "height": size[1], "viewBox": f"0 0 {number(frame.width)} {number(height)}"}
    svg = (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        + tostring(sheet, encoding="unicode").replace("><g ", ">\n<g ")
        + "\n"
    )
    shown = scene.corridor.stations, scene.start, scene.end, len(scene.journeys)
    return Diagram(svg, *shown, unnumbered, scene.verdict.conflicts)


def _draw_plot(sheet: Element, scene: Scene, frame: Frame, pen: Pen) -> tuple[int, bool]:
    """Gives how many trains have no number, and whether there are minute digits."""
    room, paths = Room(frame), Paths(scene, frame)
    trains, trouble = Trains(scene, frame, paths, pen, room), Trouble(scene, frame, paths, pen, room)
    draw_grid(sheet, scene, frame, pen)
    trouble.draw_conflicts(sheet)
    trouble.draw_disruptions(sheet)
    trains.draw_timetable(sheet)
    trains.draw_lines(sheet)
    # Labels claim room in the order of their importance.
    trouble.draw_labels(sheet)
    repeat_station_names(sheet, scene, frame, room)
    unnumbered = draw_numbers(sheet, trains.lines, frame, room)
    return unnumbered, draw_minute_digits(sheet, trains.lines, frame, paths, room)
