"""Users' text in spreadsheets and CSV: it stays text, and never becomes a formula."""

import csv
import io
import re
from collections.abc import Iterable
from typing import Any

from openpyxl.cell import Cell, WriteOnlyCell

from app.railway.errors import BadInputError

MOST_CELL_CHARACTERS = 32_767

# XML cannot hold most control characters and turns a carriage return into a line feed, so XLSX spells them _xHHHH_.
# An underscore that could be taken for the start of such an escape is itself escaped.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")

# Apostrophes before the sign count too, so that `unguard` can tell the one that `guard` added from the user's own.
_LIKE_A_FORMULA = re.compile(r"'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])")


def text_cell(sheet: Any, text: str) -> Cell:
    """A cell for `sheet.append`, in an ordinary or a write-only workbook."""
    escaped = _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    if len(escaped) > MOST_CELL_CHARACTERS:  # openpyxl would cut it short in silence.
        raise BadInputError(f"the text that starts {text[:40]!r} is too long for a spreadsheet cell")
    cell = WriteOnlyCell(sheet, escaped)
    cell.data_type = "s"
    cell.number_format = "@"  # Or Excel makes a formula, a date or a number of it as soon as someone edits the cell.
    return cell


def sheet_row(sheet: Any, values: Iterable[object]) -> list[Any]:
    """A row for `sheet.append`, in which every string is a text cell. Other values pass as they are."""
    return [text_cell(sheet, value) if isinstance(value, str) else value for value in values]


def guard(text: str) -> str:
    """CSV has no types, so text that a spreadsheet would run gets an apostrophe before it."""
    return "'" + text if _LIKE_A_FORMULA.match(text) else text


def unguard(text: str) -> str:
    """The text that `guard` was given."""
    return text[1:] if text.startswith("'") and _LIKE_A_FORMULA.match(text) else text


def csv_bytes(rows: Iterable[Iterable[object]]) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel garbles Chinese. Numbers stay numbers and None is blank."""
    written = io.StringIO()
    # Quoting keeps text in one cell where a spreadsheet also splits at semicolons or tabs.
    plain = csv.writer(written)
    quoted = csv.writer(written, quoting=csv.QUOTE_NONNUMERIC)
    for row in rows:
        values = [guard(value) if isinstance(value, str) else value for value in row]
        splits = any(isinstance(value, str) and (";" in value or "\t" in value) for value in values)
        (quoted if splits else plain).writerow(values)
    return written.getvalue().encode("utf-8-sig")
