"""Passengers between stations, as a table with stations down the side and across the top."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from app.formats.report import Notes
from app.formats.text import is_blank
from app.formats.workbook.headings import is_remark, is_total
from app.formats.workbook.sheets import Sheet
from app.formats.workbook.values import Counts
from app.railway.errors import BadInputError


class Head(NamedTuple):
    name: str
    place: str


class Entry(NamedTuple):
    row: Head
    column: Head
    people: float
    place: str


def matrix_entries(sheet: Sheet, header: int, is_station: Callable[[str], bool], notes: Notes) -> Iterator[Entry]:
    """`header` is the index of the row across the top. Blank cells, totals and remarks are skipped."""
    top, names = sheet.rows[header]
    body = [row for row in sheet.rows[header + 1 :] if row[1] != names and not all(map(is_blank, row[1]))]
    corner = min((next(at for at, cell in enumerate(cells) if cell) for _, cells in body), default=0)
    counts = Counts(sheet, (cell for _, cells in body for cell in cells[corner + 1 :]), notes)

    def head(name: str, number: int, column: int) -> Head | None:
        skipped = (is_total(name) or is_remark(name)) and not is_station(name)
        return None if skipped else Head(name, sheet.place(number, column))

    columns = {at: head(name, top, at) for at, name in enumerate(names) if name}
    for number, cells in body:
        if (row := head(cells[corner], number, corner)) is None:
            continue
        for at, cell in enumerate(cells[corner + 1 :], corner + 1):
            if is_blank(cell) or (column := columns.get(at, Head("", ""))) is None:
                continue
            place = sheet.place(number, at)
            try:
                if not (row.name and column.name):
                    raise ValueError("there is a number here, but no station at the head of its row or column")
                if (people := counts.read(cell)) < 0:
                    raise ValueError(f"{cell} passengers is less than none")
            except ValueError as error:
                raise BadInputError(f"{place}: {error}") from None
            yield Entry(row, column, people, place)
