import json

import pytest
from openpyxl import load_workbook

from app.examples.lineplan import beijing_tianjin_baoding
from app.formats.lineplan.reading import read_lineplan
from app.formats.lineplan.timetable import from_timetable
from app.formats.lineplan.writing import write_lineplan, write_result
from app.formats.report import Notes
from app.formats.sources import Source, Unpacker
from app.lineplan.case import LinePlanCase
from app.lineplan.solve import solve
from app.railway.budget import Budget
from app.railway.case import Case
from app.railway.errors import BadInputError
from tests.lineplan.networks import fork, line, plan

SECTIONS = "from,to,km\nA,B,60\nB,C,40\nB,D,20\n"
LINTIM = {
    "Stop.giv": "# stop-id; short-name; long-name; x; y\n1;A;Aa;0;0\n2;B;Bb;1;0\n3;A;Cc;2;0\n",
    "Edge.giv": "1; 1; 2; 2.5; 3; 4\n2; 3; 2; 1.5; 2; 3 # the branch\n",
    "OD.giv": "1;1;0\n1;3;40\n3;1;25\n",
    "Load.giv": "1; 65; 1; 20\n",
    "Pool.giv": "1; 2; 2\n1; 1; 1\n",
    "Line-Concept.lin": "7; 1; 2; 4\n7; 2; 1; 4\n8; 1; 1; 0\n",
}


def read(files, notes=None, encoding="utf-8"):
    sources = [Source(name, lambda text=text: text.encode(encoding)) for name, text in files.items()]
    return read_lineplan(sources, notes or Notes())


def from_paths(*paths):
    return read_lineplan([source for path in paths for source in Unpacker().from_path(path)], Notes())


def demand_of(case):
    return {demand.from_ + demand.to: demand.passengers for demand in case.demand}


@pytest.mark.parametrize(
    "text",
    [
        'from,to,passengers\nA,B,50\nA,C,"1,500"\nC,B,2.5\nA,D,\n',
        "Weekday trips\n\nOrigin;Destination;Trips\na;B;50\nA;C;1 500\nC;B;2,5\nTotal;;1552,5\n",
        "起点,终点,客流量\nA站,B站,50\nA,C,1500\nC,B,2.5\n",
        ",a,b,c,Remarks\nA,-,50,1500,estimated\nB,,0\nC,,2.5,\n",
        "Title\nfrom \\ to\tB\tC\tTotal\nA\t50\t1500\t1550\nC\t2.5\t\t2.5\nTotal\t52.5\t1500\n",
    ],
)
def test_demand_as_a_list_or_a_matrix_under_any_name(text):
    assert demand_of(read({"x.csv": SECTIONS, "y.csv": text})) == {"AB": 50, "AC": 1500, "CB": 2.5}


def test_chinese_tables_in_gbk():
    files = {
        "车站.csv": "车站名称,股道数,可折返\n北京,22,是\n武清,2,否\n天津,16,是\n",
        "区间.csv": "起点,终点,里程,运行时分\n北京,武清,84,21\n武清,天津,36,10\n",
        "开行方案.csv": "停站,对数\n北京站-天津,12\n北京、武清、天津,3\n合计,15\n",
        "参数.csv": "设置,值\n定员,600\n最低上座率,40%\n停站时间,4分钟\n均衡权重,2\n",
    }
    case = read(files, encoding="gbk")
    assert [(station.tracks, station.turns) for station in case.stations] == [(22, True), (2, False), (16, True)]
    assert [section.run_s for section in case.sections] == [1260, 600]
    assert [(each.route, len(each.stops), each.trains) for each in case.current.lines] == [
        (["北京", "武清", "天津"], 2, 12),
        (["北京", "武清", "天津"], 3, 3),
    ]
    assert (case.settings.seats, case.settings.min_load_factor, case.settings.stop_s) == (600, 0.4, 240)
    assert case.weights.balance == 2


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("demand.csv", "from,to,passengers\nA,Z,5\n", "demand.csv, line 2: the network has no station Z"),
        ("demand.csv", "from,to,passengers\nA,B,lots\n", "line 2, column C: 'lots' is not a number"),
        ("demand.csv", "from,to,passengers\nA,B,-4\n", "line 2, column C: passengers: input should be greater"),
        ("demand.csv", "from,to,passengers\nA,B,5\nA,B,6\n", "line 3, column C: demand A–B is listed twice"),
        ("demand.csv", "from;to;passengers\nA;B;1.250\n", "1.250 could be thousands or a fraction"),
        ("demand.csv", "from;to;passengers\nA;B;1.250\nA;C;1.400,5\n", "1.250 could be thousands or a fraction"),
        ("demand.csv", "from;to;passengers\nA;B;1,250\nA;C;2,5\n", "1,250 could be thousands or a fraction"),
        ("demand.csv", ";A;B\nA;;1.250\nB;3\n", "line 2, column C: 1.250 could be thousands or a fraction"),
        ("settings.csv", "setting,value\nseats,1.000\n", "1.000 could be thousands or a fraction"),
        ("demand.csv", ",A,B,Z\nA,0,1,2\n", "line 1, column D: the network has no station Z"),
        ("demand.csv", ",A,B\nA,0,1,2\n", "line 2, column D: there is a number here, but no station"),
        ("lines.csv", "stops,trains\nA > Z,1\n", "line 2, column A: the network has no station Z"),
        ("lines.csv", "stops,trains\nA > C,1.5\n", "line 2: trains: input should be a valid integer"),
        ("settings.csv", "setting,value\nseets,5\n", "no setting 'seets'; did you mean seats"),
        ("more.csv", SECTIONS, "a second table of sections"),
    ],
)
def test_a_slip_is_named(name, text, message):
    with pytest.raises(BadInputError, match=message):
        read({"sections.csv": SECTIONS, name: text})


