"""Tells what each sheet holds from its header, and reads them in the order in which they depend on each other."""

from collections import defaultdict

from app.formats.draft import Draft
from app.formats.report import Notes
from app.formats.workbook.arrangement import side_by_side, with_a_row_per_call, with_one_header_row
from app.formats.workbook.book import Book
from app.formats.workbook.call_list import read_call_list
from app.formats.workbook.grid import read_grid
from app.formats.workbook.grid_layout import find_blocks, upright
from app.formats.workbook.headings import SHEETS, meaning
from app.formats.workbook.network import join_by_kilometres, read_rules, read_sections, read_stations, read_tracks
from app.formats.workbook.sheets import Sheet
from app.formats.workbook.state import read_state
from app.formats.workbook.table import MOST_ROWS_BEFORE_HEADER, Table, columns_of
from app.formats.workbook.trains import TRAIN_COLUMNS, link_units, read_trains
from app.formats.workbook.values import Times
from app.railway.errors import BadInputError

# A sheet is of the first kind for which its header has a column from each group.
_SURE_KINDS = {
    "calls": ({"train"}, {"station"}, {"arrival", "departure", "time"}),
    "sections": ({"from"}, {"to"}),
    "rules": ({"rule"}, {"value"}),
    "settings": ({"setting"}, {"value"}),
}
# A grid's header may look like these, so without a title to say otherwise a grid is tried first.
_GRID_LIKE_KINDS = {
    "tracks": ({"station"}, {"track"}),
    "trains": ({"train"}, TRAIN_COLUMNS),
    "stations": ({"station"},),
}
_KNOWN_BY_TITLE = ("disruptions", "actuals", "cancelled", "pins", "plan_trains", "plan_calls")


def read_sheets(sheets: list[Sheet], notes: Notes) -> Draft:
    book = Book(notes)
    tables: dict[str, list[Table]] = defaultdict(list)
    grids, unknown = [], []
    sheets = [with_a_row_per_call(with_one_header_row(part)) for sheet in sheets for part in side_by_side(sheet)]
    for sheet in (sheet for sheet in sheets if sheet.rows and meaning(sheet.title, SHEETS) != "help"):
        title = meaning(sheet.title, SHEETS)
        kind, index = _kind(sheet, title)
        if kind is None or (kind in _GRID_LIKE_KINDS and title != kind):
            times = Times(sheet)
            found = [(turned, find_blocks(turned, times)) for turned in upright(sheet, times)]
            blocks = [block for _, part in found for block in part]
            # One column of bare numbers beside known ones is more likely heights or counts than a train.
            header = max(sheet.rows[index][1], blocks[0].header[1] if blocks else [], key=len)
            if blocks and (kind is None or (len(header) > len(columns_of(header)) + (not times.with_colons))):
                grids += [(turned, part, times) for turned, part in found if part]
                for turned in (turned for turned, part in found if not part):
                    notes.dropped("row", "the table that starts here has no trains", turned.place(1, 0))
                continue
        if kind is None:
            unknown.append(sheet)
        else:
            tables[kind].append(Table(sheet, index, notes))
    if not tables["calls"] and not grids:
        likely = [sheet for sheet in sheets if _near_miss(sheet)] or [sheet for sheet in sheets if sheet.rows]
        raise BadInputError([_no_timetable(sheet) for sheet in likely] or "the file is empty")
    for sheet in unknown:
        if meaning(sheet.title, SHEETS) or _near_miss(sheet):
            raise BadInputError(
                f"{sheet.label}: {_near_miss(sheet) or 'its header is not recognised; see the template'}"
            )
        notes.dropped("sheet", "the sheet has no header that is recognised", sheet.label)
    _declare_trains(tables["trains"], book)
    readers = {"stations": read_stations, "tracks": read_tracks, "sections": read_sections, "rules": read_rules}
    for kind, read in readers.items():
        for table in tables[kind]:
            read(table, book)
    listed = set(book.draft.stations)
    for table in tables["calls"]:
        read_call_list(table, book)
    for grid in grids:
        read_grid(*grid, book)
    if not book.draft.trains and not tables["settings"]:
        raise BadInputError("the timetable has a header and no trains")
    if tables["stations"]:
        _note_unlisted_stations(listed, book)
    for table in tables["trains"]:
        read_trains(table, book)
    link_units(book)
    join_by_kilometres(book)
    read_state(tables, book)
    return book.draft


def _kind(sheet: Sheet, title: str | None) -> tuple[str | None, int]:
    """With the index of the header row."""
    headers = [columns_of(cells).keys() for _, cells in sheet.rows[:MOST_ROWS_BEFORE_HEADER]]
    if title in _KNOWN_BY_TITLE:
        found = (index for index, (_, cells) in enumerate(sheet.rows) if {"kind", "train"} & set(map(str.lower, cells)))
        return title, next(found, 0)
    for kind, groups in (_SURE_KINDS | _GRID_LIKE_KINDS).items():
        # The fullest match, since a title above the header may be one of its words.
        matches = [index for index, header in enumerate(headers) if all(group & header for group in groups)]
        if matches:
            index = max(matches, key=lambda index: len(headers[index]))
            if kind in _SURE_KINDS or not (
                headers[index] & {"arrival", "departure"} or {"train", "station"} <= headers[index]
            ):
                return kind, index
    return None, 0


def _declare_trains(tables: list[Table], book: Book) -> None:
    for table in tables:
        if "unit" not in table.columns:
            for row in Table(table.sheet, table.header_index, Notes()).rows():
                book.train_names.declare(row.name("train") or "")


def _note_unlisted_stations(listed: set[str], book: Book) -> None:
    for call in (call for train in book.draft.trains for call in train.calls):
        if call.station not in listed:
            listed.add(call.station)
            book.notes.assumed("station", f"{call.station} is not on the list of stations, and is added", call.place)


def _near_miss(sheet: Sheet) -> str | None:
    """What a sheet lacks that has most of the columns of a list of calls."""
    for number, cells in sheet.rows[:MOST_ROWS_BEFORE_HEADER]:
        header = columns_of(cells).keys()
        missing = [group for group in _SURE_KINDS["calls"] if not group & header]
        if len(missing) == 1:
            names = {"train": "train (车次)", "station": "station (车站)"}
            wanted = names.get(min(missing[0]), "arrival or departure (到达, 出发)")
            return f"{sheet.row_word} {number} has no column headed {wanted}; its columns are {', '.join(cells)[:300]}"
    return None


def _no_timetable(sheet: Sheet) -> str:
    expected = "a header with train, station, arrival and departure, or a grid of stations and trains"
    return f"{sheet.label}: {_near_miss(sheet) or f'no timetable found; expected {expected}'}"
