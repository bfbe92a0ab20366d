"""Brings a sheet to one table under one header row."""

from dataclasses import replace
from itertools import pairwise, zip_longest

from app.formats.workbook.headings import meaning, vocabulary
from app.formats.workbook.sheets import Sheet
from app.formats.workbook.table import MOST_ROWS_BEFORE_HEADER, columns_of

_ENDS = vocabulary(
    from_="origin fromstation departurestation 始发站 出发站 发站 起点 起点站 起始站",
    to="destination tostation arrivalstation 终到站 到达站 到站 终点 终点站",
)
_OF_A_CALL = {"km", "track", "sequence", "day", "stop", "border", "min_run_s", "min_dwell_s"}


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


def with_a_row_per_call(sheet: Sheet) -> Sheet:
    """A row may hold a run from one station to another, which is two calls."""
    for index, (number, header) in enumerate(sheet.rows[:MOST_ROWS_BEFORE_HEADER]):
        ends = {meaning(cell, _ENDS): column for column, cell in enumerate(header)}
        found = columns_of(["" if meaning(cell, _ENDS) else cell for cell in header])
        if (
            "station" in found
            or not {"train", "arrival", "departure"} <= found.keys()
            or not {"from", "to"} <= ends.keys()
        ):
            continue
        # These would fit either end, so they get a heading that is reported as not used.
        names = [f"{cell} of the run" if meaning(cell) in _OF_A_CALL else cell for cell in header]
        names[ends["from"]], names[ends["to"]] = "station", ""
        rows = [*sheet.rows[:index], (number, names)]
        for line, cells in sheet.rows[index + 1 :]:
            if cells == header:
                rows.append((line, names))
                continue
            start, end = (cells + [""] * (len(header) - len(cells)) for _ in range(2))
            start[found["arrival"]], end[found["departure"]], end[ends["from"]] = "", "", end[ends["to"]]
            rows += [(line, start), (line, end)]
        return replace(sheet, rows=rows)
    return sheet
