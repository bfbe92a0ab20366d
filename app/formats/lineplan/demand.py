"""The table of demand: a list of pairs, or a matrix."""

from collections.abc import Iterator

from app.formats.lineplan.cells import TOTALS, data_rows, read_count, require_clear_thousands
from app.formats.lineplan.draft import Draft, record
from app.formats.lineplan.network import ENDS
from app.formats.text import is_blank
from app.formats.workbook.headings import is_remark, meaning, vocabulary
from app.formats.workbook.named_tables import Layout, open_table
from app.formats.workbook.sheets import Sheet
from app.formats.workbook.table import MOST_ROWS_BEFORE_HEADER, read_name
from app.lineplan.case import Demand
from app.railway.errors import BadInputError

LIST = Layout(
    ENDS
    | vocabulary(passengers="demand od trips customers pax flow riders volume count 客流 客流量 人数 需求 旅客人数"),
    ["from", "to", "passengers"],
)

Entry = tuple[str, str, str, str]
"""From, to, the cell with the number, and its place."""


def read_demand(draft: Draft, sheet: Sheet) -> None:
    heads = [{meaning(cell, LIST.headings) for cell in cells} for _, cells in sheet.rows[:MOST_ROWS_BEFORE_HEADER]]
    header = None if any(head >= {*LIST.required} for head in heads) else _matrix_header(draft, sheet)
    entries = list(_listed(draft, sheet) if header is None else _matrix(draft, sheet, header))
    if sheet.row_word == "line":  # A workbook's numbers have no such marks.
        require_clear_thousands((cell, place) for _, _, cell, place in entries)
    found: dict[tuple[str, str], Demand] = {}
    for here, there, cell, place in entries:
        if (here, there) in found:
            raise BadInputError(f"{place}: demand {here}–{there} is listed twice; add the two together")
        try:
            found[here, there] = record(Demand, place, from_=here, to=there, passengers=read_count(cell))
        except ValueError as error:
            raise BadInputError(f"{place}: {error}") from None
    draft.set_demand(list(found.values()), sheet.label)


def _listed(draft: Draft, sheet: Sheet) -> Iterator[Entry]:
    table = open_table(sheet, LIST, draft.notes)
    for row in data_rows(table, LIST):
        if is_blank(row.cell("passengers")):
            draft.notes.dropped("row", "no number of passengers", row.place)
        else:
            here, there = (draft.known(row.required_name(end), row.place) for end in ("from", "to"))
            yield here, there, row.cell("passengers"), sheet.place(row.number, table.columns["passengers"])


def _matrix_header(draft: Draft, sheet: Sheet) -> int | None:
    """The first row that names two stations or more after its corner."""
    names = {station.id for station in draft.stations}
    for index, (_, cells) in enumerate(sheet.rows[:MOST_ROWS_BEFORE_HEADER]):
        named = [column for column, cell in enumerate(cells) if draft.spelling(cell.strip('"')) in names]
        if len(named) > 1:
            return index if named[0] > 0 else None
    return None


def _matrix(draft: Draft, sheet: Sheet, header: int) -> Iterator[Entry]:
    """Rows are origins. Either triangle may be left blank, and totals are skipped."""
    names = {station.id for station in draft.stations}
    head_number, head = sheet.rows[header]
    body = [(number, cells) for number, cells in sheet.rows[header + 1 :] if not all(map(is_blank, cells))]
    corner = min((next(at for at, cell in enumerate(cells) if cell) for _, cells in body), default=0)

    def station(cell: str, place: str) -> str | None:
        if draft.spelling(cell) not in names and (meaning(cell, TOTALS) or is_remark(cell)):
            return None
        try:
            if not cell:
                raise ValueError("there is a number here, but no station at the head of its row or column")
            return draft.known(read_name(cell), place)
        except ValueError as error:
            raise BadInputError(f"{place}: {error}") from None

    columns: dict[int, str | None] = {}
    for number, cells in body:
        origin = station(cells[corner], sheet.place(number, corner)) if cells != head else None
        for column, cell in enumerate(cells if origin else ()):
            if column > corner and not is_blank(cell):
                if column not in columns:
                    named = "".join(head[column : column + 1])
                    columns[column] = station(named, sheet.place(head_number if named else number, column))
                if origin and (destination := columns[column]):
                    yield origin, destination, cell, sheet.place(number, column)
