"""A case as a workbook that imports back unchanged."""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from app.formats.workbook.literals import as_cell, quote
from app.formats.workbook.paths import flatten
from app.formats.workbook.saving import Rows, workbook_bytes
from app.railway.case import Case

WORKBOOK_FORMAT = "railmend-workbook/1"
NONE = "none"


def write_case_workbook(case: Case) -> bytes:
    return workbook_bytes(dict(_sheets(case.model_dump(mode="json"))))


def _sheets(case: dict[str, Any]) -> Iterator[tuple[str, Rows]]:
    """Takes each table out of the case as it goes, and lists whatever is left as settings."""
    network, incident, plan = case.pop("network"), case["incident"], case["plan_in_force"]
    trains, stations = case["timetable"].pop("trains"), network["stations"]
    yield "Calls", _table(_children(trains, "calls", "train"), "train station arrival departure track")
    yield "Trains", _table(_named(trains, "train"), "train unit_type next")
    tracks = [track | {"uses": " ".join(track["uses"]) or NONE} for track in _children(stations, "tracks", "station")]
    for station in stations:
        station["spare_units"] = _spares(station["spare_units"])
    yield "Stations", _table(_named(stations, "station"), "station km stabling spare_units")
    yield "Tracks", _table(_named(tracks, "track"), "station track direction uses")
    for section in network["sections"]:
        section |= {f"min_run_{direction}_s": time for direction, time in section.pop("min_run_s").items()}
    yield "Sections", _table(network["sections"], "from to length_km tracks min_run_down_s min_run_up_s")
    yield "Rules", [["rule", "value"], *([rule, value] for rule, value in flatten(network["rules"]))]
    yield "Disruptions", _table(incident.pop("disruptions"), "kind section.1 section.2 start end")
    if actuals := incident.pop("actuals"):
        yield "Actuals", _table(actuals, "train station visit arrival departure track")
    if cancelled := incident.pop("cancelled"):
        yield "Cancelled", _table(({"train": name} for name in cancelled), "train")
    if pins := case.pop("pins"):
        yield "Pins", _table(pins, "kind train")
    if plan:
        runs = plan.pop("trains")
        yield "Plan calls", _table(_children(runs, "calls", "train"), "train station arrival departure track")
        yield "Plan trains", _table(_named(runs, "train"), "train cancelled")
    case["format"] = WORKBOOK_FORMAT
    if case["policy"]["max_extra_run_s"] is None:
        case["policy"]["max_extra_run_s"] = NONE  # Left out, it would get the default for imported timetables.
    yield "Settings", [["setting", "value"], *([path, as_cell(value)] for path, value in flatten(case))]


def _children(owners: list[dict[str, Any]], field: str, owner_column: str) -> list[dict[str, Any]]:
    return [{owner_column: owner["id"]} | child for owner in owners for child in owner.pop(field)]


def _named(records: list[dict[str, Any]], column: str) -> list[dict[str, Any]]:
    return [{column if key == "id" else key: value for key, value in record.items()} for record in records]


def _spares(stock: dict[str, int]) -> str | None:
    if any(quote(unit_type) != unit_type or set(unit_type) & set(";,:={、") for unit_type in stock):
        return json.dumps(stock)
    return "; ".join(f"{unit_type}: {number}" for unit_type, number in stock.items()) or None


def _table(records: Iterable[Mapping[str, Any]], always: str) -> Rows:
    """The columns in `always`, then any other that some record fills."""
    flat = [dict(flatten(record)) for record in records]
    columns = list(dict.fromkeys([*always.split(), *(column for record in flat for column in record)]))
    return [list(columns), *([as_cell(record.get(column)) for column in columns] for record in flat)]
