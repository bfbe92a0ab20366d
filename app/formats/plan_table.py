"""A plan as a table with one row per call: CSV for programs, XLSX for people."""

import io
from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from app.formats.cells import csv_bytes, sheet_row, text_cell
from app.formats.changes import Change, ComparedCall, Comparison
from app.railway.case import Case
from app.railway.clock import format_clock, short_clock
from app.railway.plan import Plan, Unit

Value = str | int | float | timedelta | None

COLUMNS = {
    "train": 12, "call": 7, "station": 20, "activity": 10, "arrival": 11, "departure": 12, "track": 8, "unit": 16,
    "arrival_delay_min": 19, "departure_delay_min": 22,
    "timetabled_arrival": 20, "timetabled_departure": 23, "timetabled_track": 18, "changes": 34,
}  # fmt: skip
"""Each with its width in a spreadsheet."""
_MARKED_COLUMN: dict[Change, str] = {
    "cancelled": "train", "reinstated": "train", "hold": "activity", "pass": "activity", "opposite_track": "track",
}  # fmt: skip
"""Any other change has the name of its column."""

_BOLD, _STRUCK = Font(name="Calibri", size=11, bold=True), Font(name="Calibri", size=11, bold=True, strike=True)
_CHANGED, _HEADING = PatternFill("solid", fgColor="FFF2B3"), PatternFill("solid", fgColor="DDE3EA")
_LEFT = Alignment(horizontal="left")
"""For numbers too, or a time runs into the track beside it and reads as one figure."""
_CLOCK_FORMAT = "[hh]:mm:ss"


def plan_csv(case: Case, plan: Plan) -> bytes:
    rows = (
        [format_clock(int(value.total_seconds())) if isinstance(value, timedelta) else value for value in row]
        for row, _ in _rows(Comparison(case, plan))
    )
    return csv_bytes([COLUMNS, *rows])


def plan_xlsx(case: Case, plan: Plan, plan_name: str | None = None) -> bytes:
    comparison, book = Comparison(case, plan), Workbook(write_only=True)
    rows = list(_rows(comparison))
    _write_calls(book.create_sheet("Plan"), rows)
    _write_calls(book.create_sheet("Changes"), [(row, changes) for row, changes in rows if changes])
    _write_about(book.create_sheet("About"), comparison, plan_name)
    book.save(file := io.BytesIO())
    return file.getvalue()


def _rows(comparison: Comparison) -> Iterator[tuple[list[Value], list[Change]]]:
    for compared in comparison.trains:
        unit = None if compared.after.cancelled else _unit(compared.after.worked_by)
        for position, call in enumerate(compared.calls, start=1):
            yield _row(compared.train.id, position, call, unit if position == 1 else None), call.changes


def _row(train: str, position: int, call: ComparedCall, unit: str | None) -> list[Value]:
    due, new = call.timetabled, call.after
    planned: list[Value] = [_time(new.arrival), _time(new.departure), new.track] if new else [None] * 3
    delays = [_minutes(call.delay_s("arrival")), _minutes(call.delay_s("departure"))]
    timetabled: list[Value] = [_time(due.arrival), _time(due.departure), due.track]
    changes = " ".join(call.changes) or None
    return [train, position, due.station, call.activity or "cancelled", *planned, unit, *delays, *timetabled, changes]


def _time(seconds: int | None) -> timedelta | None:
    return None if seconds is None else timedelta(seconds=seconds)


def _minutes(seconds: int | None) -> float | None:
    return None if seconds is None else round(seconds / 60, 2) if seconds % 60 else seconds // 60


def _unit(unit: Unit) -> str:
    return f"from {unit.train}" if unit.train else unit.source


def _write_calls(sheet: Any, rows: Sequence[tuple[list[Value], list[Change]]]) -> None:
    for position, width in enumerate(COLUMNS.values(), start=1):
        sheet.column_dimensions[get_column_letter(position)].width = width
    sheet.freeze_panes, sheet.print_title_rows = "D2", "1:1"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(COLUMNS))}{len(rows) + 1}"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.page_margins.left = sheet.page_margins.right = sheet.page_margins.top = sheet.page_margins.bottom = 0.4
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    headings = sheet_row(sheet, COLUMNS)
    for cell in headings:
        cell.font, cell.fill = _BOLD, _HEADING
    sheet.append(headings)
    for row, changes in rows:
        cells = dict(zip(COLUMNS, (_cell(sheet, value) for value in row), strict=True))
        for change in changes:
            cell = cells[_MARKED_COLUMN.get(change, change)]
            cell.font, cell.fill = _STRUCK if change == "cancelled" else _BOLD, _CHANGED
        sheet.append(list(cells.values()))


def _cell(sheet: Any, value: Value) -> Any:
    if isinstance(value, str):
        return text_cell(sheet, value)
    if value is None:
        return None
    cell = WriteOnlyCell(sheet)
    cell.value, cell.alignment = value, _LEFT
    if isinstance(value, timedelta):
        cell.number_format = _CLOCK_FORMAT
    return cell


def _write_about(sheet: Any, comparison: Comparison, plan_name: str | None) -> None:
    case = comparison.case
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 20, 100
    facts: list[tuple[str, Value]] = [
        ("Case", case.name),
        ("Plan", plan_name),
        ("Now", short_clock(case.incident.now)),
        ("Cost", comparison.cost),
        ("Changes are against", "the plan in force" if case.plan_in_force else "the timetable"),
        ("Marks", "A bold, shaded cell is a change that is still to happen. Delays are against the timetable."),
        *(("Disruption", disruption.describe()) for disruption in case.incident.disruptions),
    ]
    for name, value in facts:
        if value is not None:
            heading = text_cell(sheet, name)
            heading.font = _BOLD
            sheet.append([heading, _cell(sheet, value)])
