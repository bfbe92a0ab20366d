"""Workbooks, CSV files and the command."""

import json

import pytest
from python_calamine import CalamineWorkbook

from app.examples.station import station
from app.formats.platforming.reading import read_station_case
from app.formats.platforming.writing import write_station_case
from app.formats.report import Notes
from app.railway.errors import BadInputError
from tests.cli.test_docs import SHORT_SEARCH, blocks, run_commands
from tests.platforming import tiny

CHINESE = {
    "股道": "股道,正线,站台,上水\n1道,,是,是\nII,是,否,",
    "咽喉": "咽喉,端,走行时间(分)\n西,上行,2\n东,下行,2",
    "径路": "咽喉,径路\n西,1DG→3DG→1道\n西,3DG > II\n东,2DG、1道\n东,2DG、II",
    "线路": "线路,咽喉,动车所,进站区段,出站区段\n北京,西,,1DG,1DG\n动车所,西,是,1DG,1DG\n天津,东,,2DG,2DG",
    "列车": "到发时刻表\n车次,作业,到达,出发,来向,去向,股道,晚点(分)\nG1,立折-水,23:50,0:20,天津,天津,1,5\n"
    "G3,,8:00,,北京,天津,ii,\nG5,出库,0900,0930,动车所,天津,1,",
    "设置": "参数,值\n追踪间隔,3 min\n解锁方式,一次解锁",
}


def folder_of(tmp_path, tables):
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_bytes(text.encode("gbk"))
    return tmp_path


def awkward_case():
    name, route = "=1+1, >x", {"id": "R", "event": "arrival", "line": "W", "track": "2", "circuits": ["w1", "a, b"]}
    layout = tiny.station(routes=[route | {"clear_s": [5, 20]}, route | {"id": "3.0", "circuits": []}])
    layout["throats"][0]["circuits"] = ["a, b"]
    layout["separations"] = [{"shunts": ["1"], "trains": ["R", "III"]}]
    return tiny.case(
        tiny.train(name, "WE", 10, 1500, "1", tracks=["1", "2"], min_dwell_s=5, leaves_as={"train": name, "visit": 2}),
        layout=layout,
        now=660,
        actuals=[{"train": name, "arrival": 615, "track": "2"}],
        pins=[{"train": name, "departure_route": "2>E#2"}],
        closures=[{"circuit": "e2", "start": 0, "end": 60}],
        policy={"track_change": [1], "keep_order": True},
    )


@pytest.mark.parametrize("ending", ["json", "xlsx"])
@pytest.mark.parametrize("case", [station(), awkward_case()], ids=["example", "awkward"])
def test_a_case_reads_back_unchanged(tmp_path, case, ending):
    notes, path = Notes(), tmp_path / f"case.{ending}"
    write_station_case(path, case)
    assert (read_station_case(path, notes), notes.all) == (case, [])


def test_chinese_tables_as_people_type_them(tmp_path):
    case = read_station_case(folder_of(tmp_path, CHINESE), Notes())
    assert [(t.kind, t.arrival, t.departure, t.track, t.water) for t in case.trains] == [
        ("turning", 23 * 3600 + 3000, 24 * 3600 + 1200, "1道", True),
        ("through", 8 * 3600, 8 * 3600, "II", False),
        ("originating", 9 * 3600, 9 * 3600 + 1800, "1道", False),
    ]
    assert [(delay.train, delay.delay_s) for delay in case.delays] == [("G1", 300)]
    assert (case.station.rules.headway_s, case.station.rules.release, case.station.throats[0].run_s) == (
        180,
        "whole",
        120,
    )


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        ("列车", "0930", "soon", "列车.csv, line 5, column D: 'soon' is not a time"),
        ("列车", "G3,", ",", "列车.csv, line 4, column A: the column train is empty"),
        ("列车", "8:00,,北京", "8:00,,", "列车.csv, line 4, column E: the arrival has no line"),
        ("咽喉", "东,下行,2", "东,下行,999", "咽喉.csv, line 3, column C: input should be less than or equal to 3600"),
        ("径路", "东,2DG、II", "南,2DG、II", "径路.csv, line 5, column A: there is no throat '南'"),
        ("设置", "3 min", "3", "设置.csv, line 2, column B: 3 could be minutes or seconds"),
        ("设置", "追踪间隔", "headwy", "设置.csv, line 2, column A: 'headwy' is none of"),
    ],
)
def test_a_bad_cell_is_named(tmp_path, table, old, new, message):
    with pytest.raises(BadInputError) as refusal:
        read_station_case(folder_of(tmp_path, CHINESE | {table: CHINESE[table].replace(old, new)}), Notes())
    assert message in str(refusal.value)


