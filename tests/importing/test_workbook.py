"""The template, and a case's way to a workbook and back."""

import io
import json

import pytest
from openpyxl import load_workbook

from app.formats.native import case_as_json, parse_case, plan_as_json
from app.formats.workbook import write_case_workbook
from app.formats.workbook.template import template_workbook
from app.railway.explanation import Figures

PERIOD = {"start": "08:20", "end": "25:00:30"}


@pytest.fixture
def full_case(load):
    """Every field of a case, away from its default."""
    plain = load(template_workbook()).case
    raw = case_as_json(plain) | {"name": "Spring", "description": "Two\nlines,  spaced "}
    raw["network"]["stations"][1] |= {"stabling": False, "km": 0.1 + 0.2, "spare_units": {"8-car": 0}}
    raw["network"]["stations"][0]["tracks"] += [
        {"id": "x", "uses": [], "stop_id": "7"},
        {"id": "X", "uses": ["hold", "pass"]},
    ]
    raw["network"]["stations"].append({"id": "AVON", "km": 7, "tracks": [{"id": "1", "uses": ["stop"]}]})
    raw["timetable"] |= {"service_date": "2024-03-05", "time_zone": "Asia/Shanghai"}
    first = raw["timetable"]["trains"][0]
    first |= {"trip": {"id": "t1", "route": "r", "start_time": "08:00"}, "priority": 1 / 3}
    first["calls"][0]["border"] = True
    first["calls"][1] |= {"stop": True, "min_run_s": 5, "min_dwell_s": 0, "stop_id": "007", "stop_sequence": 0}
    raw["incident"] = {
        "now": "08:15",
        "disruptions": [
            {"kind": "delay", "train": "102", "station": "Dale", "event": "departure", "delay_s": 60, "visit": 1},
            {"kind": "blockage", "section": ["Brook", "Avon"], "direction": "up"} | PERIOD,
            {"kind": "speed_restriction", "section": ["Brook", "Castle"], "speed_kmh": 42.5} | PERIOD,
            {"kind": "track_closure", "station": "Brook", "track": "3"} | PERIOD,
        ],
        "actuals": [{"train": "101", "station": "Brook", "arrival": "08:13", "track": "3"}],
        "cancelled": ["104", "103"],
    }
    raw["policy"] = {
        "cancel": False,
        "lead_time_s": 5,
        "opposite_tracks": {"until": "13:00"},
        "weights": {"unit_link": 0},
    }
    raw["pins"] = [
        {"kind": "time", "train": "102", "station": "Dale", "event": "departure", "time": "09:20"},
        {"kind": "track", "train": "102", "station": "Avon", "track": "2"},
        {"kind": "unit", "train": "102", "unit": {"source": "train", "train": "101"}},
        {"kind": "order", "train": "101", "station": "Castle", "before": "102"},
        {"kind": "keep", "train": "101"},
        {"kind": "cancel", "train": "104"},
    ]
    reason = {"kind": "unit", "train": "102", "station": "Dale", "event": "departure", "time": "09:20", "text": ""}
    late = {"train": "102", "greatest_delay_s": 5, "destination_delay_s": 0}
    explanation = {
        "figures": dict.fromkeys(Figures.model_fields, 1) | {"back_on_time": "10:00"},
        "late_trains": [late | {"reasons": [reason] * 11}, late | {"reasons": []}],
    }
    plan = plan_as_json(plain.running_plan())
    plan["trains"][3] = {"id": "104", "cancelled": True}
    raw["plan_in_force"] = plan | {"cost": 1.25, "lead_time_exceptions": ["102"], "explanation": explanation}
    return parse_case(raw)


def test_every_field_survives(load, full_case):
    imported = load(write_case_workbook(full_case))
    assert imported.case == full_case
    assert [note for note in imported.report.notes if note.kind != "assumed"] == []


@pytest.mark.parametrize(
    "name",
    [
        "=1+1",
        "007",
        "1e3",
        "1.0",
        "NaN",
        "#REF!",
        "8:05",
        " padded ",
        "--",
        "…",
        '"x"',
        "'=x",
        "Ｇ１",
        "北 京",
        "a\tb\r\n",
        "_x0041_",
        "[]",
        "none",
        "e\u0301",
        "train",
        "a: 1; b",
        "\x00",
        "😀",
    ],
)
def test_any_name_survives_as_text(load, full_case, name):
    text = json.dumps(case_as_json(full_case))
    for old in ("Brook", "102", "8-car", "II", "Spring"):
        text = text.replace(f'"{old}"', json.dumps(name))
    case = parse_case(json.loads(text))
    workbook = write_case_workbook(case)
    assert load(workbook).case == case
    assert {cell.data_type for sheet in load_workbook(io.BytesIO(workbook)) for row in sheet for cell in row} <= {
        "s",
        "n",
    }


def test_an_edited_workbook_overrides_and_the_rest_is_derived_again(load):
    book, edited = load_workbook(io.BytesIO(write_case_workbook(load(template_workbook()).case))), io.BytesIO()
    book["Sections"]["E2"] = "7 min"
    book["Calls"].append(["105", "avon", None, "12:00"])
    book["Calls"].append(["105", "Dale", "12:40"])
    book["Disruptions"].append(["Blockage", "Avon", "Brook", "9:00", "1030"])
    book.save(edited)
    case = load(edited.getvalue()).case
    assert case.network.sections[0].min_run_s.down == 420
    assert [call.station for call in case.timetable.trains[-1].calls] == ["Avon", "Brook", "Castle", "Dale"]
    assert case.incident.disruptions[0].describe() == "the blockage of Avon–Brook from 09:00 to 10:30"


@pytest.mark.parametrize("language", ["en", "zh"])
def test_the_template_imports_with_nothing_dropped_or_repaired(railmend, tmp_path, language):
    template, case, report = tmp_path / "t.xlsx", tmp_path / "case.json", tmp_path / "report.json"
    assert railmend("template", "-o", template, "--language", language)[0] == 0
    assert railmend("template", "-o", template)[0] == 2
    status, out, _ = railmend("import", template, "-o", case, "--report", report)
    assert (status, out.splitlines()[0]) == (0, "Imported 4 trains, 16 calls, 4 stations, 3 sections, 2 unit links.")
    assert {note["kind"] for note in json.loads(report.read_text())["notes"]} == {"assumed"}
    assert [section.tracks for section in parse_case(json.loads(case.read_text())).network.sections] == [2, 2, 1]
