"""The rows of a table that are data."""

import re
from collections.abc import Iterator

from app.formats.workbook.headings import is_total
from app.formats.workbook.named_tables import Layout
from app.formats.workbook.table import Row, Table

_UNIT = re.compile(r"[(\[]?(km|mi|m|min|s|h|pax|%|公里|分钟?|秒|人|对|-)?[)\]]?", re.IGNORECASE)


def data_rows(table: Table, layout: Layout) -> Iterator[Row]:
    """Without a row of units under the header, or of totals at the foot."""
    rows = list(table.rows(layout.headings.values()))
    for row in rows:
        words = [cell for cell in row.cells if re.search(r"[^\W\d]", cell)]
        if row is rows[-1] and len(words) == 1 and is_total(words[0]):
            table.notes.dropped("row", "a total", row.place)
        elif row is rows[0] and not row.cells[0] and all(map(_UNIT.fullmatch, row.cells)):
            table.header = [f"{name} ({unit.strip('()[]')})" if unit else name for name, unit in _beside(table, row)]
        else:
            yield row


def _beside(table: Table, row: Row) -> Iterator[tuple[str, str]]:
    return zip(table.header, [*row.cells, *[""] * len(table.header)], strict=False)
