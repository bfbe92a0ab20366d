"""The trains of a classic timetable grid."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from app.formats.draft import UNTIMED, DraftCall, DraftTrain, require_within_limits
from app.formats.text import is_blank
from app.formats.times import DAY_S
from app.formats.workbook.book import Book
from app.formats.workbook.grid_layout import (
    Block,
    Line,
    TrainColumns,
    cell_at,
    has_time,
    part_named,
    split_times,
    without_part,
)
from app.formats.workbook.headings import is_remark, meaning
from app.formats.workbook.sheets import Sheet
from app.formats.workbook.table import Row, Table, read_name
from app.formats.workbook.trains import TRAIN_COLUMNS, read_train_columns
from app.formats.workbook.values import Times, is_ditto, marks_a_pass, read_distance
from app.railway.errors import BadInputError

_MOST_SLIP_S = 3 * 3600
_OTHER_ROUTE = re.compile(r"‖|∥|\|\||=+|[<>]")


@dataclass
class _Station:
    name: str
    rows: list[tuple[Line, str | None]] = field(default_factory=list)
    """Each with the part of a call that it holds, if the grid says."""


@dataclass
class _Cell:
    text: str
    part: str | None
    number: int
    column: int


def read_grid(sheet: Sheet, blocks: list[Block], times: Times, book: Book) -> None:
    for number, _ in sheet.rows:
        if number < blocks[0].header[0]:
            book.notes.dropped("row", "a title above the header", sheet.place(number))
    for block in blocks:
        _Grid(sheet, block, times, book).read()
    text = "a train runs through the stations listed between its times; write || where it takes another route"
    book.notes.assumed("route", text, sheet.label)


def _half(cell: str) -> str | None:
    word = re.sub(r"[. ]", "", cell).lower()
    return {"am": "am", "pm": "pm", "上午": "am", "下午": "pm"}.get(word)


def _from_twelve_hours(train: DraftTrain, half: str) -> None:
    """`half` is that of the day in which the train starts."""
    dial = DAY_S // 2

    def after(time: int, earlier: int) -> int:
        """A time a little before the last stays so, and is refused as a slip."""
        return earlier + (time - earlier + _MOST_SLIP_S) % dial - _MOST_SLIP_S

    previous = train.first_time() % dial + dial * (half == "pm")
    for index, call in enumerate(train.calls):
        if call.arrival != UNTIMED:
            call.arrival = after(call.arrival, previous) if index else previous
            call.departure = previous = after(call.departure, call.arrival)


class _Grid:
    def __init__(self, sheet: Sheet, block: Block, times: Times, book: Book) -> None:
        self._sheet, self._block, self._times, self._book = sheet, block, times, book
        self._stations: list[_Station] = []
        self._train_rows: dict[str, Line] = {}
        self._table = Table(sheet, 0, book.notes)
        """Lets a cell in a row such as `next` be read as if it stood in a column of that name."""
        self._halves: list[str] = []
        """The row that says AM or PM for each train."""
        self._undecided: list[DraftCall] = []
        cells = (cell for line in block.body for cell in self._train_cells(line))
        self._times_share_cells = any(len(split_times(cell, times)) > 1 for cell in cells)

    def read(self) -> None:
        require_within_limits(len(self._block.trains), 0)
        number, header = self._block.header
        for column in self._block.other_columns:
            text = f"the column {cell_at(header, column)!r} is not a train"
            self._book.notes.dropped("column", text, self._sheet.place(number, column))
        for line in self._block.body:
            self._sort_row(line)
        for end in (0, -1):
            while self._stations and not any(self._is_timed(line) for line, _ in self._stations[end].rows):
                number = self._stations.pop(end).rows[0][0][0]
                self._book.notes.dropped("row", "no train has a time here or beyond", self._sheet.place(number))
        for station in self._stations:
            self._read_km(station)
        trains = [train for columns in self._block.trains if (train := self._train(columns))]
        if trains and not any(map(str.isdigit, "".join(train.id for train in trains))):
            text = f"{trains[0].id} is taken as a train; if it is a station, give the trains numbers"
            self._book.notes.assumed("train", text, trains[0].place)
        self._book.add_trains(trains, self._undecided, self._sheet.label)

    def _train_cells(self, line: Line) -> list[str]:
        return [cell_at(line[1], column) for train in self._block.trains for column, _ in train.columns]

    def _is_timed(self, line: Line) -> bool:
        return any(has_time(cell, self._times) for cell in self._train_cells(line) if cell)

    def _sort_row(self, line: Line) -> None:
        number, cells = line
        label = cell_at(cells, self._block.station_column)
        if (column := meaning(label)) in TRAIN_COLUMNS:
            self._train_rows[column] = line
            return
        if (filled := [cell for cell in self._train_cells(line) if not is_blank(cell)]) and all(map(_half, filled)):
            self._halves = self._halves or cells
            return
        if is_remark(label) or column in ("sequence", "km"):
            self._book.notes.dropped("row", f"the row {label!r} is not a station", self._sheet.place(number))
            return
        if ":" in label and has_time(label, self._times):
            place = self._sheet.place(number, self._block.station_column)
            advice = "if each row is a train, add a column headed train (车次)"
            raise BadInputError(f"{place}: {label} is a time, where a station is expected; {advice}")
        name, part = without_part(label)
        part = part or next(filter(None, (part_named(cell_at(cells, at)) for at in self._block.part_columns)), None)
        plain = all(
            is_blank(cell) or marks_a_pass(cell) or _OTHER_ROUTE.fullmatch(cell) for cell in self._train_cells(line)
        )
        if part != "track" and not plain and not self._is_timed(line):
            if self._stations and any(":" in cell or cell.isdecimal() for cell in self._train_cells(line)):
                plain = True  # Minutes alone, or mistyped times: reading them names the cell.
            else:
                self._book.notes.dropped("row", f"the row {label!r} has no times", self._sheet.place(number))
                return
        if is_ditto(name):
            name = ""
        if name:
            name = self._book.station_names(self._name(name, number, self._block.station_column))
        if name and not (self._stations and self._stations[-1].name == name):
            self._stations.append(_Station(name))
        if self._stations:
            self._stations[-1].rows.append((line, part))
        elif not plain:
            self._book.notes.dropped("row", "the row has no station", self._sheet.place(number))

    def _name(self, cell: str, number: int, column: int) -> str:
        try:
            return read_name(cell)
        except ValueError as error:
            raise BadInputError(f"{self._sheet.place(number, column)}: {error}") from None

    def _read_km(self, station: _Station) -> None:
        heading = cell_at(self._block.header[1], self._block.km_column)
        for (number, cells), _ in station.rows:
            if not is_blank(cell := cell_at(cells, self._block.km_column)):
                found = self._book.draft.station(station.name)
                try:
                    found.km = read_distance(cell, heading) if found.km is None else found.km
                except ValueError as error:
                    raise BadInputError(f"{self._sheet.place(number, self._block.km_column)}: {error}") from None

    def _train(self, columns: TrainColumns) -> DraftTrain | None:
        header, column = self._block.header[0], columns.columns[0][0]
        place = self._sheet.place(header, column)
        cells = [self._cells(station, columns) for station in self._stations]
        if not any(has_time(cell.text, self._times) for found in cells for cell in found):
            self._book.notes.dropped("column", f"the column {columns.name!r} has no times", place)
            return None
        if not columns.name:
            raise BadInputError(f"{place}: a column of times has no train number above it")
        train = DraftTrain(self._book.train_names(self._name(columns.name, header, column)), place)
        visits = [
            (station, found)
            for station, found in zip(self._stations, cells, strict=True)
            if not any(_OTHER_ROUTE.fullmatch(cell.text) for cell in found)
        ]
        calls = [self._call(station.name, found) for station, found in visits]
        timed = [index for index, call in enumerate(calls) if call.arrival != UNTIMED]
        train.calls = calls[timed[0] : timed[-1] + 1] if timed else []
        steps = [calls[later].arrival - calls[earlier].arrival for earlier, later in pairwise(timed)]
        half = _half(cell_at(self._halves, column))
        dial = DAY_S // 2 if half else DAY_S
        if sum(-step % dial for step in steps) < sum(step % dial for step in steps):
            train.calls.reverse()  # Read upwards, the departure is above the arrival.
            for call in train.calls:
                if (call.departure - call.arrival) % dial > dial / 2:
                    call.arrival, call.departure = call.departure, call.arrival
        if half:
            _from_twelve_hours(train, half)
        for call in train.calls[:1] + train.calls[-1:]:
            call.stop = False
        for name, (number, row) in self._train_rows.items():
            self._table.columns = {name: column}
            read_train_columns(Row(self._table, number, row), train, self._book)
        return train

    def _cells(self, station: _Station, columns: TrainColumns) -> list[_Cell]:
        return [
            _Cell(text, row_part or column_part, number, column)
            for (number, cells), row_part in station.rows
            for column, column_part in columns.columns
            for text in split_times(cell_at(cells, column), self._times)
        ]

    def _call(self, station: str, cells: list[_Cell]) -> DraftCall:
        call = DraftCall(station)
        for cell in cells:
            if cell.part == "track" and not is_blank(cell.text):
                call.track = self._book.track_names[station](self._name(cell.text, cell.number, cell.column))
        cells = sorted((cell for cell in cells if cell.part != "track"), key=lambda cell: cell.part == "departure")
        found = self._read_times(cells)
        if not found:
            return call
        call.arrival, call.departure = found[0], found[-1]
        call.place = self._sheet.place(cells[0].number, cells[0].column)
        if not any(marks_a_pass(cell.text) or cell.text.startswith("(") for cell in cells):
            # A grid gives two rows only to its larger stations; at the others a train with a time stops.
            call.stop = len(cells) == 1 and not self._times_share_cells
            self._undecided += [] if call.stop else [call]
        return call

    def _read_times(self, cells: list[_Cell]) -> list[int]:
        """A departure may give its minutes alone, or its minutes and seconds, under an arrival in full."""
        in_full = [cell for cell in cells if ":" in cell.text]
        short = [cell for cell in cells if len(in_full) == 1 and re.fullmatch(r"[0-5]?\d", cell.text)]
        found = []
        for cell in cells:
            try:
                time = (
                    None
                    if cell in short
                    else self._times.read(cell.text.strip("()") if cell.text[:1] == "(" else cell.text)
                )
            except ValueError as error:
                raise BadInputError(f"{self._sheet.place(cell.number, cell.column)}: {error}") from None
            found += [] if time is None else [time]
        if len(found) + len(short) > 2:
            place = self._sheet.place(cells[-1].number, cells[-1].column)
            raise BadInputError(f"{place}: a third time at one station; is the station's name missing from this row?")
        if len(in_full) == 1 and len(found) == 2:
            other = "".join(cell.text for cell in cells if cell not in in_full)
            whole = self._times.try_read(in_full[0].text)
            far = 3600 < (found[1] - found[0]) % DAY_S < DAY_S - 3600
            if whole is not None and far and (parts := re.fullmatch(r"([0-5]\d)([0-5]\d)", other)):
                return [whole, whole + (int(parts[1]) * 60 + int(parts[2]) - whole) % 3600]
        if short and found:
            found.append(found[0] + (int(short[0].text) * 60 - found[0]) % 3600)
        return found
