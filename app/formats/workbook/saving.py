"""Rows of values as the sheets of an XLSX file."""

import io
from collections.abc import Mapping
from typing import Any
from unicodedata import east_asian_width

from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from app.formats.cells import sheet_row

Rows = list[list[Any]]


def workbook_bytes(sheets: Mapping[str, Rows]) -> bytes:
    """The first row of each sheet is its header."""
    book = Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for number, column in enumerate(zip(*rows[:200], strict=True), 1):
            sheet.column_dimensions[get_column_letter(number)].width = min(110, max(map(_width, column)) + 3)
        header = sheet_row(sheet, rows[0])
        for cell in header:
            cell.font = Font(bold=True)
        sheet.append(header)
        for row in rows[1:]:
            sheet.append(sheet_row(sheet, row))
    written = io.BytesIO()
    book.save(written)
    return written.getvalue()


def _width(value: object) -> int:
    return sum(2 if east_asian_width(character) in "WF" else 1 for character in str(value or ""))
