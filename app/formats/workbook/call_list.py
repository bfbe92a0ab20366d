"""A timetable with one row per call."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from app.formats.draft import UNTIMED, DraftCall, DraftTrain, require_within_limits
from app.formats.text import is_blank
from app.formats.times import DAY_S
from app.formats.workbook.book import Book
from app.formats.workbook.table import Row, Table
from app.formats.workbook.trains import TRAIN_COLUMNS, read_train_columns
from app.formats.workbook.values import Times, is_ditto, marks_a_pass, read_number
from app.railway.errors import BadInputError

_TIME_COLUMNS = ("arrival", "departure", "time", "pass")
_CHINESE_DAYS = {"当": 1, "次": 2, "翌": 2, "一": 1, "二": 2, "三": 3, "四": 4, "五": 5}
_CALL_COLUMNS = {"train", "station", *_TIME_COLUMNS, "day", "track", "sequence", "km", "stop", "border"}
_CALL_COLUMNS |= {"min_run_s", "min_dwell_s", "stop_id", "stop_sequence"}


@dataclass(slots=True)
class _Entry:
    row: Row
    call: DraftCall
    arrives: bool
    leaves: bool
    sequence: float | None
    position: int = 0
    """Among the sheet's calls."""


def read_call_list(table: Table, book: Book) -> None:
    times = Times(table.sheet, [table.columns[name] for name in _TIME_COLUMNS if name in table.columns])
    entries: dict[str, list[_Entry]] = defaultdict(list)
    undecided = []
    name, through, position = None, "", 0
    last: _Entry | None = None
    for row in table.rows(_CALL_COLUMNS | TRAIN_COLUMNS):
        station = row.name("station")
        if station is None:
            if any(times.try_read(row.cell(column)) is not None for column in _TIME_COLUMNS):
                raise row.error("station", "a time is given, and no station")
            name = row.name("train") or name  # A train's number may stand on a row of its own.
            book.notes.dropped("row", "the row has no station", row.place)
            continue
        # Merged cells leave the number on a train's first row alone.
        written = None if is_ditto(row.cell("train")) else row.name("train")
        name = written or name or row.required_name("train")
        entry = _entry(row, book.station_names(station), times, book)
        if entry.call.arrival == UNTIMED:
            _require_no_other_time(row, times)
        entry.position = position = position + 1
        if (
            book.train_names(name) != through
            and name not in entries
            and last
            and _goes_on(entries[through][0], last, entry)
        ):
            if written and written != last.row.name("train"):
                text = f"train {through} goes on under the number {name}, and is kept as one train"
                book.notes.assumed("train", text, row.place)
        else:
            through = book.train_names(name)
        entries[through].append(last := entry)
        stop = row.flag("stop")
        entry.call.stop = bool(stop)
        passes = not is_blank(row.cell("pass")) and row.cell("pass").lower() not in ("n", "no", "false", "0", "否")
        if stop is None and not passes and not any(marks_a_pass(row.cell(column)) for column in _TIME_COLUMNS):
            undecided.append(entry.call)
        require_within_limits(len(entries), position)
    trains = []
    for name, found in entries.items():
        for run in _runs(found, book):
            trains.append(train := DraftTrain(name, run[0].row.place, [entry.call for entry in run]))
            for entry in run if TRAIN_COLUMNS & table.columns.keys() else ():
                read_train_columns(entry.row, train, book)
            _apply_days(run)
    book.add_trains(trains, undecided, table.sheet.label)


def _entry(row: Row, station: str, times: Times, book: Book) -> _Entry:
    arrival, departure = row.read("arrival", times.read), row.read("departure", times.read)
    known = [time for time in (arrival, departure) if time is not None]
    if not known and (time := row.read("time", times.read)) is not None:
        known = [time]
    if not known and (time := times.try_read(row.cell("pass"))) is not None:
        known = [time]
    call = DraftCall(station, *((known[0], known[-1]) if known else (UNTIMED, UNTIMED)), row.place)
    if track := row.name("track"):
        call.track = book.track_names[station](track)
    call.border, call.km = bool(row.flag("border")), row.distance("km")
    call.min_run_s, call.min_dwell_s = row.duration("min_run_s"), row.duration("min_dwell_s")
    call.stop_id, call.stop_sequence = (
        row.name("stop_id"),
        row.read("stop_sequence", lambda cell: int(read_number(cell))),
    )
    return _Entry(row, call, arrival is not None, departure is not None, row.decimal("sequence"))


