"""What a sheet says of whole trains: their units, links and priority."""

import re
from collections import defaultdict
from itertools import pairwise

from app.formats.draft import DraftTrain
from app.formats.text import is_blank
from app.formats.workbook.book import Book
from app.formats.workbook.table import Row, Table
from app.formats.workbook.values import Times
from app.railway.limits import MAX_PRIORITY
from app.railway.timetable import Trip

TRAIN_COLUMNS = {"next", "unit_type", "unit", "cancellable", "priority"}
_TRIP_COLUMNS = {"trip_id", "trip_route", "trip_start_time"}
_BETWEEN_TRAINS = re.compile(r" ?(?:->|[,;、→>]) ?")


def read_train_columns(row: Row, train: DraftTrain, book: Book) -> None:
    if onward := row.name("next"):
        if train.next not in (None, onward):
            raise row.error(
                "next", f"train {train.id} goes on as {onward} here, and as {train.next} at {train.link_place}"
            )
        train.next, train.link_place = onward, row.place
    train.unit_type = row.name("unit_type") or train.unit_type
    if unit := row.name("unit"):
        book.units[unit][id(train)] = train
    if (cancellable := row.flag("cancellable")) is not None:
        train.cancellable = cancellable
    if (priority := row.decimal("priority")) is not None:
        if not 0 < priority <= MAX_PRIORITY:
            raise row.error("priority", f"a priority is above 0 and at most {MAX_PRIORITY}")
        train.priority = priority


def read_trains(table: Table, book: Book) -> None:
    """One row per train, or one per unit diagram with its trains in a list."""
    trains: dict[str, list[DraftTrain]] = defaultdict(list)
    for train in book.draft.trains:
        trains[train.id].append(train)
    times = Times(table.sheet, [])
    for row in table.rows({"train", *TRAIN_COLUMNS, *_TRIP_COLUMNS}):
        cell = row.cell("train")
        names = [row.required_name("train")] if "unit" not in table.columns or is_blank(cell) else _listed(cell, trains)
        for name in map(book.train_names, names):
            if name not in trains:
                book.notes.dropped("row", f"train {name} has no calls", row.place)
            for train in trains.get(name, [])[:1]:
                read_train_columns(row, train, book)
                if trip_id := row.name("trip_id"):
                    start_time = row.read("trip_start_time", times.read)
                    train.trip = Trip(id=trip_id, route=row.name("trip_route") or None, start_time=start_time)


def _listed(cell: str, trains: dict[str, list[DraftTrain]]) -> list[str]:
    parts = [cell] if cell in trains else _BETWEEN_TRAINS.split(cell)
    return [name for part in parts for name in ([part] if part in trains else re.split("[ -]", part)) if name]


def link_units(book: Book) -> None:
    """A unit works the trains of its diagram in the order in which they leave."""
    for train in book.draft.trains:
        train.next = train.next and book.train_names(train.next)
    for unit, trains in book.units.items():
        for train, onward in pairwise(sorted(trains.values(), key=DraftTrain.first_time)):
            if train.next is None:
                train.next, train.link_place = onward.id, f"unit diagram {unit}"