def test_a_row_of_units_counts():
    (section,) = read({"sections.csv": "from,to,length,time\n,,(m),s\nA,B,1500,90\nTotal,,1500,90\n"}).sections
    assert (section.length_km, section.run_s) == (1.5, 90)


def test_lintim():
    case = read(LINTIM)
    assert [(station.id, station.turns) for station in case.stations] == [("A 1", True), ("B", False), ("A 3", True)]
    assert [(s.run_s, s.least_trains, s.most_trains) for s in case.sections] == [(180, 1, 20), (120, 0, None)]
    assert case.routes == [["A 1", "B", "A 3"]]
    assert [(each.id, each.route, each.trains) for each in case.current.lines] == [("7", ["A 3", "B", "A 1"], 4)]
    assert [pair.passengers for pair in case.pairs().values()] == [40]
    configured = read(LINTIM | {"Config.cnf": "time_units_per_minute; 2\ngen_passengers_per_vehicle; 70\n"})
    assert (configured.sections[0].run_s, configured.settings.seats) == (90, 70)
    with pytest.raises(BadInputError, match=r"OD.giv, line 1: there is no stop 9"):
        read(LINTIM | {"OD.giv": "9;1;5\n"})


def test_lintim_lengths_in_metres():
    edges = "1;1;2;2500;30;40\n2;3;2;1500;20;30\n"
    case = read(LINTIM | {"Edge.giv": edges, "Config.cnf": "gen_conversion_length; 0.001\n"})
    # 4 km in 50 units is 4.8 km/h if a unit is a minute, and 48 km/h if it is 6 s.
    assert [(s.length_km, s.run_s) for s in case.sections] == [(2.5, 180), (1.5, 120)]


def test_lintim_stops_of_one_name_keep_their_long_ids():
    case = read({"Stop.giv": "8500010;A\n8500011;A\n", "Edge.giv": "1;8500010;8500011;2;3\n", "OD.giv": ""})
    assert [station.id for station in case.stations] == ["A 8500010", "A 8500011"]


def test_a_ring_in_the_lintim_pool_is_dropped_and_reported():
    ring = {"Edge.giv": LINTIM["Edge.giv"] + "3;3;1;2;2;3\n", "Pool.giv": "1;1;1\n1;2;2\n1;3;3\n2;1;1\n"}
    assert read(LINTIM | ring, notes := Notes()).routes == [["A 1", "B"]]
    assert any("line 1 comes to a stop twice" in str(note) for note in notes.all)


@pytest.mark.parametrize(
    ("name", "text", "field"),
    [
        ("Edge.giv", "1;1;2;2.5;-3;4", 5),
        ("Edge.giv", "1;1;2;2.5;1e308;4", 5),
        ("Config.cnf", "time_units_per_minute; -1", 2),
        ("Config.cnf", "time_units_per_minute; 1e-320", 2),
        ("Config.cnf", "ean_change_penalty; 1e308", 2),
        ("Config.cnf", "gen_conversion_length; 0", 2),
    ],
)
def test_lintim_times_and_units_out_of_range(name, text, field):
    with pytest.raises(BadInputError, match=f"{name}, line 1, field {field}: .* is outside"):
        read(LINTIM | {name: text})


