"""The diagram's signs, for the plot and its legend alike. Each differs in shape or weight as well as in colour."""

from typing import Literal
from xml.etree.ElementTree import Element

from app.formats.time_distance.svg import Value, add, number

INK, MUTED, FAINT = "#1c2430", "#566070", "#a9b1bc"
DOWN, UP = "#1653b5", "#0a7550"
RED, AMBER, VIOLET = "#b91c1c", "#935500", "#7c22c4"

Line = Literal["on-time", "late", "hold", "timetable", "cancelled", "conflict", "single-track"]
Area = Literal["past", "blockage", "one-way-blockage", "speed-restriction", "track-closure"]
Mark = Literal["end", "opposite-track", "other-unit", "delay"]

LINES: dict[Line, dict[str, Value]] = {
    "on-time": {"stroke_width": 0.9},
    "late": {"stroke_width": 1.9},
    "hold": {"stroke_width": 3.6, "stroke": VIOLET},
    "timetable": {"stroke_width": 0.7, "stroke": FAINT},
    "cancelled": {"stroke_width": 1.2, "stroke": RED, "stroke_dasharray": "5 4"},
    "single-track": {"stroke_width": 4, "stroke": MUTED, "stroke_dasharray": "1.5 1.5"},
    "conflict": {"stroke_width": 8, "stroke": "#ffd43b", "stroke_linecap": "round"},
}
AREAS: dict[Area, dict[str, Value]] = {
    "past": {"fill": "#eceef1"},
    "blockage": {"fill": "url(#railmend-crossed)", "stroke": RED, "stroke_width": 1.4},
    "one-way-blockage": {"fill": "url(#railmend-hatched)", "stroke": RED, "stroke_width": 1.4},
    "speed-restriction": {"fill": "url(#railmend-dotted)", "stroke": AMBER, "stroke_dasharray": "4 2"},
    "track-closure": {"fill": "url(#railmend-barred)", "stroke": RED},
}
_MARKS: dict[Mark, tuple[str, dict[str, Value]]] = {
    "end": ("m-2 -2h4v4h-4z", {"fill": "currentColor"}),
    "opposite-track": ("m-4 0a4 4 0 1 0 8 0a4 4 0 1 0 -8 0", {"fill": "#fff", "stroke": VIOLET, "stroke_width": 1.7}),
    "other-unit": ("m0 -5l5 5l-5 5l-5 -5z", {"fill": "#f59e0b", "stroke": INK, "stroke_width": 0.9}),
    "delay": ("m0 -5l9 5l-9 5z", {"fill": RED}),
}
_PATTERNS: dict[str, tuple[int, str, dict[str, Value]]] = {
    "crossed": (10, "M0 0L10 10M10 0L0 10", {"stroke": "#e08585", "stroke_width": 0.55}),
    "hatched": (10, "M0 5H10", {"stroke": "#e59a9a", "stroke_width": 1.2}),
    "dotted": (7, "M2.5 2.5h1.6v1.6h-1.6z", {"fill": "#d99a2b"}),
    "barred": (4, "M2 0V4", {"stroke": "#d96b6b", "stroke_width": 1}),
}

MEANINGS: dict[Line | Area | Mark, str] = {
    "on-time": "On time",
    "late": "Late (+ minutes)",
    "timetable": "Timetabled path",
    "cancelled": "Cancelled",
    "hold": "Holding stop",
    "opposite-track": "Opposite track",
    "other-unit": "Other unit or spare",
    "end": "Starts or ends",
    "blockage": "Blocked",
    "one-way-blockage": "Blocked one way",
    "speed-restriction": "Speed restriction",
    "track-closure": "Track closed",
    "delay": "Reported delay",
    "conflict": "Conflict",
    "past": "Past",
    "single-track": "Single track (left edge)",
}


class Pen:
    """Draws the signs, and remembers which, so that the legend explains those and no others."""

    def __init__(self) -> None:
        self.used: set[str] = set()

    def line(self, parent: Element, kind: Line, data: str) -> None:
        if data:
            self.used.add(kind)
            add(parent, "path", class_=kind, d=data, fill="none", **({"stroke": "currentColor"} | LINES[kind]))

    def area(self, parent: Element, kind: Area, left: float, top: float, right: float, bottom: float) -> None:
        self.used.add(kind)
        add(parent, "rect", class_=kind, x=left, y=top, width=max(right - left, 1), height=bottom - top, **AREAS[kind])

    def mark(self, parent: Element, kind: Mark, x: float, y: float) -> None:
        self.used.add(kind)
        shape, style = _MARKS[kind]
        add(parent, "path", class_=kind, d=f"M{number(x)} {number(y)}{shape}", **style)

    def sample(self, parent: Element, kind: Line | Area | Mark, x: float, y: float) -> None:
        """24 units wide, for the legend."""
        if kind in LINES:
            self.line(parent, kind, f"M{number(x + 2)} {number(y)}h20")
        elif kind in AREAS:
            self.area(parent, kind, x, y - 6, x + 24, y + 6)
        elif kind in _MARKS:
            self.mark(parent, kind, x + 14, y)


def define_patterns(sheet: Element) -> None:
    definitions = add(sheet, "defs")
    for name, (size, data, style) in _PATTERNS.items():
        pattern = add(definitions, "pattern", id=f"railmend-{name}", width=size, height=size)
        pattern.set("patternUnits", "userSpaceOnUse")
        if name == "hatched":
            pattern.set("patternTransform", "rotate(20)")  # Flatter than any train, so not to be taken for one.
        add(pattern, "path", d=data, **style)
