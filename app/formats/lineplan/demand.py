"""The table of demand: a list of pairs, or a matrix."""

from collections.abc import Iterator
from functools import cache

from app.formats.lineplan.draft import Draft, record
from app.formats.lineplan.network import ENDS
from app.formats.workbook.headings import meaning, vocabulary
from app.formats.workbook.matrix import Head, matrix_entries
from app.formats.workbook.named_tables import Layout, data_rows, open_table
from app.formats.workbook.sheets import Sheet
from app.formats.workbook.table import MOST_ROWS_BEFORE_HEADER, read_name
from app.formats.workbook.values import Counts
from app.lineplan.case import Demand
from app.railway.errors import BadInputError

LIST = Layout(
    ENDS
    | vocabulary(passengers="demand od trips customers pax flow riders volume count 客流 客流量 人数 需求 旅客人数"),
    ["from", "to", "passengers"],
)

Entry = tuple[str, str, float, str]
"""From, to, the passengers, and their cell's place."""


def read_demand(draft: Draft, sheet: Sheet) -> None:
    heads = [{meaning(cell, LIST.headings) for cell in cells} for _, cells in sheet.rows[:MOST_ROWS_BEFORE_HEADER]]
    header = None if any(head >= {*LIST.required} for head in heads) else _matrix_header(draft, sheet)
    found: dict[tuple[str, str], Demand] = {}
    for here, there, people, place in _listed(draft, sheet) if header is None else _matrix(draft, sheet, header):
        if (here, there) in found:
            raise BadInputError(f"{place}: demand {here}–{there} is listed twice; add the two together")
        found[here, there] = record(Demand, place, from_=here, to=there, passengers=people)
    draft.set_demand(list(found.values()), sheet.label)


def _listed(draft: Draft, sheet: Sheet) -> Iterator[Entry]:
    table = open_table(sheet, LIST, draft.notes)
    rows = data_rows(table, LIST)
    counts = Counts(sheet, (row.cell("passengers") for row in rows), draft.notes)
    for row in rows:
        if (people := row.read("passengers", counts.read)) is None:
            draft.notes.dropped("row", "no number of passengers", row.place)
        else:
            here, there = (draft.known(row.required_name(end), row.place) for end in ("from", "to"))
            yield here, there, people, sheet.place(row.number, table.columns["passengers"])


def _matrix_header(draft: Draft, sheet: Sheet) -> int | None:
    """The first row that names two stations or more after its corner."""
    names = {station.id for station in draft.stations}
    for index, (_, cells) in enumerate(sheet.rows[:MOST_ROWS_BEFORE_HEADER]):
        named = [column for column, cell in enumerate(cells) if draft.spelling(cell.strip('"')) in names]
        if len(named) > 1:
            return index if named[0] > 0 else None
    return None


def _matrix(draft: Draft, sheet: Sheet, header: int) -> Iterator[Entry]:
    """Rows are origins. Either triangle may be left blank."""
    names = {station.id for station in draft.stations}

    @cache
    def station(head: Head) -> str:
        try:
            return draft.known(read_name(head.name), head.place)
        except ValueError as error:
            raise BadInputError(f"{head.place}: {error}") from None

    for entry in matrix_entries(sheet, header, lambda name: draft.spelling(name) in names, draft.notes):
        yield station(entry.row), station(entry.column), entry.people, entry.place