def test_the_real_networks(data):
    athens = from_paths(data / "lineplan/athens")
    assert (len(athens.stations), len(athens.routes)) == (51, 59)
    assert sum(demand.passengers for demand in athens.demand) == 63_323
    assert athens.sections[0].run_s == 16 * 6  # The file's heading says that its unit is 6 s.
    dutch = from_paths(data / "lineplan/ns-intercity")
    assert (len(dutch.stations), sum(demand_of(dutch).values()), dutch.sections[0].run_s) == (23, 91_791, 58 * 60)


def awkward():
    text = fork(current=plan([line("=1+1", "AbC"), line("007", "ABD")])).model_dump_json()
    for plain, odd in {"A": "=cmd|' /C calc'!A0", "B": "x > y, z", "C": "北京　南", "D": "1e3"}.items():
        text = text.replace(f'"{plain}"', json.dumps(odd))
    return LinePlanCase.model_validate_json(text)


@pytest.mark.parametrize("ending", [".json", ".xlsx"])
@pytest.mark.parametrize("case", [beijing_tianjin_baoding(), awkward()], ids=["example", "awkward names"])
def test_cases_and_plans_read_back(case, ending, tmp_path):
    write_lineplan(case_file := tmp_path / f"case{ending}", case)
    assert from_paths(case_file) == case
    result = solve(case, Budget(600), "evaluate")
    write_result(plan_file := tmp_path / f"plan{ending}", result)
    back, written = from_paths(case_file, plan_file).current, result.plan.as_plan()
    assert (back.lines, back.flows) == (written.lines, written.flows if ending == ".json" else None)
    write_lineplan(case_file, seated := case.model_copy(update={"current": written}))
    assert from_paths(case_file) == seated


def test_names_stay_text_in_the_workbook(tmp_path):
    write_result(tmp_path / "plan.xlsx", solve(awkward(), Budget(600), "evaluate"))
    cells = [cell for sheet in load_workbook(tmp_path / "plan.xlsx") for row in sheet.rows for cell in row]
    assert {cell.data_type for cell in cells if "cmd" in str(cell.value)} == {"s"}


def timetable(**trains):
    """`AbC` passes B, on the fork."""
    rules = "departure_headway arrival_headway track_clearance min_dwell start_extra stop_extra turnaround"
    rules += " origin_occupation terminus_occupation"

    def calls(names):
        for number, name in enumerate(names):
            times = {"arrival": 1000 * number, "departure": 1000 * number + 120 * name.isupper()}
            times.pop({0: "arrival", len(names) - 1: "departure"}.get(number), None)
            yield {"station": name.upper(), "track": "1"} | times

    network = {
        "rules": {f"{rule}_s": 60 for rule in rules.split()},
        "stations": [{"id": name, "tracks": [{"id": "1", "uses": ["stop", "pass"]}]} for name in "ABCD"],
        "sections": [{"from": "B", "to": end, "length_km": 9, "min_run_s": {"down": 500, "up": 700}} for end in "ACD"],
    }
    runs = [{"id": name, "calls": list(calls(names))} for name, names in trains.items()]
    return Case.model_validate({"network": network, "timetable": {"trains": runs}, "incident": {"now": 0}})


def test_a_plan_is_read_off_a_timetable():
    # Three trains run from A to C and only two back. The last runs out to D and comes back.
    case = from_timetable(timetable(T1="AbC", T3="AbC", T5="ABC", T2="CBA", T4="CBA", T9="ABDB"), Notes())
    assert [(each.id, "".join(each.stops), each.trains) for each in case.current.lines] == [
        ("T1", "AC", 2),
        ("T5", "ABC", 1),
        ("T9 (1)", "ABD", 1),
        ("T9 (2)", "DB", 1),
    ]
    assert (case.settings.stop_s, case.sections[0].run_s) == (120 + 60 + 60, 600)


@pytest.mark.parametrize(
    ("order", "kept", "dropped"),
    [(("case.xlsx", "plan.json"), "new", "case.xlsx"), (("plan.json", "case.xlsx"), "old", "plan.json")],
)
def test_of_two_current_plans_the_later_counts_and_the_other_is_reported(tmp_path, order, kept, dropped):
    write_lineplan(tmp_path / "case.xlsx", fork(current=plan([line("old", "AbC")])))
    (tmp_path / "plan.json").write_text(plan([line("new", "ABD")]).model_dump_json())
    sources = [source for name in order for source in Unpacker().from_path(tmp_path / name)]
    case = read_lineplan(sources, notes := Notes())
    assert [each.id for each in case.current.lines] == [kept]
    assert [dropped in str(note).partition("replaced by")[0] for note in notes.all if note.topic == "plan"] == [True]
