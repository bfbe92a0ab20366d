"""Inputs that are a set of named tables: the sheets of a workbook, or CSV files named after them."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from app.formats.report import Notes
from app.formats.sources import Source
from app.formats.text import decode
from app.formats.workbook.headings import meaning
from app.formats.workbook.sheets import Sheet, delimited_sheet, is_workbook, workbook_sheets
from app.formats.workbook.table import MOST_ROWS_BEFORE_HEADER, Table
from app.railway.errors import BadInputError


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
