"""A sheet with a header row: its rows by the meaning of each column, with errors that name the cell."""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from typing import TypeVar

from app.formats.report import Notes
from app.formats.text import folded, is_blank
from app.formats.workbook.headings import COLUMNS, YES_NO, meaning, word_in
from app.formats.workbook.literals import MANGLED, unquote
from app.formats.workbook.sheets import Sheet
from app.formats.workbook.values import read_distance, read_duration, read_number
from app.railway.errors import BadInputError
from app.railway.limits import MAX_NAME_LENGTH

MOST_ROWS_BEFORE_HEADER = 30

Value = TypeVar("Value")

_PREFERENCE = {word: rank for rank, word in enumerate(COLUMNS)}
_NOT_PLANNED = re.compile(r"actual|estimated|expected|实际|预计", re.IGNORECASE)
_STAND_INS = (("station", "stop"), ("station", "stop_id"), ("train", "trip_id"))


def columns_of(header: list[str]) -> dict[str, int]:
    words = [
        ((bool(_NOT_PLANNED.search(cell)), _PREFERENCE[word]), index, word)
        for index, cell in enumerate(header)
        if (word := word_in(cell, COLUMNS))
    ]
    columns = {COLUMNS[word]: index for _, index, word in sorted(words, reverse=True)}
    for needed, stand_in in _STAND_INS:
        if needed not in columns and stand_in in columns:
            columns[needed] = columns.pop(stand_in)
            if "stop_sequence" in columns:
                columns.setdefault("sequence", columns.pop("stop_sequence"))
    return columns


class Table:
    def __init__(self, sheet: Sheet, header_index: int, notes: Notes, columns: dict[str, int] | None = None) -> None:
        """`columns` gives each meaning its index, where the header is not a timetable's."""
        self.sheet, self.notes, self.header_index = sheet, notes, header_index
        self.header = sheet.rows[header_index][1]
        self.columns = columns_of(self.header) if columns is None else columns

    def rows(self, used: Collection[str] | None = None) -> Iterator["Row"]:
        """Reports the columns that are not among those `used`."""
        if used is not None:
            self.columns = {name: index for name, index in self.columns.items() if name in used}
            if ignored := [
                cell for index, cell in enumerate(self.header) if cell and index not in self.columns.values()
            ]:
                place = self.sheet.place(self.sheet.rows[self.header_index][0])
                self.notes.dropped("column", f"columns not used: {', '.join(ignored)}", place)
        for number, _ in self.sheet.rows[: self.header_index]:
            self.notes.dropped("row", "a title above the header", self.sheet.place(number))
        for number, cells in self.sheet.rows[self.header_index + 1 :]:
            if cells == self.header:
                self.notes.dropped("row", "the header again", self.sheet.place(number))
            elif not all(map(is_blank, cells)):
                yield Row(self, number, cells)


@dataclass(slots=True)
class Row:
    table: Table
    number: int
    cells: list[str]

    @property
    def place(self) -> str:
        return self.table.sheet.place(self.number)

    def cell(self, column: str) -> str:
        index = self.table.columns.get(column)
        return self.cells[index] if index is not None and index < len(self.cells) else ""

    def error(self, column: str, cause: str) -> BadInputError:
        return BadInputError(f"{self.table.sheet.place(self.number, self.table.columns.get(column))}: {cause}")

    def read(self, column: str, parse: Callable[[str], Value]) -> Value | None:
        cell = self.cell(column)
        if not cell or is_blank(cell):
            return None
        try:
            return parse(cell)
        except ValueError as error:
            raise self.error(column, str(error)) from None

    def name(self, column: str) -> str | None:
        return self.read(column, read_name)

    def required_name(self, column: str) -> str:
        if name := self.name(column):
            return name
        raise self.error(column, f"the column {column} is empty")

    def decimal(self, column: str) -> float | None:
        return self.read(column, read_number)

    def distance(self, column: str) -> float | None:
        return self.read(column, lambda cell: read_distance(cell, self.table.header[self.table.columns[column]]))

    def duration(self, column: str) -> int | None:
        return self.read(column, lambda cell: read_duration(cell, self.table.header[self.table.columns[column]]))

    def word(self, column: str, words: dict[str, str]) -> str | None:
        return self.read(column, lambda cell: read_word(cell, words))

    def flag(self, column: str) -> bool | None:
        word = self.word(column, YES_NO)
        return None if word is None else word == "yes"


def read_name(cell: str) -> str:
    if mangled := MANGLED.fullmatch(cell):
        if mangled[1]:
            return mangled[1]
        raise ValueError(f"{cell[:40]} is a spreadsheet's error, not a name")
    if len(name := unquote(cell)) > MAX_NAME_LENGTH:
        raise ValueError(f"a name may have {MAX_NAME_LENGTH} characters, and this has {len(name):,}")
    return name


def read_word(cell: str, words: dict[str, str]) -> str:
    if found := meaning(cell, words):
        return found
    raise ValueError(f"{cell[:40]!r} is none of {', '.join(dict.fromkeys(words.values()))}")


class Names:
    """One spelling for each name: the first met, in whatever letter case it comes again."""

    def __init__(self, ending: str = "") -> None:
        """`ending` is a word that people add to a name or leave off."""
        self._ending = ending
        self._declared: set[str] = set()
        self._first: dict[str, str] = {}

    def declare(self, name: str) -> str:
        """Two names that one list sets apart stay apart."""
        self._declared.add(name)
        self._first.setdefault(self._key(name), name)
        return name

    def __call__(self, name: str) -> str:
        return name if name in self._declared else self._first.setdefault(self._key(name), name)

    def _key(self, name: str) -> str:
        return folded(name).removesuffix(self._ending)
