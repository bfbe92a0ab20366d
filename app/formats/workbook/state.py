"""The sheets that carry the rest of an exported case: its incident, policy, pins and plan in force."""

import re
from collections import defaultdict
from typing import Any

from pydantic import TypeAdapter, ValidationError

from app.formats.text import folded, is_blank
from app.formats.workbook.book import Book
from app.formats.workbook.paths import nest
from app.formats.workbook.table import Row, Table
from app.formats.workbook.values import Times
from app.formats.workbook.writer import NONE, WORKBOOK_FORMAT
from app.railway.clock import FROM_FILE, format_clock
from app.railway.errors import BadInputError
from app.railway.incident import Actual, Disruption
from app.railway.pins import Pin

_CLOCKS = {"start", "end", "arrival", "departure", "time", "now", "until"}
_KEYWORDS = {"kind", "event", "direction", "source", "status", "format"}
_ON_OTHER_SHEETS = "trains|disruptions|actuals|cancelled"
_SETTING = re.compile(
    rf"format|name|description|(timetable|incident|policy|plan_in_force)\.(?!({_ON_OTHER_SHEETS})\b)[a-z].*"
)


def read_state(tables: dict[str, list[Table]], book: Book) -> None:
    rest = book.draft.rest
    for table in tables["settings"]:
        rest |= _settings(table)
    for kind, model in (("disruptions", Disruption), ("actuals", Actual)):
        rest.setdefault("incident", {})[kind] = _checked(tables[kind], model)
    rest["incident"]["cancelled"] = [record.get("train") for _, record in _records(tables["cancelled"])]
    rest["pins"] = _checked(tables["pins"], Pin)
    calls = defaultdict(list)
    for _, record in _records(tables["plan_calls"]):
        calls[str(record.pop("train", ""))].append(record)
    runs = []
    for _, record in _records(tables["plan_trains"]):
        name = str(record.pop("train", ""))
        runs.append(record | {"id": name, "calls": calls.pop(name, [])})
    if calls:
        raise BadInputError(f"sheet Plan calls: train {next(iter(calls))} is not on the sheet Plan trains")
    if runs or "plan_in_force" in rest:
        rest.setdefault("plan_in_force", {})["trains"] = runs


def _path(text: str) -> str:
    return folded(text).replace(" ", "_")


def _value(row: Row, column: int, path: str, times: Times) -> str:
    cell, field = row.cells[column], path.rpartition(".")[2]
    if field in _CLOCKS:
        try:
            return format_clock(times.read(cell) or 0)
        except ValueError as error:
            raise BadInputError(f"{row.table.sheet.place(row.number, column)}: {error}") from None
    return _path(cell) if field in _KEYWORDS else cell


def _nested(cells: dict[str, str], place: str) -> dict[str, Any]:
    try:
        return nest(cells)
    except ValueError as error:
        raise BadInputError(f"{place}: {error}") from None


def _settings(table: Table) -> dict[str, Any]:
    times, cells = Times(table.sheet, []), {}
    for row in table.rows({"setting", "value"}):
        path = _path(row.required_name("setting"))
        if not _SETTING.fullmatch(path):
            raise row.error("setting", f"{path!r} is not a setting")
        if not is_blank(row.cell("value")):
            cells[path] = _value(row, table.columns["value"], path, times)
    if (written := cells.pop("format", WORKBOOK_FORMAT)) != WORKBOOK_FORMAT:
        raise BadInputError(f"{table.sheet.label}: expected the format {WORKBOOK_FORMAT}, not {written[:60]}")
    settings = _nested(cells, table.sheet.label)
    if folded(cells.get("policy.max_extra_run_s", "")) == NONE:
        settings["policy"]["max_extra_run_s"] = None
    return settings


def _records(tables: list[Table]) -> list[tuple[Row, dict[str, Any]]]:
    records = []
    for table in tables:
        paths = [_path(cell) for cell in table.header]
        times = Times(table.sheet, [column for column, path in enumerate(paths) if path in _CLOCKS])
        for row in table.rows():
            filled = [(column, path) for column, path in enumerate(paths[: len(row.cells)]) if path]
            cells = {
                path: _value(row, column, path, times) for column, path in filled if not is_blank(row.cells[column])
            }
            records.append((row, _nested(cells, row.place)))
    return records


def _checked(tables: list[Table], model: Any) -> list[dict[str, Any]]:
    """The case is validated as a whole later, but only here is the row known."""
    records, adapter = _records(tables), TypeAdapter(model)
    for row, record in records:
        try:
            adapter.validate_python(record, context=FROM_FILE)
        except ValidationError as error:
            causes = ((".".join(map(str, found["loc"])), found["msg"]) for found in error.errors())
            raise BadInputError(f"{row.place}: {path or 'kind'}: {cause}" for path, cause in causes) from None
    return [record for _, record in records]
