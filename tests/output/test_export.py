import csv
import io
from datetime import timedelta

import openpyxl
import pytest
from google.transit.gtfs_realtime_pb2 import FeedMessage

from app.formats.exports import EXPORTS
from app.formats.native import write_case, write_plan
from app.formats.plan_table import plan_csv, plan_xlsx
from tests.output.railways import (
    INCIDENT,
    RESCHEDULED,
    TIMETABLE,
    UNITS,
    incident_and_plan,
    make_case,
    make_plan,
    raw_plan,
)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    case, plan = incident_and_plan()
    write_case(tmp_path / "case.json", case)
    write_plan(tmp_path / "plan.json", plan)
    write_plan(tmp_path / "unsafe.json", case.running_plan())
    write_plan(tmp_path / "other.json", make_plan({"X": None}))
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_csv_has_a_row_per_call_and_names_each_change():
    lines = plan_csv(*incident_and_plan()).decode("utf-8-sig").splitlines()
    assert lines[0] == (
        "train,call,station,activity,arrival,departure,track,unit,arrival_delay_min,departure_delay_min,"
        "timetabled_arrival,timetabled_departure,timetabled_track,changes"
    )
    assert len(lines) == 1 + 5 * 3
    assert lines[4:7] == [
        "T1,1,A,start,,08:00:00,1,own,,0,,08:00:00,1,",
        "T1,2,B,hold,08:10:00,08:38:00,2,,0,28,08:10:00,08:10:00,1,departure track opposite_track hold",
        "T1,3,C,end,08:47:30,,1,,27.5,,08:20:00,,1,arrival",
    ]
    assert lines[10] == "T5,1,A,cancelled,,,,,,,,08:50:00,1,cancelled"
    assert lines[13] == "T2,1,C,start,,08:40:00,2,spare,,0,,08:40:00,2,unit"


def test_changes_are_against_the_plan_in_force_and_delays_against_the_timetable():
    case = make_case(TIMETABLE, **INCIDENT, plan_in_force=raw_plan(RESCHEDULED, UNITS))
    plan = make_plan(RESCHEDULED | {"T1": "A 08:00 1, B 08:10-08:38 2, C 08:50 1"}, UNITS)
    rows = csv.DictReader(io.StringIO(plan_csv(case, plan).decode("utf-8-sig")))
    assert [(r["train"], r["arrival_delay_min"], r["changes"]) for r in rows if r["changes"]] == [
        ("T1", "30", "arrival")
    ]


def test_the_workbook_marks_the_changed_cells_and_no_others():
    book = openpyxl.load_workbook(io.BytesIO(plan_xlsx(*incident_and_plan(), "v2")))
    assert book.sheetnames == ["Plan", "Changes", "About"]
    cells = [cell for row in book["Plan"].iter_rows(min_row=2) for cell in row]
    marked = {cell.coordinate for cell in cells if cell.fill.fill_type}
    # T1's hold, departure and track at B and its arrival at C; the cancelled T5; T2's unit.
    assert marked == {"D6", "F6", "G6", "E7", "A11", "A12", "A13", "H14"}
    assert marked == {cell.coordinate for cell in cells if cell.font.bold}
    assert book["Plan"]["E7"].value == timedelta(hours=8, minutes=47, seconds=30)
    assert [row[0] for row in book["Changes"].values] == ["train", "T1", "T1", "T5", "T5", "T5", "T2"]
    assert dict(book["About"].values)["Plan"] == "v2"


def test_names_stay_text_and_hours_go_past_24():
    trains = {"=1+1": "@A 23:55 1, -B 25:10 1"}
    case, plan = make_case(trains, ["@A -B"], name="=cmd()"), make_plan(trains)
    assert plan_csv(case, plan).decode().splitlines()[2].startswith("'=1+1,2,'-B,end,25:10:00,")
    book = openpyxl.load_workbook(io.BytesIO(plan_xlsx(case, plan, "=x")))
    assert "f" not in {cell.data_type for sheet in book for row in sheet.iter_rows() for cell in row}
    assert [book["Plan"][cell].value for cell in ("A3", "C3", "E3")] == ["=1+1", "-B", timedelta(hours=25, minutes=10)]


def test_the_ending_chooses_what_is_written(railmend, folder):
    for name in ("p.CSV", "p.xlsx", "p.pb"):
        assert railmend("export", "case.json", "plan.json", "-o", name)[0] == 0
    assert railmend("export", "case.json", "plan.json", "-o", "p.txt", "--language", "zh")[0] == 0
    assert railmend("export", "case.json", "-o", "case.xlsx")[0] == 0
    assert (folder / "p.CSV").read_bytes() == plan_csv(*incident_and_plan())
    assert openpyxl.load_workbook("p.xlsx").sheetnames[0] == "Plan"
    assert "Calls" in openpyxl.load_workbook("case.xlsx").sheetnames
    assert (folder / "p.txt").read_text("utf-8").startswith("调度命令\n调整方案：plan.json\n")
    assert "T1" in [entity.id for entity in FeedMessage.FromString((folder / "p.pb").read_bytes()).entity]


@pytest.mark.parametrize("ending", EXPORTS)
def test_a_plan_with_conflicts_is_refused_and_the_old_file_stays(railmend, folder, ending):
    (output := folder / f"out{ending}").write_text("old")
    status, _, error = railmend("export", "case.json", "unsafe.json", "-o", output)
    assert (status, output.read_text()) == (1, "old")
    assert "1 conflict, so it is not exported" in error
    assert "R6 T1, B–C" in error


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("plan.json -o out.pdf", "out.pdf: the name's ending says what to write: .xlsx for"),
        ("plan.json -o out.svg", "use railmend draw"),
        ("-o out.csv", "give a PLAN"),
        ("plan.json -o out.csv --language zh", "--language is for dispatch orders"),
        ("plan.json -o out.txt --language fr", "invalid choice"),
        ("other.json -o out.csv", "other.json: not a plan for this case: train X is not in the timetable"),
        ("missing.json -o out.csv", "missing.json: cannot be read"),
        ("plan.json -o nowhere/out.csv", "there is no folder nowhere"),
    ],
)
def test_a_wrong_request_says_what_to_do(railmend, folder, arguments, message):
    status, _, error = railmend("export", "case.json", *arguments.split())
    assert (status, list(folder.glob("out*"))) == (2, [])
    assert message in error
