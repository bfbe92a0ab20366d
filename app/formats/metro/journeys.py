"""An origin-destination table, as a square of stations."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from app.formats.report import Notes
from app.formats.text import folded
from app.formats.workbook.matrix import matrix_entries
from app.formats.workbook.sheets import Sheet
from app.formats.workbook.table import MOST_ROWS_BEFORE_HEADER

_ROWS_ARE_DESTINATIONS = re.compile(r"(exit|destination|to\b|出站|终点|到达|目的)")


def square_header(sheet: Sheet) -> int | None:
    """The index of the row that names across the top the stations that the first column names."""
    down = {folded(cells[0]) for _, cells in sheet.rows if cells[0]}
    for index, (_, cells) in enumerate(sheet.rows[:MOST_ROWS_BEFORE_HEADER]):
        across = {folded(cell) for cell in cells[1:] if cell}
        if len(across & down) >= max(2, len(across) / 2):
            return index
    return None


def read_square(
    sheet: Sheet, header: int, station: Callable[[str, str], str], is_station: Callable[[str], bool], notes: Notes
) -> Iterator[dict[str, Any]]:
    """`station` gives the station that a name at a place means. One that nobody uses need not be known."""
    corners = [folded(cells[0]) for _, cells in sheet.rows[: header + 1]]
    flipped = any(_ROWS_ARE_DESTINATIONS.match(corner) for corner in corners)
    notes.assumed("journeys", f"each row is the station where journeys {'end' if flipped else 'begin'}", sheet.label)
    for entry in matrix_entries(sheet, header, is_station, notes):
        if entry.people:
            ends = station(*entry.row), station(*entry.column)
            yield {"from": ends[flipped], "to": ends[not flipped], "per_hour": entry.people}
