"""Brings a sheet to one table under one header row."""

from dataclasses import replace
from itertools import pairwise, zip_longest

from app.formats.workbook.headings import meaning
from app.formats.workbook.sheets import Sheet
from app.formats.workbook.table import MOST_ROWS_BEFORE_HEADER, columns_of


def side_by_side(sheet: Sheet) -> list[Sheet]:
    """Tables that stand beside each other start with the same heading, and each has its own stations."""
    for _, header in sheet.rows[:MOST_ROWS_BEFORE_HEADER]:
        first = next(filter(None, header))
        starts = [column for column, cell in enumerate(header[:-1]) if cell == first]
        spans = list(pairwise([0, *starts[1:], None]))
        if len(starts) > 1 and all("station" in map(meaning, header[start:end]) for start, end in spans):
            return [_columns(sheet, start or 0, end) for start, end in spans]
    return [sheet]


def _columns(sheet: Sheet, start: int, end: int | None) -> Sheet:
    rows = []
    for number, cells in sheet.rows:
        part = cells[start:end]
        while part and not part[-1]:
            part.pop()
        if part:
            rows.append((number, part))
    return replace(sheet, rows=rows, first_column=start)


def with_one_header_row(sheet: Sheet) -> Sheet:
    """A list of calls may have `arrival` and `departure` on a second row, under a merged heading."""
    for index, ((number, above), (_, below)) in enumerate(pairwise(sheet.rows[:MOST_ROWS_BEFORE_HEADER])):
        upper, lower = columns_of(above).keys(), columns_of(below).keys()
        if {"train", "station"} <= upper and {"arrival", "departure"} <= lower and not {"train", "station"} & lower:
            header, group = [], ""
            for over, under in zip_longest(above, below, fillvalue=""):
                group = over or group
                header.append(f"{under} ({group})" if under else over)
            return replace(sheet, rows=[*sheet.rows[:index], (number, header), *sheet.rows[index + 2 :]])
    return sheet
