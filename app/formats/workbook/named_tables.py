"""Inputs that are a set of named tables: the sheets of a workbook, or CSV files named after them."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from itertools import zip_longest

from app.formats.report import Notes
from app.formats.sources import Source
from app.formats.text import decode
from app.formats.workbook.headings import is_total, meaning
from app.formats.workbook.sheets import Sheet, delimited_sheet, is_workbook, workbook_sheets
from app.formats.workbook.table import MOST_ROWS_BEFORE_HEADER, Row, Table
from app.railway.errors import BadInputError

_UNIT = re.compile(
    r"[(\[]?(km|mi|m|km/h|min|s|sec|h|hh?:mm(:ss)?|pax(/h)?|kwh/t|%|‰|公里|米|分钟?|秒|人|对|-)?[)\]]?", re.IGNORECASE
)


@dataclass(frozen=True)
class Layout:
    headings: dict[str, str]
    """What people call each column, from `headings.vocabulary`."""
    required: Collection[str]


def sheets_of(sources: Iterable[Source], notes: Notes, encoding: str | None = None) -> list[Sheet]:
    sheets: list[Sheet] = []
    for source in sources:
        if is_workbook(content := source.read()):
            sheets += workbook_sheets(content, source.name, notes)
        else:
            sheets.append(delimited_sheet(source, decode(content, source.name, encoding, notes)))
    return sheets


def by_title(sheets: Iterable[Sheet], titles: dict[str, str], notes: Notes) -> dict[str, Sheet]:
    """`titles` comes from `headings.vocabulary`. Other sheets are reported as dropped."""
    found: dict[str, Sheet] = {}
    for sheet in sheets:
        if (name := meaning(sheet.title, titles)) is None:
            notes.dropped("sheet", f"its name is none of {', '.join(dict.fromkeys(titles.values()))}", sheet.label)
        elif found.setdefault(name, sheet) is not sheet:
            raise BadInputError(f"{sheet.label}: a second table of {name}, after {found[name].label}")
    return found


def open_table(sheet: Sheet, layout: Layout, notes: Notes) -> Table:
    """The header is the first row that has all the required columns."""
    closest: dict[str, int] = {}
    for index, (number, cells) in enumerate(sheet.rows[:MOST_ROWS_BEFORE_HEADER]):
        named = [(name, column) for column, cell in enumerate(cells) if (name := meaning(cell, layout.headings))]
        columns = dict(named)
        if columns.keys() >= set(layout.required):
            if twice := [(name, column) for name, column in named if columns[name] != column]:
                raise BadInputError(f"{sheet.place(number, twice[0][1])}: two columns mean {twice[0][0]}")
            return Table(sheet, index, notes, columns)
        closest = max(closest, columns, key=len)
    missing = [name for name in layout.required if name not in closest]
    raise BadInputError(f"{sheet.label}: no header row has the column {' or '.join(missing)}")


def data_rows(table: Table, layout: Layout) -> list[Row]:
    """Without a row of totals at the foot, or of units under the header. The units join the headings."""
    rows = list(table.rows(layout.headings.values()))
    if rows and _holds_totals(rows[-1]):
        table.notes.dropped("row", "a total", rows.pop().place)
    if rows and not rows[0].cells[0] and all(map(_UNIT.fullmatch, rows[0].cells)):
        units = (unit.strip("()[]-") for unit in rows.pop(0).cells)
        table.header = [
            f"{name} ({unit})" if unit else name for name, unit in zip_longest(table.header, units, fillvalue="")
        ]
    return rows


def _holds_totals(row: Row) -> bool:
    """A station may be called Sum, on a line that has a number for its name."""
    words = [at for at, cell in enumerate(row.cells) if re.search(r"[^\W\d]", cell)]
    if len(words) != 1 or not is_total(row.cells[words[0]]):
        return False
    return not any(row.cells[at] for at in row.table.columns.values() if at < words[0])
