"""Where things go on the sheet: the two scales, and the margins around them."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import accumulate, pairwise

from app.formats.time_distance.scene import Scene
from app.formats.time_distance.svg import text_width

UNITS_PER_MM = 4.7
"""On paper. It makes a train number 6 points high."""
STATION_FONT, LONGEST_STATION_NAME = 12, 190
TITLE_HEIGHT, HOURS_HEIGHT, KM_WIDTH = 52, 34, 46
NARROWEST, WIDEST, TALLEST = 960, 16_000, 6_000
LEAST_ROW_GAP = 22
LINE_SPACING = 18
"""Between trains that follow each other closely; a train number needs this much."""


@dataclass(frozen=True)
class Frame:
    start: int
    end: int
    margin: float
    left: float
    right: float
    rows: list[float]
    width: float
    """Of the whole sheet."""

    @property
    def top(self) -> float:
        """Of the grid, which reaches past the end stations so that trains can stand on both sides of them."""
        return self.rows[0] - 16

    @property
    def bottom(self) -> float:
        return self.rows[-1] + 16

    @property
    def per_minute(self) -> float:
        return (self.right - self.left) * 60 / (self.end - self.start)

    def x(self, time: float) -> float:
        return self.left + (time - self.start) * self.per_minute / 60

    def span(self, start: int, end: int) -> tuple[float, float]:
        """The part of a period that is on the sheet."""
        return self.x(min(max(start, self.start), self.end)), self.x(max(min(end, self.end), self.start))

    def covers(self, time: int) -> bool:
        return self.start <= time <= self.end


def screen_frame(scene: Scene) -> Frame:
    """As large as the traffic needs."""
    minutes = (scene.end - scene.start) / 60
    per_minute = min(max(LINE_SPACING * 60 / _close_headway_s(scene), 2.5), 8)
    width = min(max(minutes * per_minute, NARROWEST), WIDEST)
    sections = scene.case.network.sections_by_ends()
    runs = [sections[ends][0].min_run_s.down / 60 for ends in pairwise(scene.corridor.stations)]
    # Lines near 45 degrees leave the most room between them.
    height = max(min(sum(runs) * width / minutes, 1700), min(130 * len(runs), 480), 1.8 * LEAST_ROW_GAP * len(runs))
    margin = 16
    left, right_margin = _side_margins(scene, margin, both_sides=width > 1600)
    rows = _rows(scene, margin + TITLE_HEIGHT + HOURS_HEIGHT, min(height, TALLEST))
    return Frame(scene.start, scene.end, margin, left, left + width, rows, round(left + width + right_margin))


def page_frame(scene: Scene, width: float, height: float, footer_height: float) -> Frame:
    margin = 9 * UNITS_PER_MM
    left, right_margin = _side_margins(scene, margin, both_sides=False)
    top = margin + TITLE_HEIGHT + HOURS_HEIGHT
    rows = _rows(scene, top, height - top - HOURS_HEIGHT - footer_height - margin)
    return Frame(scene.start, scene.end, margin, left, width - right_margin, rows, width)


def _side_margins(scene: Scene, margin: float, both_sides: bool) -> tuple[float, float]:
    names = min(max(text_width(name, STATION_FONT) for name in scene.corridor.stations), LONGEST_STATION_NAME)
    return margin + max(names, 16) + 10, margin + KM_WIDTH + (names + 10 if both_sides else 0)


def _close_headway_s(scene: Scene) -> float:
    """The gap that a tenth of the following trains are within."""
    entries = defaultdict(list)
    for journey in scene.journeys:
        for stretch in journey.stretches:
            for (index, row), (_, next_row) in pairwise(stretch):
                if scene.start <= (time := journey.calls[index].last_time) <= scene.end:
                    entries[row, next_row].append(time)
    gaps = sorted(later - earlier for times in entries.values() for earlier, later in pairwise(sorted(times)))
    return max(gaps[len(gaps) // 10], 1) if gaps else 3600


def _rows(scene: Scene, top: float, height: float) -> list[float]:
    """Spaced by distance, except that no section is too thin to read."""
    by_ends = scene.case.network.sections_by_ends()
    sections = [by_ends[ends][0] for ends in pairwise(scene.corridor.stations)]
    lengths = [section.length_km for section in sections]
    if not any(lengths):
        lengths = [section.min_run_s.down + 1 for section in sections]
    least = min(LEAST_ROW_GAP, 0.75 * height / len(lengths))
    free_height, free_length = height, sum(lengths)
    for length in sorted(lengths):
        if length * free_height >= least * free_length:
            break
        free_height, free_length = free_height - least, free_length - length
    return list(accumulate((max(least, length / free_length * free_height) for length in lengths), initial=top))
