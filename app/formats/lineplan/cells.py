"""Counts in cells, and the rows of a table that are data."""

import re
from collections.abc import Iterable, Iterator

from app.formats.workbook.headings import meaning, vocabulary
from app.formats.workbook.named_tables import Layout
from app.formats.workbook.table import Row, Table
from app.formats.workbook.values import read_number
from app.railway.errors import BadInputError

TOTALS = vocabulary(total="totals sum grandtotal all entries exits 合计 总计 小计")
_UNIT = re.compile(r"[(\[]?(km|mi|m|min|s|h|pax|%|公里|分钟?|秒|人|对|-)?[)\]]?", re.IGNORECASE)
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")


def data_rows(table: Table, layout: Layout) -> Iterator[Row]:
    """Without a row of units under the header, or of totals at the foot."""
    rows = list(table.rows(layout.headings.values()))
    for row in rows:
        words = [cell for cell in row.cells if re.search(r"[^\W\d]", cell)]
        if row is rows[-1] and len(words) == 1 and meaning(words[0], TOTALS):
            table.notes.dropped("row", "a total", row.place)
        elif row is rows[0] and not row.cells[0] and all(map(_UNIT.fullmatch, row.cells)):
            table.header = [f"{name} ({unit.strip('()[]')})" if unit else name for name, unit in _beside(table, row)]
        else:
            yield row


def _beside(table: Table, row: Row) -> Iterator[tuple[str, str]]:
    return zip(table.header, [*row.cells, *[""] * len(table.header)], strict=False)


def read_count(cell: str) -> float:
    """People and trains are counted in thousands more often than in thousandths, so 1,250 is a whole number."""
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+|\d{1,3}(['’]\d{3})+|\d{1,3}(\.\d{3}){2,}", cell):
        return float(re.sub(r"\D", "", cell))
    return read_number(cell)


def read_whole(cell: str) -> float:
    if "." in cell and _GROUPED.fullmatch(cell):
        raise ValueError(f"{cell} could be thousands or a fraction; write it without the point")
    return read_count(cell)


def require_clear_thousands(cells: Iterable[tuple[str, str]]) -> None:
    """Of text cells with their places: 1.250 needs a decimal point elsewhere, and 1,250 no decimal comma."""
    marked = [(cell, place) for cell, place in cells if re.fullmatch(r"[\d .,]*[.,]\d+", cell)]
    last_marks = [(max(".,", key=cell.rfind), cell) for cell, _ in marked if not _GROUPED.fullmatch(cell)]
    decimal_marks = {mark for mark, cell in last_marks if cell.count(mark) == 1}
    for cell, place in marked:
        if (grouped := _GROUPED.fullmatch(cell)) and (grouped[1] in decimal_marks) == (grouped[1] == ","):
            whole = cell.replace(grouped[1], "")
            raise BadInputError(f"{place}: {cell} could be thousands or a fraction; write {whole} or {cell}0")
