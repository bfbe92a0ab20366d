"""Cases and fronts as JSON or as workbooks. A case's workbook reads back unchanged; a front's is to print."""

import re
from functools import reduce
from pathlib import Path
from typing import Any

from app.formats.documents import write_document
from app.formats.files import names_a_workbook, write_bytes
from app.formats.json_text import write_json
from app.formats.platforming.columns import FORMS, SETTINGS, Column
from app.formats.platforming.wording import reasons
from app.formats.workbook.literals import as_cell, quote, quote_list
from app.formats.workbook.saving import Rows, workbook_bytes
from app.platforming.case import StationCase
from app.platforming.result import Front
from app.railway.clock import format_clock

_ONLY_IF_USED = ("arrives_as", "leaves_as")


def write_station_case(path: Path, case: StationCase) -> None:
    if names_a_workbook(path):
        write_bytes(path, case_workbook(case))
    else:
        brief = case.model_dump(mode="json", exclude_defaults=True)
        # Rules and policy are written in full, as they are what people look for and change.
        brief["station"]["rules"] = case.station.rules.model_dump(mode="json")
        write_json(path, {"format": case.format} | brief | {"policy": case.policy.model_dump(mode="json")})


def write_front(path: Path, front: Front) -> None:
    if names_a_workbook(path):
        write_bytes(path, front_workbook(front))
    else:
        write_document(path, front)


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
            return quote_list(parts)
        # Only a train's list of tracks means something else when it is empty than when it is left out.
        empty = "[]" if column.refers_to or column.holds != "names" else None
        return (" > " if column.holds == "chain" else ", ").join(parts) or empty
    return as_cell(value)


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
