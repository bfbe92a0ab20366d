"""Rows of delimited text, whichever delimiter it was saved with."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress

from app.railway.errors import BadInputError

_DELIMITERS = ",;\t|，；"
_DECLARED = re.compile(r'"?sep=(.)"?[\r\n]', re.IGNORECASE)
_SAMPLE = 20_000


def delimited_rows(text: str, name: str) -> Iterator[tuple[int, list[str]]]:
    """Each row with the number of the line that it starts on."""
    declared = _DECLARED.match(text)
    delimiter = declared[1] if declared and declared[1] in _DELIMITERS else _likeliest_delimiter(text[:_SAMPLE])
    # Through bytes, because StringIO holds four of them for each character.
    lines = io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), encoding="utf-8", newline="")
    del text
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            if reader.line_num > line and any(_swallows_rows(cell, delimiter) for cell in row):
                raise BadInputError(f"{name}, line {line}: a quotation mark is opened and not closed")
            if line > 1 or not declared:
                yield line, row
            line = reader.line_num + 1
    except csv.Error:
        cause = f"a cell has more than {csv.field_size_limit():,} characters; is a quotation mark not closed?"
        raise BadInputError(f"{name}, line {line}: {cause}") from None


def _swallows_rows(cell: str, delimiter: str) -> bool:
    """A remark may run over several lines, but its lines do not all look like rows of times."""
    lines = cell.splitlines()
    rows = [line for line in lines if delimiter in line and re.search(r"\d:\d\d|\d{4}", line)]
    return len(rows) > len(lines) / 2 and (len(lines) > 1 or cell.endswith(("\n", "\r")))


def _likeliest_delimiter(sample: str) -> str:
    def cuts(delimiter: str) -> tuple[int, int]:
        widths: list[int] = []
        with suppress(csv.Error):
            widths.extend(
                len(row) - 1 for row in csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter) if row
            )
        # Commas in a remark or a decimal cut only some rows, or only once; the real delimiter cuts them all.
        return sum(min(width, 2) for width in widths), sum(widths)

    return max(_DELIMITERS, key=cuts)
