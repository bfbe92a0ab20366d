"""An origin-destination table, as a square of stations."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from app.formats.metro.cells import require_clear_points
from app.formats.report import Notes
from app.formats.text import folded, is_blank
from app.formats.workbook.sheets import Sheet
from app.formats.workbook.table import MOST_ROWS_BEFORE_HEADER
from app.formats.workbook.values import read_number
from app.railway.errors import BadInputError

_TOTALS = re.compile(r"(grand )?totals?|sum|all|entries|exits|合计|总计|小计")
_ROWS_ARE_DESTINATIONS = re.compile(r"(exit|destination|to\b|出站|终点|到达|目的)")
_GROUPED = re.compile(r"[1-9]\d{0,2}(,\d{3})+")


def square_header(sheet: Sheet) -> int | None:
    """The index of the row that names across the top the stations that the first column names."""
    down = {folded(cells[0]) for _, cells in sheet.rows if cells[0]}
    for index, (_, cells) in enumerate(sheet.rows[:MOST_ROWS_BEFORE_HEADER]):
        across = {folded(cell) for cell in cells[1:] if cell}
        if len(across & down) >= max(2, len(across) / 2):
            return index
    return None


def read_square(
    sheet: Sheet, header: int, station: Callable[[str, str], str], notes: Notes
) -> Iterator[dict[str, Any]]:
    """`station` gives the station that a name at a place means."""
    (top, names), body = sheet.rows[header], sheet.rows[header + 1 :]
    corners = [folded(cells[0]) for _, cells in sheet.rows[: header + 1]]
    flipped = any(_ROWS_ARE_DESTINATIONS.match(corner) for corner in corners)
    notes.assumed("journeys", f"each row is the station where journeys {'end' if flipped else 'begin'}", sheet.label)
    require_clear_points(sheet, ((n, at, cell) for n, cells in body for at, cell in enumerate(cells) if at))
    # Commas group digits if they are all placed so, and no number has a decimal comma.
    commas = [cell for _, cells in body for cell in cells[1:] if "," in cell]
    if grouped := bool(commas) and all(_GROUPED.fullmatch(cell) for cell in commas):
        notes.assumed("number", f"the comma in {commas[0]} separates thousands", sheet.label)
    for number, cells in body:
        if cells == names or _TOTALS.fullmatch(folded(cells[0])):
            continue
        for column, cell in enumerate(cells[1:], 1):
            name = names[column] if column < len(names) else ""
            if is_blank(cell) or _TOTALS.fullmatch(folded(name)):
                continue
            try:
                if (people := read_number(cell.replace(",", "") if grouped else cell)) < 0:
                    raise ValueError(f"{cell} passengers is less than none")
                if not name or not cells[0]:
                    raise ValueError("its row or its column names no station")
            except ValueError as error:
                raise BadInputError(f"{sheet.place(number, column)}: {error}") from None
            if people:
                ends = station(cells[0], sheet.place(number, 0)), station(name, sheet.place(top, column))
                yield {"from": ends[flipped], "to": ends[not flipped], "per_hour": people}
