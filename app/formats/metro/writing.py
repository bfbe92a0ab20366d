"""Metro cases and results as files."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from app.formats.cells import csv_bytes
from app.formats.documents import write_document
from app.formats.files import names_a_workbook, write_bytes
from app.formats.json_text import Json
from app.formats.metro.layouts import FORMS, SETTING_GROUPS
from app.formats.workbook.literals import as_cell
from app.formats.workbook.saving import Rows, workbook_bytes
from app.metro.case import MetroCase
from app.metro.result import Advice, DwellOrder, Figures, MetroResult


def write_metro(path: Path, case: MetroCase) -> None:
    if names_a_workbook(path):
        write_bytes(path, case_workbook(case))
    else:
        write_document(path, case)


def write_result(path: Path, result: MetroResult) -> None:
    if names_a_workbook(path):
        write_bytes(path, result_workbook(result))
    elif path.suffix.lower() == ".csv":
        write_bytes(path, advice_csv(result))
    else:
        write_document(path, result)


def case_workbook(case: MetroCase) -> bytes:
    """Every table is there, with its header even if it is empty, and it reads back as the same case."""
    raw = case.model_dump(mode="json", exclude_none=True)
    lines, demand, state = raw["lines"], raw["demand"], raw.get("state", {})
    sections = [section | {"line": line["id"]} for line in lines for section in line["sections"]]
    records: dict[str, Iterable[Json]] = {
        "lines": lines,
        "stations": (station | {"line": line["id"]} for line in lines for station in line["stations"]),
        "transfers": raw["transfers"],
        "sections": (section for section in sections if "run_s" in section),
        **{
            part: [section | entry for section in sections for entry in section[part]]
            for part in ("profiles", "speed_limits", "gradients")
        },
        "trips": (call for line in lines for trip in line["trips"] for call in _trip_rows(line, trip)),
        "demand": demand["platforms"],
        "transfer_shares": demand["transfers"],
        "journeys": demand["journeys"],
        "trains_now": state.get("trains", ()),
        "platforms_now": state.get("platforms", ()),
    }
    sheets: dict[str, Rows] = {}
    for name, found in records.items():
        form = FORMS[name]
        rows = ([as_cell(record.get(form.field(column))) for column in form.names] for record in found)
        sheets[form.title] = [list(form.names), *rows]
    return workbook_bytes(sheets | {"Settings": [["setting", "value", "line"], *_settings(raw)]})


def _trip_rows(line: Json, trip: Json) -> Iterator[Json]:
    order = [station["id"] for station in line["stations"]][:: 1 if trip["direction"] == "down" else -1]
    for position, time in enumerate(trip["departures"], order.index(trip["from"])):
        yield trip | {
            "line": line["id"],
            "trip": trip["id"],
            "station": order[position % len(order)],
            "departure": time,
        }


def _settings(raw: Json) -> Iterator[list[Any]]:
    for group in SETTING_GROUPS:
        for field, value in (raw.get(group, {}) if group else raw).items():
            if not isinstance(value, list | dict):
                yield [f"{group}.{field}".lstrip("."), as_cell(value), None]
    for line in raw["lines"]:
        for field, value in line.get("train", {}).items():
            yield [f"train.{field}", value, as_cell(line["id"])]


def _advice_rows(result: MetroResult) -> Rows:
    stages = [stage.model_dump(mode="json") for stage in result.stages]
    rows = ([stage["now"], *order.values()] for stage in stages for order in stage["orders"])
    return [["stage", *DwellOrder.model_fields], *rows]


def advice_csv(result: MetroResult) -> bytes:
    return csv_bytes(_advice_rows(result))


def result_workbook(result: MetroResult) -> bytes:
    figures: Rows = [["figure", *(run.strategy for run in result.runs)]]
    figures += [[name, *(getattr(run.figures, name) for run in result.runs)] for name in Figures.model_fields]
    figures.append(["demand", *["synthetic" if result.synthetic_demand else "given"] * len(result.runs)])
    stages: Rows = [[name for name in Advice.model_fields if name != "orders"]]
    stages += [list(stage.model_dump(mode="json", exclude={"orders"}).values()) for stage in result.stages]
    return workbook_bytes({"Figures": figures, "Advice": _advice_rows(result), "Stages": stages})
