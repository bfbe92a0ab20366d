"""A case as a workbook that reads back unchanged, and a front as one to print."""

import json
import re
from functools import reduce
from typing import Any

from app.formats.platforming.columns import FORMS, SETTINGS, Column
from app.formats.platforming.wording import reasons
from app.formats.workbook.literals import quote
from app.formats.workbook.writer import Rows, workbook_bytes
from app.platforming.case import StationCase
from app.platforming.result import Front
from app.railway.clock import format_clock

_ONLY_IF_USED = ("arrives_as", "leaves_as")


def case_workbook(case: StationCase) -> bytes:
    raw = case.model_dump(mode="json")
    leads = [{"throat": throat.id, "lead": lead} for throat in case.station.throats for lead in throat.leads]
    tables, sheets = raw["station"] | raw | {"leads": leads}, {}
    for name, form in FORMS.items():
        unused = [title for title in _ONLY_IF_USED if not any(record.get(title) for record in tables[name])]
        titles = [title for title in form.columns if title not in unused and (name, title) != ("trains", "delay_s")]
        rows = [
            [_cell(record["id" if title == form.id_column else title], form.columns[title]) for title in titles]
            for record in tables[name]
        ]
        sheets[form.title] = [titles, *rows]
    values = {name: _cell(reduce(dict.__getitem__, path, raw), column) for name, (path, column) in SETTINGS.items()}
    sheets["Settings"] = [["setting", "value"], *([name, value] for name, value in values.items() if value is not None)]
    return workbook_bytes(sheets)


def _cell(value: Any, column: Column) -> Any:
    if isinstance(value, dict):
        value = [value["train"], value["visit"]] if value["visit"] > 1 else [value["train"]]
    if isinstance(value, list):
        parts = list(map(str, value))
        if any(quote(part) != part or re.search(r"[,;、>→\[]", part) for part in parts):
            return json.dumps(parts, separators=(",", ":")).replace(" ", "\\u0020")
        # Only a train's list of tracks means something else when it is empty than when it is left out.
        empty = "[]" if column.refers_to or column.holds != "names" else None
        return (" > " if column.holds == "chain" else ", ").join(parts) or empty
    if isinstance(value, bool):
        return "yes" if value else "no"
    return quote(value) if isinstance(value, str) else value


def front_workbook(front: Front) -> bytes:
    """The front, and a sheet for each of its plans."""
    summary: Rows = [["plan", "penalty", "delay_min", "knock_on_min", "track_changes", "trains_held", "proved"]]
    sheets = {"Front": summary}
    for number, point in enumerate(front.points, 1):
        minutes = [round(seconds / 60, 2) for seconds in (point.delay_s, point.knock_on_s)]
        proved = "yes" if point.proved else "no"
        summary.append([number, point.penalty, *minutes, point.track_changes, point.trains_held, proved])
        heading = "train planned_track track planned_arrival arrival planned_departure departure"
        rows: Rows = [[*heading.split(), "arrival_route", "departure_route", "knock_on_min", "reason"]]
        for train, stay in zip(front.trains, front.plan(number - 1), strict=True):
            times = (train.arrival, stay.arrival, train.departure, stay.departure)
            clocks = [None if time is None else format_clock(time) for time in times]
            routes = [move and move.route for move in (stay.inbound, stay.outbound)]
            rows.append(
                [train.id, train.track, stay.track, *clocks, *routes, round(stay.knock_on_s / 60, 2), reasons(stay)]
            )
        sheets[f"Plan {number}"] = rows
    return workbook_bytes(sheets)
