"""The paper under the trains: the past, the time grid, and the station lines."""

from itertools import pairwise, product
from xml.etree.ElementTree import Element

from app.formats.time_distance.frame import KM_WIDTH, LONGEST_STATION_NAME, STATION_FONT, Frame
from app.formats.time_distance.room import Room
from app.formats.time_distance.scene import Scene
from app.formats.time_distance.svg import add, group, path_data, shortened, text_width
from app.formats.time_distance.symbols import INK, MUTED, Pen
from app.railway.clock import short_clock

LEAST_GRID_GAP, LEAST_CLOCK_GAP = 7, 64
STEPS_S = (600, 1800, 3600, 7200, 6 * 3600, 24 * 3600, 240 * 3600)
NAMES_REPEAT_EVERY = 1500
"""About a screen's width, so that names are in sight wherever a wide diagram is scrolled to."""


def _ticks(frame: Frame, least_gap: float) -> range:
    step = next(step for step in STEPS_S if step / 60 * frame.per_minute >= least_gap)
    return range(-(-frame.start // step) * step, frame.end + 1, step)


def draw_grid(sheet: Element, scene: Scene, frame: Frame, pen: Pen) -> None:
    grid, now = group(sheet, "grid"), scene.case.incident.now
    if now > frame.start:
        pen.area(grid, "past", frame.left, frame.top, frame.span(frame.start, now)[1], frame.bottom)
    lines: dict[str, list[tuple[float, float, float, float]]] = {"ten-minutes": [], "half-hours": [], "hours": []}
    for time in _ticks(frame, LEAST_GRID_GAP):
        kind = "ten-minutes" if time % 1800 else "half-hours" if time % 3600 else "hours"
        lines[kind].append((frame.x(time), frame.top, frame.x(time), frame.bottom))
    lines["stations"] = [(frame.left, y, frame.right, y) for y in frame.rows]
    for kind, colour, width, dashes in (
        ("ten-minutes", "#dde1e6", 0.6, "none"),
        ("half-hours", "#b4bcc6", 0.7, "5 4"),
        ("hours", "#a0a9b5", 1.3, "none"),
        ("stations", "#a0a9b5", 0.7, "none"),
    ):
        if data := path_data(lines[kind]):
            add(grid, "path", class_=kind, d=data, stroke=colour, stroke_width=width, stroke_dasharray=dashes)
    sections = scene.case.network.sections_by_ends()
    single = [
        (frame.left - 3, upper, frame.left - 3, lower)
        for ends, (upper, lower) in zip(pairwise(scene.corridor.stations), pairwise(frame.rows), strict=True)
        if sections[ends][0].tracks == 1
    ]
    pen.line(grid, "single-track", path_data(single))
    _clock(grid, frame, now)
    _stations(grid, scene, frame)


def _clock(grid: Element, frame: Frame, now: int) -> None:
    labels = group(grid, "clock", text_anchor="middle", font_size=11)
    for time in _ticks(frame, LEAST_CLOCK_GAP) or (frame.start, frame.end):
        weight, colour = ("normal", MUTED) if time % 3600 else ("bold", INK)
        for y in (frame.top - 5, frame.bottom + 14):
            add(labels, "text", short_clock(time), x=frame.x(time), y=y, font_weight=weight, fill=colour)
    if now and frame.covers(now):
        marker, x = group(labels, "now"), frame.x(now)
        add(marker, "path", d=path_data([(x, frame.top, x, frame.bottom)]), stroke=INK, stroke_width=1.2)
        add(marker, "text", "▼ now", x=x - 4.5, y=frame.top - 17, text_anchor="start", font_size=10)


def _legible_rows(frame: Frame) -> list[int]:
    """All of them, unless the corridor has more stations than the sheet has lines; the two ends in any case."""
    rows = [0]
    for row, y in enumerate(frame.rows[1:-1], start=1):
        if min(y - frame.rows[rows[-1]], frame.rows[-1] - y) >= STATION_FONT:
            rows.append(row)
    return [*rows, len(frame.rows) - 1]


def _stations(grid: Element, scene: Scene, frame: Frame) -> None:
    names, stations = scene.corridor.stations, scene.case.network.stations_by_id()
    labels = group(grid, "station-names", font_size=STATION_FONT)
    both_sides = frame.width - frame.right - frame.margin > KM_WIDTH + 5
    for row in _legible_rows(frame):
        name, y = shortened(names[row], STATION_FONT, LONGEST_STATION_NAME), frame.rows[row] + 4
        label = group(labels, "station", names[row] if name != names[row] else None)
        add(label, "text", name, x=frame.left - 8, y=y, text_anchor="end")
        if (km := stations[names[row]].km) is not None:
            text = shortened(f"{km:.1f}", 10, KM_WIDTH - 8)
            add(label, "text", text, x=frame.right + KM_WIDTH - 4, y=y, text_anchor="end", font_size=10, fill=MUTED)
        if both_sides:
            add(label, "text", name, x=frame.right + KM_WIDTH + 6, y=y)
    if any(stations[name].km is not None for name in names):
        add(
            labels,
            "text",
            "km",
            x=frame.right + KM_WIDTH - 4,
            y=frame.top + 6,
            text_anchor="end",
            font_size=10,
            fill=MUTED,
        )


def repeat_station_names(sheet: Element, scene: Scene, frame: Frame, room: Room) -> None:
    """Each sits on its station's line, where it hides no train if there is such a place nearby."""
    labels = group(sheet, "station-reminders", font_size=10, text_anchor="middle")
    for column in range(
        int(frame.left) + NAMES_REPEAT_EVERY, int(frame.right) - NAMES_REPEAT_EVERY // 2, NAMES_REPEAT_EVERY
    ):
        nearby = sorted(range(column - 90, column + 90, 6), key=lambda x: abs(x - column))
        for row in _legible_rows(frame):
            name, y = shortened(scene.corridor.stations[row], 10, 120), frame.rows[row]
            width = text_width(name, 10) + 6
            for over_lines, x in product((False, True), nearby):
                if room.claim(x, y, width, 12, over_lines=over_lines):
                    add(
                        labels,
                        "rect",
                        x=x - width / 2,
                        y=y - 6,
                        width=width,
                        height=12,
                        rx=2,
                        fill="#e3e7ec",
                        opacity=0.9,
                    )
                    add(labels, "text", name, x=x, y=y + 3.7)
                    break
