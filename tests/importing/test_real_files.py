"""Published timetables, judged by the outside referee."""

import json
from functools import cache

import pytest

from app.formats.importer import Options, import_bytes, import_paths
from app.formats.native import case_as_json, plan_as_json, read_case
from app.formats.workbook import write_case_workbook
from benchmarks.imports import block_busiest_section

ROUTES = {"gtfs/spec-sample-feed-1.zip": ("AB", "BFC", "STBA", "CITY"), "gtfs/sao-paulo.zip": ("CPTM L13", "METRÔ 15")}
TRAINS = {
    "diagrams/jingjin.pyetgr": 274,
    "diagrams/jinghu.pyetgr": 601,
    "diagrams/qetrc_sample.pyetgr": 14,
    "diagrams/etrc_sample.trc": 214,
    "tables/xinhui_maoming_201810.csv": 64,
    "gtfs/caltrain-2023.zip": 104,
    "gtfs/bart-2019.zip": 1112,
    "gtfs/septa-rail.zip": 615,
    "gtfs/sncf-tgv.zip": 651,
    "gtfs/sao-paulo.zip": 258,
    "gtfs/spec-sample-feed-1.zip": 140,
}


@pytest.fixture(scope="module")
def imported(data):
    return cache(lambda name: import_paths([data / name], Options(routes=ROUTES.get(name, ()))))


@pytest.mark.parametrize("name", TRAINS)
def test_the_referee_accepts_the_timetable_at_no_cost(imported, referee, name):
    case = imported(name).case
    assert len(case.timetable.trains) == TRAINS[name]
    assert referee.judge(case_as_json(case), plan_as_json(case.running_plan()))[:2] == ([], 0)


@pytest.mark.parametrize(
    "name", ["diagrams/jingjin.pyetgr", "diagrams/qetrc_sample.pyetgr", "tables/xinhui_maoming_201810.csv"]
)
def test_a_blockage_is_solved(imported, referee, railmend, tmp_path, name):
    case = case_as_json(imported(name).case)
    block_busiest_section(case)
    (tmp_path / "case.json").write_text(json.dumps(case))
    assert railmend("solve", tmp_path / "case.json", "-o", tmp_path / "plan.json", "--time-limit", 0.5)[0] == 0
    faults, cost, _ = referee.judge(case, json.loads((tmp_path / "plan.json").read_bytes()))
    assert (faults, cost > 0) == ([], True)


def test_caltrains_realtime_capture_leads_to_a_valid_plan(data, railmend, tmp_path):
    case, plan, updates = tmp_path / "case.json", tmp_path / "plan.json", data / "realtime/caltrain-trip-updates.pb"
    assert railmend("import", data / "gtfs/caltrain-2023.zip", "--realtime", updates, "-o", case)[0] == 0
    assert railmend("solve", case, "-o", plan, "--time-limit", 0.5)[0] == 0
    assert railmend("check", case, plan)[0] == 0
    assert import_bytes(write_case_workbook(read_case(case)), "case.xlsx").case == read_case(case)


def test_jingjin_keeps_its_tracks_and_links(imported, notes):
    jingjin = imported("diagrams/jingjin.pyetgr")
    assert len(jingjin.case.timetable.feeders()) == 243
    assert [call.track for call in jingjin.case.timetable.trains[0].calls[:2]] == ["5", "3"]
    assert len(notes(jingjin, "track")) == 1  # G8941 is timetabled on the path and the track of C2269.


def test_the_single_track_line_is_recognised(imported):
    assert {section.tracks for section in imported("diagrams/qetrc_sample.pyetgr").case.network.sections} == {1}


def test_a_list_of_stops_gives_the_real_line(imported):
    line = "广州南 小榄 新会 双水镇 台山 开平南 恩平 阳东 阳江 阳西 马踏 电白 茂名 吴川 湛江西"
    trains = imported("tables/xinhui_maoming_201810.csv").case.timetable.trains_by_id()
    assert " ".join(call.station for call in trains["D7451"].calls[1:]) == line


@pytest.mark.parametrize(("name", "year", "matches"), [("caltrain", 2023, "19 of 19"), ("bart", 2019, "65 of 91")])
def test_realtime_captures(data, name, year, matches):
    options = Options(realtime=(data / f"realtime/{name}-trip-updates.pb").read_bytes())
    assert f"{matches} trips match" in import_paths([data / f"gtfs/{name}-{year}.zip"], options).report.summary[1]


@pytest.mark.parametrize("name", ["zhou31-s1-0920-100", "xinmao-s5-0900-60-opposite", "jingjin-s2-0900-90"])
def test_reference_cases_survive_the_workbook(data, name):
    case = read_case(data / "cases" / f"{name}.json")
    assert import_bytes(write_case_workbook(case), "case.xlsx").case == case