def _goes_on(origin: _Entry, last: _Entry, entry: _Entry) -> bool:
    """A Chinese train changes its number where it changes direction, and its calls are counted on."""
    counted_on = last.sequence is not None and entry.sequence == last.sequence + 1
    under_way = last.leaves and (last is origin or last.call.arrival != last.call.departure)
    # Rows sorted by station or by time may be counted on too, but they do not follow their train's origin directly.
    in_one_piece = (
        origin.sequence == 1 and entry.sequence == entry.position - origin.position + 1 and not origin.arrives
    )
    later = entry.arrives and 0 < (entry.call.arrival - last.call.departure) % DAY_S < DAY_S / 2
    return counted_on and under_way and in_one_piece and later and entry.call.station != last.call.station


def _require_no_other_time(row: Row, times: Times) -> None:
    """A call whose only time is in an unknown column shows that this is the missing arrival or departure."""
    table = row.table
    missing = [name for name in ("arrival", "departure") if name not in table.columns]
    for column, (heading, cell) in enumerate(zip(table.header, row.cells, strict=False) if missing else ()):
        if column not in table.columns.values() and ":" in cell and times.try_read(cell) is not None:
            cause = f"the heading {heading[:40]!r} is not recognised; head it {' or '.join(missing)}, or remove it"
            raise BadInputError(f"{table.sheet.place(row.number, column)}: {cause}")


def _runs(entries: list[_Entry], book: Book) -> Iterator[list[_Entry]]:
    """One number may stand for several trains, and a row may have been pasted twice."""
    run: list[_Entry] = []
    seen: dict[tuple[str, int, int], _Entry] = {}
    sequences: set[float | None] = set()
    for entry in entries:
        call = entry.call
        first = seen.setdefault((call.station, call.arrival, call.departure), entry)
        if first is not entry and call.arrival != UNTIMED and first.row.cells == entry.row.cells:
            book.notes.dropped("row", f"it repeats {first.row.place}", entry.row.place)
            continue
        if len(run) > 1 and call.station == run[0].call.station:
            starts_again = entry.leaves and not entry.arrives and run[-1].arrives and not run[-1].leaves
            if starts_again or (entry.sequence is not None and entry.sequence in sequences):
                yield _ordered(run)
                run, sequences = [], set()
        run.append(entry)
        sequences.add(entry.sequence)
    yield _ordered(run)


def _ordered(run: list[_Entry]) -> list[_Entry]:
    """By the sequence column; else as listed, unless the sheet is sorted by something other than train and time."""
    if all(entry.sequence is not None for entry in run):
        return sorted(run, key=lambda entry: entry.sequence or 0)
    if any(entry.call.arrival == UNTIMED for entry in run):
        return run
    origins = [entry for entry in run if entry.leaves and not entry.arrives]
    interleaved = run[-1].position - run[0].position >= len(run)
    starts_at_its_end = run[0].arrives and not run[0].leaves
    if not origins or not (starts_at_its_end or (interleaved and (_laps(run) >= 1 or _ends_early(run)))):
        return run
    start = origins[0].call.departure if len(origins) == 1 else 0
    return sorted(run, key=lambda entry: (entry.call.arrival - start) % DAY_S)


def _ends_early(run: list[_Entry]) -> bool:
    return run[-1].leaves and any(entry.arrives and not entry.leaves for entry in run)


def _laps(run: list[_Entry]) -> float:
    """How many days the run would take in the order listed."""
    return sum((later.call.arrival - earlier.call.arrival) % DAY_S for earlier, later in pairwise(run)) / DAY_S


def _apply_days(run: list[_Entry]) -> None:
    """A day column counts from the train's first row, whether that is day 0 or day 1; a weekday's name says nothing."""
    days = [_day_number(entry.row.cell("day")) for entry in run]
    # Words count from day 1 even where the first row is blank; +1 counts from 0.
    worded = any(entry.row.cell("day").endswith("日") for entry in run)
    first = int(worded) if days[0] is None else days[0]
    for entry, day in zip(run, days, strict=True):
        call = entry.call
        if day and UNTIMED < call.arrival <= call.departure < DAY_S:
            shift = max(0, day - first) * DAY_S
            call.arrival, call.departure = call.arrival + shift, call.departure + shift


def _day_number(cell: str) -> int | None:
    if found := re.fullmatch(r"(?i)\+?(?:第|day ?)?(\d\d?|[当次翌一二三四五](?=[天日]))[天日]?", cell):
        return int(found[1]) if found[1].isdecimal() else _CHINESE_DAYS[found[1]]
    return None