def test_a_row_of_units_and_a_row_of_totals(tmp_path):
    tables = CHINESE | {"咽喉": "咽喉,端,走行时间\n,,分\n西,上行,2\n东,下行,3", "列车": CHINESE["列车"] + "\n合计,3"}
    case = read_station_case(folder_of(tmp_path, tables), Notes())
    assert ([throat.run_s for throat in case.station.throats], len(case.trains)) == ([120, 180], 3)


def test_a_closure_may_run_over_midnight(tmp_path):
    tables = CHINESE | {"封锁": "股道,开始,结束\n1,23:30,4:00"}
    assert read_station_case(folder_of(tmp_path, tables), Notes()).closures[0].end == 28 * 3600


@pytest.fixture
def files(tmp_path):
    trains = tiny.train("=A", "WE", 10, 20, "1"), tiny.train("B", "WE", 21, 40, "1")
    write_station_case(tmp_path / "case.json", tiny.case(*trains))
    return tmp_path / "case.json", tmp_path / "front.json"


def test_the_command_writes_a_front_and_tells_a_plan(railmend, files):
    case, front = files
    status, out, _ = railmend("platform", case, "-o", front, "--point", 1)
    assert status == 0
    assert "2 plans; the whole front, proved" in out
    assert "B: arrival 00:23 (+2 min)\n      arrival waits for =A to clear track 1" in out
    assert railmend("platform", case, "--front", front, "-o", front.with_suffix(".xlsx"))[0] == 0
    rows = CalamineWorkbook.from_path(front.with_suffix(".xlsx")).get_sheet_by_name("Plan 1").to_python()
    assert (rows[1][0], rows[2][4], rows[2][-1]) == ("=A", "00:23:00", "arrival waits for =A to clear track 1")


def test_an_edited_front_is_refused(railmend, files):
    case, front = files
    railmend("platform", case, "-o", front)
    front.write_text(front.read_text().replace('"00:23:00"', '"00:22:00"'))
    status, _, err = railmend("platform", case, "--front", front)
    assert status == 1
    assert "plan 1: B follows =A too closely on track 1" in err


def test_proofs_hold_only_for_the_case_that_was_solved(railmend, files):
    # Plans for a longer clearance keep a shorter one too, but nothing says that they are the best under it.
    case, front = files
    railmend("platform", case, "-o", front)
    workbook = case.with_suffix(".xlsx")
    assert "the whole front, proved" in railmend("platform", case, "--front", front, "--save-case", workbook)[1]
    assert "the whole front, proved" in railmend("platform", workbook, "--front", front)[1]
    case.write_text(case.read_text().replace('"track_clearance_s": 180', '"track_clearance_s": 0'))
    status, out, _ = railmend("platform", case, "--front", front)
    assert (status, "proved" in out, "solved for another case" in out) == (0, False, True)


def test_bad_flags_are_refused_before_solving(railmend, files):
    case, front = files
    assert "from 1" in railmend("platform", case, "-o", front, "--point", 0)[2]
    flags = "--plan", case, "--station", "B", "--pinned-case", case.with_name("pinned.json")
    assert "needs --point" in railmend("platform", case, "-o", front, *flags)[2]
    assert not front.exists()


def test_bad_input_exits_with_2(railmend, files):
    case, front = files
    assert railmend("platform", case, "-o", case)[0] == 2
    assert "there is no plan 3; the front has 2" in railmend("platform", case, "-o", front, "--point", 3)[2]
    raw = json.loads(case.read_text())
    case.write_text(json.dumps(raw | {"trains": [{}] * 2001}))
    assert railmend("platform", case, "-o", front)[::2] == (2, f"{case}: 2,001 trains, and the limit is 2,000\n")


def test_the_manual_works_as_printed(railmend, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "halt.json").write_text(blocks("docs/platforming.md", "json")[0], encoding="utf-8")
    assert railmend("platform", "halt.json", "-o", "halt-front.json")[0] == 0
    run_commands(railmend, "docs/platforming.md", {"solve": SHORT_SEARCH})
