"""A cell as the value of a model's field, with errors that name the cell."""

import re
from functools import cache
from typing import Annotated, Any

from pydantic import BaseModel, TypeAdapter, ValidationError

from app.formats.documents import cause_of
from app.formats.times import DAY_S, read_time
from app.formats.workbook.headings import YES_NO, vocabulary
from app.formats.workbook.table import Row, Table, read_name, read_word
from app.formats.workbook.values import Counts, read_distance, read_duration, read_number
from app.railway.clock import FROM_FILE, format_clock

_DIRECTIONS = vocabulary(down="d 下行", up="u 上行")
_CLOCKS = {"arrival", "departure", "last_departure", "start", "now"}
_NAMES = {"id", "line", "station", "from", "to", "to_line", "trip", "train", "code", "name", "format"}
_COUNTS = {"arrivals_per_hour", "per_hour", "load", "waiting"}
_NOT_METRES = re.compile(r"km|公里|千米|\b(mi|miles?)\b|英里", re.IGNORECASE)


def counts_in(table: Table, rows: list[Row]) -> Counts:
    """The shares beside the counts show the decimal mark too."""
    cells = (row.cell(column) for column in (*_COUNTS, "alighting_share") if column in table.columns for row in rows)
    return Counts(table.sheet, cells, table.notes)


def cell_value(
    row: Row, column: str, model: type[BaseModel], field: str, heading: str | None = None, counts: Counts | None = None
) -> Any:
    """As JSON would give it; None for a blank. `heading` may state the unit."""
    if column not in row.table.columns:
        return None
    heading = heading or row.table.header[row.table.columns[column]]
    value = row.read(column, counts.read if counts and field in _COUNTS else lambda cell: _parse(cell, field, heading))
    if value is not None and (checker := _checker(model, field)):
        try:
            checker.validate_python(value, context=FROM_FILE)
        except ValidationError as error:
            raise row.error(column, f"{field}: {cause_of(error.errors()[0])}") from None
    return value


def _parse(cell: str, field: str, heading: str) -> Any:
    if field in _NAMES:
        return read_name(cell)
    if field in _CLOCKS:
        time = round(float(cell) * DAY_S) if re.fullmatch(r"[01]\.\d{3,}", cell) else read_time(cell)
        if time is None:
            raise ValueError(f"{cell[:40]!r} is not a time; write it as 8:05 or 08:05:30")
        return format_clock(time)
    if field.endswith("direction"):
        return read_word(cell, _DIRECTIONS)
    if field in ("loop", "synthetic"):
        return read_word(cell, YES_NO) == "yes"
    if field == "colour":
        return "#" + cell.removeprefix("#")
    if field.endswith("_s") and field != "stage_limit_s":
        return read_duration(cell, heading)
    if field in ("metres_from_previous", "from_m") and _NOT_METRES.search(f"{cell} {heading}"):
        return round(1000 * read_distance(cell, heading), 1)
    if cell.endswith("%") or ("%" in heading and field.endswith("share")):
        return read_number(cell.removesuffix("%")) / 100
    if field in ("capacity", "metres_from_previous") and re.fullmatch(r"[1-9]\d?[,.]\d{3}", cell):
        return int(re.sub(r"\D", "", cell))  # Neither can be under 10 with three decimals, so the mark groups digits.
    return read_number(re.sub(r"(?<=\d) ?(m|米|km/h)$", "", cell))


@cache
def _checker(model: type[BaseModel], field: str) -> TypeAdapter[Any] | None:
    if not (info := model.model_fields.get("from_" if field == "from" else field)):
        return None
    kind: Any = Annotated[(info.annotation, *info.metadata)] if info.metadata else info.annotation
    return TypeAdapter(kind)
