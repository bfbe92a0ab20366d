"""Workbooks and delimited files as plain sheets of tidied text."""

import io
import re
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from app.formats.cells import unguard
from app.formats.delimited import delimited_rows
from app.formats.report import Notes
from app.formats.sources import Source, is_zip, open_zip, read_member
from app.formats.text import clean
from app.railway.clock import format_clock
from app.railway.errors import BadInputError
from app.railway.limits import MAX_CALLS

MAX_CELLS = 10_000_000
MAX_ROWS = 2 * MAX_CALLS

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c [^<>]*?\br=["']([A-Z]{1,3})(\d{1,10})["'][^<>/]*>""")
_FIRST_REAL_YEAR = 1905


@dataclass
class Sheet:
    title: str
    """A worksheet's name, or a file's without its ending."""
    label: str
    row_word: str
    rows: list[tuple[int, list[str]]]
    """Those that are not empty, each with its number and without its trailing empty cells."""
    transposed: bool = False
    first_column: int = 0

    def place(self, number: int, column: int | None = None) -> str:
        if self.transposed:
            row = "" if column is None else f", {self.row_word} {self.first_column + column + 1}"
            return f"{self.label}{row}, column {column_name(number - 1)}"
        letters = "" if column is None else f", column {column_name(self.first_column + column)}"
        return f"{self.label}, {self.row_word} {number}{letters}"


def column_name(index: int) -> str:
    return (column_name(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def is_workbook(content: bytes) -> bool:
    return is_zip(content) or content.startswith(_OLD_EXCEL)


def delimited_sheet(source: Source, text: str) -> Sheet:
    sheet, cells = Sheet(source.path.stem, source.name, "line", []), 0
    for number, row in delimited_rows(text, source.name):
        _append(sheet, number, [clean(unguard(cell) if cell[:1] == "'" else cell) for cell in row])
        _require_small(sheet.label, len(sheet.rows), cells := cells + len(row))
    return sheet


def workbook_sheets(content: bytes, name: str, notes: Notes) -> list[Sheet]:
    if is_zip(content):
        _refuse_far_cells(content, name)
    sheets = []
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for found in book.sheets_metadata:
            sheet = Sheet(found.name, f"{name}, sheet {found.name}", "row", [])
            if found.visible != SheetVisibleEnum.Visible:
                notes.dropped("sheet", "the sheet is hidden", sheet.label)
                continue
            cells = book.get_sheet_by_name(found.name)
            height, width = (index + 1 for index in cells.end or (-1, -1))
            _require_small(sheet.label, 0, height * width)
            for number, row in enumerate(cells.to_python(skip_empty_area=False), 1):
                _append(sheet, number, [_cell_text(cell) for cell in row])
            _require_small(sheet.label, len(sheet.rows), 0)
            sheets.append(sheet)
    except (BadInputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the reader's Rust code is not an Exception.
        raise BadInputError(f"cannot be read as a workbook: {error}", name) from None
    return sheets


def _append(sheet: Sheet, number: int, cells: list[str]) -> None:
    while cells and not cells[-1]:
        cells.pop()
    if cells:
        sheet.rows.append((number, cells))


def _require_small(label: str, rows: int, cells: int) -> None:
    if rows > MAX_ROWS or cells > MAX_CELLS:
        raise BadInputError(f"{label}: spans more than the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells")


def _refuse_far_cells(content: bytes, name: str) -> None:
    """The reader allocates the whole rectangle that a sheet's cells span, and aborts the process if it cannot."""
    archive = open_zip(content, name)
    for member in archive.infolist():
        if "sheet" in member.filename.lower() and member.filename.lower().endswith(".xml"):
            columns, last_row = set(), 0
            for cell in _FILLED_CELL.finditer(read_member(archive, member, name)):
                columns.add(cell[1])
                last_row = max(last_row, int(cell[2]))
            widths = (sum((letter - 64) * 26**power for power, letter in enumerate(found[::-1])) for found in columns)
            _require_small(f"{name}, {member.filename}", 0, max(widths, default=0) * last_row)


def _cell_text(cell: object) -> str:
    if isinstance(cell, str):
        return clean(cell)
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e15 else repr(cell)
    if isinstance(cell, timedelta):
        return format_clock(round(cell.total_seconds()))
    if isinstance(cell, time):
        return format_clock(round(cell.hour * 3600 + cell.minute * 60 + cell.second + cell.microsecond / 1e6))
    if isinstance(cell, date):
        clock = cell.time() if isinstance(cell, datetime) else time()
        if cell.year < _FIRST_REAL_YEAR:  # A time past 24:00 is kept as a time on one of the calendar's first days.
            days = cell.toordinal() - date(1899, 12, 31).toordinal() if cell.year < 1904 else cell.day - 1
            hours, rest = _cell_text(clock).split(":", 1)
            return f"{24 * max(0, days) + int(hours):02}:{rest}"
        return f"{cell:%Y-%m-%d}" + (f" {_cell_text(clock)}" if isinstance(cell, datetime) else "")
    return str(cell)
