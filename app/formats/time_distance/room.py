"""Finds room for labels, on a coarse picture of what has been drawn."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from app.formats.time_distance.frame import Frame

CELL = 2
MOST_PLACES_TRIED = 60
Numbers = NDArray[np.float64]
Point = tuple[float, float]


@dataclass(frozen=True)
class Place:
    x: float
    y: float
    degrees: float
    segment: int
    """Which segment of the line the middle of the label is on."""


class Room:
    def __init__(self, frame: Frame) -> None:
        shape = int(frame.bottom) // CELL + 3, int(frame.right) // CELL + 3
        self._ink = np.zeros(shape, dtype=np.bool_)
        self._taken = np.ones(shape, dtype=np.bool_)
        self._taken[self._box(frame.left + 1, frame.top, frame.right - 1, frame.bottom)] = False

    @staticmethod
    def _box(left: float, top: float, right: float, bottom: float) -> tuple[slice, slice]:
        rows = slice(max(0, int(top // CELL)), max(0, int(bottom // CELL) + 1))
        return rows, slice(max(0, int(left // CELL)), max(0, int(right // CELL) + 1))

    def _cells(self, xs: Numbers, ys: Numbers) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Whatever is off the picture lands on its border, which is taken."""
        rows, columns = self._ink.shape
        return np.clip(ys / CELL, 0, rows - 1).astype(np.intp), np.clip(xs / CELL, 0, columns - 1).astype(np.intp)

    def note_line(self, points: Sequence[Point]) -> None:
        xs, ys, distances = _measured(points)
        steps = np.arange(0, distances[-1], CELL / 2)
        self._ink[self._cells(np.interp(steps, distances, xs), np.interp(steps, distances, ys))] = True

    def take(self, left: float, top: float, right: float, bottom: float) -> None:
        self._taken[self._box(left, top, right, bottom)] = True

    def claim(self, x: float, y: float, width: float, height: float, *, over_lines: bool = False) -> bool:
        """Takes the upright box centred here, if it is free."""
        box = self._box(x - width / 2, y - height / 2, x + width / 2, y + height / 2)
        if not self._taken[box].size or self._taken[box].any() or (not over_lines and self._ink[box].any()):
            return False
        self._taken[box] = True
        return True

    def claim_along(
        self, points: Sequence[Point], part: tuple[float, float], width: float, height: float, most_lines: float
    ) -> Place | None:
        """Takes the straight piece of a line where a label hides the least.

        `part` gives the shares of the line's length between which to look. `most_lines` is how much ink the label
        may hide, in lines of its own length.
        """
        xs, ys, distances = _measured(points)
        first = max(part[0] * distances[-1], width / 2 + 5)
        last = min(part[1] * distances[-1], distances[-1] - width / 2 - 5)
        if last < first:
            return None
        middles = np.linspace(first, last, min(MOST_PLACES_TRIED, int((last - first) / 4) + 1))
        probes = middles[:, None] + np.linspace(-width / 2, width / 2, 5)
        px, py = np.interp(probes, distances, xs), np.interp(probes, distances, ys)
        x, y = px.mean(axis=1, keepdims=True), py.mean(axis=1, keepdims=True)
        angle = np.arctan2(py[:, -1:] - py[:, :1], np.abs(px[:, -1:] - px[:, :1]))
        cos, sin = np.cos(angle), np.sin(angle)
        bend = np.abs((py - y) * cos - (px - x) * sin).max(axis=1)
        along, across = (
            grid.ravel()
            for grid in np.meshgrid(
                np.arange(-width / 2 - 1, width / 2 + 2, 1.4), np.arange(-height, height + 1, 2.8) / 2
            )
        )
        rows, columns = self._cells(x + along * cos - across * sin, y + along * sin + across * cos)
        hidden = self._ink[rows, columns].mean(axis=1) * height / CELL
        possible = (bend <= 2) & (hidden <= most_lines) & ~self._taken[rows, columns].any(axis=1)
        if not possible.any():
            return None
        segments = np.searchsorted(distances, middles) - 1
        hides_a_stop = (np.diff(ys)[segments] == 0) & (np.diff(distances)[segments] < 2 * width)
        # Among equals, the earliest place is where the eye looks.
        penalty = hidden + bend / 4 + 2 * hides_a_stop + np.linspace(0, 0.25, len(middles))
        best = int(np.where(possible, penalty, np.inf).argmin())
        self._taken[rows[best], columns[best]] = True
        return Place(float(x[best, 0]), float(y[best, 0]), float(np.degrees(angle[best, 0])), int(segments[best]))


def _measured(points: Sequence[Point]) -> tuple[Numbers, Numbers, Numbers]:
    """The points' coordinates, and how far along the line each is."""
    xs, ys = np.array(points, dtype=np.float64).T
    return xs, ys, np.concatenate(([0.0], np.cumsum(np.hypot(np.diff(xs), np.diff(ys)))))
