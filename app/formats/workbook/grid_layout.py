"""Finds the parts of a classic timetable grid: stations down, trains across."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import zip_longest

from app.formats.text import is_blank
from app.formats.workbook.headings import is_remark, meaning
from app.formats.workbook.sheets import Sheet
from app.formats.workbook.table import MOST_ROWS_BEFORE_HEADER
from app.formats.workbook.values import Times

Line = tuple[int, list[str]]

_PARTS = ("arrival", "departure", "track")
_TRAIN_HEADINGS = ("train", "trip_id")
_BARE_NUMBER = r"^\d+$"
_SHORT_PARTS = {"a": "arrival", "d": "departure", "a.": "arrival", "d.": "departure"}
_SHORT_PARTS |= {"ar": "arrival", "lv": "departure", "dp": "departure"}
_ENDS_IN_A_WORD = re.compile(r"(.+?)(?:[ _,/-]+\(?([^ _,/()-]+)\)?|\((.+)\)|(到达|出发))")
_BETWEEN_TIMES = re.compile(r" ?[/~–-] ?| (?=\d\d?[:.]\d\d|\d{4})")


@dataclass
class TrainColumns:
    name: str
    columns: list[tuple[int, str | None]]
    """Each with the part of a call that it holds, if the header says."""


@dataclass
class Block:
    """One table of a sheet, which may have one for each direction."""

    header: Line
    body: list[Line]
    station_column: int = 0
    part_columns: list[int] = field(default_factory=list)
    """Those that mark each row as arrivals or departures."""
    km_column: int | None = None
    trains: list[TrainColumns] = field(default_factory=list)
    other_columns: list[int] = field(default_factory=list)


def cell_at(cells: list[str], column: int | None) -> str:
    return cells[column] if column is not None and column < len(cells) else ""


def part_named(cell: str) -> str | None:
    found = meaning(cell) or _SHORT_PARTS.get(cell.lower() if len(cell) > 1 else cell)
    return found if found in _PARTS else None


def without_part(label: str) -> tuple[str, str | None]:
    """`Alpha arr` and `Alpha (dep)` name a station and a part of the call there."""
    if meaning(label) in _PARTS:
        return "", meaning(label)
    if before := re.fullmatch(r"(?i)(ar|arr|lv|dp|dep)\.? (.+)", label):
        return before[2], part_named(before[1])
    match = _ENDS_IN_A_WORD.fullmatch(label) or re.fullmatch(r"(.{2,}?)()()([到发开])", label)
    part = match and part_named(match[2] or match[3] or match[4])
    return (match[1].strip(), part) if match and part else (label, None)


def split_times(cell: str, times: Times) -> list[str]:
    """An arrival and a departure may share a cell."""
    parts = _BETWEEN_TIMES.split(cell) if len(cell) > 5 and times.try_read(cell) is None else []
    return parts if len(parts) == 2 and any(times.try_read(part) is not None for part in parts) else [cell]


def has_time(cell: str, times: Times) -> bool:
    return any(times.try_read(part.strip("()")) is not None for part in split_times(cell, times))


def _is_corner(cell: str) -> bool:
    """`Station`, `Train`, or both with a stroke between them."""
    meanings = {meaning(cell)} if meaning(cell) else set(map(meaning, re.split(r"[\\/ ]+", cell)))
    return meanings <= {"train", "station", "stop"}


def _labels(cells: list[str]) -> list[str]:
    return [cell for cell in cells if not is_blank(cell) and not meaning(cell) and not _is_corner(cell)]


def upright(sheet: Sheet, times: Times) -> list[Sheet]:
    """Turns a grid that has its trains down and its stations across, into a sheet for each of its tables."""
    start = _first_header(sheet.rows, times)
    if start is None or (ids := _column_of_trains(sheet.rows[start:])) is None:
        return [sheet]
    tables: list[list[Line]] = []
    for number, cells in sheet.rows[start:]:
        heads = meaning(cell_at(cells, ids)) in _TRAIN_HEADINGS or (
            not cell_at(cells, ids) and len(_labels(cells)) > 1 and not any(has_time(cell, times) for cell in cells)
        )
        if not tables or (heads and len(tables[-1]) > 1):
            tables.append([(number, ["train" if column == ids else cell for column, cell in enumerate(cells)])])
        else:
            tables[-1].append((number, cells))
    return [_turned(sheet, rows) for rows in tables]


def _column_of_trains(rows: list[Line]) -> int | None:
    """None if the trains are across. Train numbers have digits; few stations do, and those have words as well."""
    header = rows[0][1]
    meanings = [meaning(cell) for cell in header]
    headed = next((meanings.index(name) for name in _TRAIN_HEADINGS if name in meanings), None)
    if "station" in meanings or (headed is None and header[0]):
        return None
    across, down = _labels(header), _labels([cell_at(cells, headed or 0) for _, cells in rows[1:]])

    def share(labels: list[str], pattern: str) -> float:
        return sum(bool(re.search(pattern, label)) for label in labels) / max(1, len(labels))

    if share(across, r"\d") <= 0.5 < share(down, r"\d") and (headed is not None or share(down, r"\d") > 0.75):
        return headed or 0
    return headed if share(across, r"^\D+$|\d\S* \D") == 1 and share(down, _BARE_NUMBER) == 1 else None


def _turned(sheet: Sheet, rows: list[Line]) -> Sheet:
    by_number, first = dict(rows), rows[0][0]
    columns = zip_longest(*(by_number.get(number, []) for number in range(first, rows[-1][0] + 1)), fillvalue="")
    turned = list(enumerate(map(list, columns), sheet.first_column + 1))
    return Sheet(sheet.title, sheet.label, sheet.row_word, turned, transposed=True, first_column=first - 1)


def _first_header(rows: list[Line], times: Times) -> int | None:
    top = [cells for _, cells in rows[:MOST_ROWS_BEFORE_HEADER]]
    for index, cells in enumerate(top):
        if (
            any(map(_is_corner, cells))
            and _labels(cells)
            and not any(":" in cell and has_time(cell, times) for cell in cells)
        ):
            return index
    # With no word to go by: the first row that is as wide as the table.
    width = max(map(len, top), default=0)
    found = (index for index, cells in enumerate(top) if len(cells) >= max(2, width - 1) and _labels(cells[1:]))
    first = next(found, None)
    return None if first is None or any(":" in cell and has_time(cell, times) for cell in top[first]) else first


def find_blocks(sheet: Sheet, times: Times) -> list[Block]:
    """Empty if the sheet is no grid."""
    start = _first_header(sheet.rows, times)
    if start is None:
        return []
    blocks = [Block(sheet.rows[start], [])]
    for line in sheet.rows[start + 1 :]:
        cells, header = line[1], blocks[-1].header[1]
        unnamed = not header[0] and not cells[0] and not any(has_time(cell, times) for cell in cells)
        again = any(_is_corner(cell) for cell in cells if not cell[:1].isdigit()) or (
            unnamed and any(any(map(str.isdigit, cell)) for cell in cells)
        )
        if again and _labels(cells) and len(blocks[-1].body) > 1:
            blocks.append(Block(line, []))
        else:
            blocks[-1].body.append(line)
    for block in blocks:
        _find_columns(block, times)
    return blocks if any(block.trains for block in blocks) else []


def _find_columns(block: Block, times: Times) -> None:
    header, second = block.header[1], block.body[0][1] if block.body else []
    if sum(map(bool, map(part_named, second))) > 1 and not any(has_time(cell, times) for cell in second):
        del block.body[0]
    elif not any(map(_is_corner, second)):
        second = []
    timed: Counter[int] = Counter()
    worded: Counter[int] = Counter()
    parts: Counter[int] = Counter()
    for _, cells in block.body:
        for column, cell in enumerate(cells):
            if cell and has_time(cell, times):
                timed[column] += 1
            elif not is_blank(cell):
                (parts if part_named(cell) else worded)[column] += 1
    headed = {meaning(cell): column for cells in (second, header) for column, cell in reversed(list(enumerate(cells)))}
    untimed = [column for column in sorted(worded) if not timed[column] and column != headed.get("km")]
    block.station_column = headed.get("station", max(untimed, key=worded.__getitem__, default=0))
    block.part_columns = [column for column in sorted(parts) if parts[column] > worded[column] + timed[column]]
    block.km_column = headed.get("km")
    for column in range(max(len(header), len(second), max(timed, default=0) + 1)):
        label, below = cell_at(header, column), part_named(cell_at(second, column))
        if column in (block.station_column, block.km_column, *block.part_columns):
            continue
        if meaning(label) or is_remark(label) or _is_figures(block, column):
            block.other_columns += [column] if timed[column] or worded[column] else []
            continue
        name, part = without_part(label)
        last = block.trains[-1] if block.trains else None
        adjoins = last and last.columns[-1][0] == column - 1 and (below or part or (not name and len(last.columns) < 2))
        if last and adjoins and name in ("", last.name) and (below or part or timed[column]):
            last.columns.append((column, below or part))
        elif name or timed[column]:
            block.trains.append(TrainColumns(name, [(column, below or part)]))
    if not any(
        timed[column] > 1 or (len(train.columns) > 1 and timed[column])
        for train in block.trains
        for column, _ in train.columns
    ):
        block.trains = []


def _is_figures(block: Block, column: int) -> bool:
    """Small numbers under a word, beside trains that have numbers, count something."""
    header = block.header[1]
    label = cell_at(header, column)
    if not label or any(map(str.isdigit, label)) or not any(map(str.isdigit, "".join(header))):
        return False
    cells = (cell_at(cells, column) for _, cells in block.body)
    return all(is_blank(cell) or re.fullmatch(r"\d\d?([.,]\d)?", cell) for cell in cells)
