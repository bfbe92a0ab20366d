import json

import pytest

from app.formats.metro.native import parse_metro
from app.formats.metro.reading import read_metro
from app.formats.metro.writing import case_workbook
from app.formats.report import Notes
from app.formats.sources import Unpacker
from app.formats.workbook.sheets import workbook_sheets
from app.railway.errors import BadInputError
from tests.cli.test_docs import blocks, run_commands
from tests.metro.cross import at, cross, solved


def read(files, notes=None):
    unpacker = Unpacker()
    encoded = {name: content.encode() if isinstance(content, str) else content for name, content in files.items()}
    return read_metro(
        [one for name, data in encoded.items() for one in unpacker.from_bytes(data, name)], notes or Notes()
    )


def changed(path, value):
    raw = owner = cross()
    *steps, last = [int(step) if step.isdecimal() else step for step in path.split(".")]
    for step in steps:
        owner = owner[step]
    owner[last] = value
    return raw


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("demand.platforms.1.alighting_share", 1.2, r"platforms\[1\] \(X\).alighting_share: .*less than or equal to 1"),
        (
            "demand.transfers",
            [at("A", "X", to_line="B", to_direction=way, share=0.6) for way in ("down", "up")],
            "from X on line A down: the shares add up to 1.2",
        ),
        ("transfers.0.station", "P", "at P from A to B: line B does not call at P"),
        ("demand.transfers.0.station", "Q", "from Q on line A down: line B does not call at Q"),
        ("demand.platforms.0.station", "Q", "passengers arrive at Q on line A down, where every train ends"),
        (
            "lines.0.sections.0.profiles.0.run_s",
            40,
            "line A, section P to X: the profile of 40 s is faster than the train",
        ),
        ("lines.0.sections.0.run_s", 95, "no profile takes the planned 95 s"),
        ("lines.0.sections.0.to", "Q", "section P to Q: these are not neighbouring"),
        ("lines.0.stations.1", {"id": "X"}, "line A, station X: metres_from_previous is missing"),
        ("lines.0.trips", [], "line A: needs peak_headway_s or trips"),
        ("lines.0.trips.1.departures.1", "08:01:00", "trip A2: leaves X at 08:01:00, but its fastest profile arrives"),
        ("lines.0.trips.1.departures", ["07:55:10", "07:57:20"], "P on line A down: train A2 .* before A1 has left"),
        ("lines.1.id", "A", "two are called A"),
        ("weights", {"wating": 3}, "did you mean waiting"),
        ("period.start", "14:00", "no train runs between 14:00 and 14:10"),
        (
            "state",
            {"now": "08:00", "trains": [{"line": "A", "train": "A2", "station": "P", "arrival": "08:01"}]},
            "after now",
        ),
    ],
)
def test_bad_input_is_named(path, value, words):
    with pytest.raises(BadInputError, match=words):
        solved(changed(path, value))


def test_a_workbook_reads_back_as_the_same_case(city):
    report = {"line": "A", "train": "A2", "station": "P", "departure": "08:00:05", "load": 80.5}
    full = cross(name="=1+1", state={"now": "08:01", "trains": [report], "platforms": [at("B", "X", waiting=5)]})
    full["lines"][0] |= {"train": {"mass_kg": 90_000}, "colour": "#123456", "offset_s": 5}
    full["lines"][0]["sections"][0] |= {"run_s": 100, "speed_limits": [{"from_m": 0, "kmh": 70}]}
    full["lines"][1]["sections"][1] |= {"gradients": [{"from_m": 0, "permille": -2.5}]}
    for raw in (city, full):
        case, notes = parse_metro(raw), Notes()
        assert read({"metro.xlsx": case_workbook(case)}, notes) == case
        assert notes.all == []


CHINESE = {
    "线路.csv": "线路,发车间隔(分钟),定员,环线\n1号线,2.5,1410,否\n",
    "车站.csv": "线路,站名,站间距(km)\n1号线,西单,\n1号线,王府井,1.2\n1号线,东单,0.85\n",
    "客流.csv": "线路,车站,方向,每小时进站量,下车比例\n1号线,西单站,下行,3000,\n1号线,王府井,下行,500,35%\n",
}


def test_chinese_tables_with_their_units():
    case = read({name: text.encode("gb18030") for name, text in CHINESE.items()})
    line = case.lines[0]
    assert (line.peak_headway_s, line.capacity, line.loop) == (150, 1410, False)
    assert [station.metres_from_previous for station in line.stations] == [None, 1200, 850]
    assert [(one.station, one.alighting_share) for one in case.demand.platforms] == [("西单", 0), ("王府井", 0.35)]


def test_a_row_of_units_and_a_row_of_totals():
    tables = {
        "lines.csv": "line,headway,top speed\n,min,km/h\n1,2.5,70\n",
        "stations.csv": "line,station,spacing\n,,(mi)\n1,Nord,\n1,Sum,0.5\n",
        "demand.csv": "line,station,direction,arrival rate,alighting\n,,,pax/h,%\n1,Nord,down,900,0\n1,Sum,up,700,5\n"
        "Total,,,1600,\n",
    }
    case = read(tables, notes := Notes())
    assert (case.lines[0].peak_headway_s, case.lines[0].stations[-1].metres_from_previous) == (150, 805)
    assert [(one.arrivals_per_hour, one.alighting_share) for one in case.demand.platforms] == [(900, 0), (700, 0.05)]
    assert [str(note) for note in notes.all] == ["demand.csv, line 5: a total"]


def test_a_bad_cell_is_named():
    with pytest.raises(BadInputError, match=r"客流.csv, line 3, column E: alighting_share: .*less than or equal to 1"):
        read(CHINESE | {"客流.csv": CHINESE["客流.csv"].replace("35%", "35")})


@pytest.mark.parametrize(
    "table",
    [
        "origin,destination,passengers\nP,Q,1200\nP,S,30\n",
        'origin,destination,passengers\nP,Q,"1,200"\nP,S,30\n',
        "origin,destination,passengers\nP,Q,1200\nP,S,30\nTotal,,1230\n",
        ",P,Q,S,Remarks\nP,,1'200,30,estimated\nQ,0,,0\n",
        ",P,Q,S,Total\nP,-,1200,30,1230\nQ,0,,0,0\nS,0,0,0,0\n",
        "Exit stations,Entry stations->\n"
        ',P,Q,S,ZZ,Exits\nP,-,-,-,-,-\nQ," 1,200 ",-,-,-,"1,200"\nS,30,-,-,-,30\nZZ,-\n',
    ],
)
def test_journeys_as_a_list_or_a_square_either_way_round(table):
    case = read({"case.json": json.dumps(cross()), "riders.csv": table})
    assert [(one.from_, one.to, one.per_hour) for one in case.demand.journeys] == [("P", "Q", 1200), ("P", "S", 30)]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("from;to;per_hour\nP;Q;1.200\nP;S;30\n", "line 2, column C: 1.200 could be thousands or a fraction"),
        (";P;Q\nP;0;1.200\nQ;30;0\n", "line 2, column C: 1.200 could be thousands or a fraction"),
        ("from;to;per_hour\nP;Q;1.200\nP;S;1.400,5\n", "line 2, column C: 1.200 could be"),
        (";P;Q\nP;...;1.200\nQ;30;...\n", "line 2, column C: 1.200 could be"),
        ("line;station;direction;arrivals_per_hour;alighting_share\nA;P;down;1,200;0,5\n", "1,200 could be"),
        ("from,to,per_hour\n", "has a header and no rows"),
    ],
)
def test_journeys_that_could_be_misread_are_refused(table, words):
    with pytest.raises(BadInputError, match=words):
        read({"case.json": json.dumps(cross()), "riders.csv": table})


def test_codes_name_the_stations_of_a_square():
    files = {"case.json": json.dumps(cross()), "od.csv": ",01,02\n01,0,7\n02,0,0\n"}
    with pytest.raises(BadInputError, match=r"od.csv, line 2, column A: no station is called 01"):
        read(files)
    journey = read(files | {"codes.csv": "code,station\n01,P\n02,Q\n"}).demand.journeys[0]
    assert (journey.from_, journey.to, journey.per_hour) == ("P", "Q", 7)


def feed(trips):
    times = [
        f"{trip},08:{start + 2 * step:02}:00,08:{start + 2 * step:02}:00,{stop},{step}"
        for trip, (start, stops) in trips.items()
        for step, stop in enumerate(stops)
    ]
    return {
        "routes.txt": "route_id,route_short_name,route_type,route_color\nr,Red,1,ff0000\n",
        "stops.txt": "stop_id,stop_name,stop_lat,stop_lon\n"
        "a,Ash,50,0\nb,Birch,50.008,0\nc,Cedar,50.008,0.012\nd,Date,50,0.012\n",
        "trips.txt": "route_id,trip_id,service_id\n" + "".join(f"r,{trip},s\n" for trip in trips),
        "stop_times.txt": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n" + "\n".join(times),
    }


def test_gtfs_keeps_short_workings_and_reports_an_express():
    notes = Notes()
    trips = {"t1": (0, "abcd"), "t2": (5, "abcd"), "back": (3, "dcba"), "short": (12, "bc"), "express": (20, "ad")}
    case = read(feed(trips), notes)
    line = case.lines[0]
    assert (line.id, line.colour, [station.id for station in line.stations]) == (
        "Red",
        "#ff0000",
        ["Ash", "Birch", "Cedar", "Date"],
    )
    assert {trip.id: (trip.direction, trip.from_) for trip in line.trips} == {
        "t1": ("down", "Ash"),
        "back": ("up", "Date"),
        "t2": ("down", "Ash"),
        "short": ("down", "Birch"),
    }
    # The feed's last time is an arrival, so the train clears the platform a dwell of 30 s later.
    assert [time - 8 * 3600 for time in line.trips[0].departures] == [0, 120, 240, 390]
    assert any("rare pattern, such as express" in note.text for note in notes.all)


def test_gtfs_laps_become_one_train_on_a_loop():
    line = read(feed({"lap1": (0, "abcda"), "lap2": (8, "abcda")})).lines[0]
    assert (line.loop, len(line.stations), [len(trip.departures) for trip in line.trips]) == (True, 4, [9])


def test_real_networks_are_read(data):
    beijing = read({"beijing.json": (data / "metro/beijing-10-lines.json").read_bytes()})
    assert len({station.id for line in beijing.lines for station in line.stations}) == 243
    bart = read({"bart.zip": (data / "gtfs/bart-2019.zip").read_bytes()})
    assert len({station.id for line in bart.lines for station in line.stations}) == 48


def test_the_command_writes_each_kind_of_result(railmend, tmp_path):
    case, state = tmp_path / "case.json", tmp_path / "state.json"
    case.write_text(json.dumps(cross()).replace('"X"', '"=X"'))
    state.write_text('{"now": "08:01:00"}')
    status, out, _ = railmend("regulate", case, "-o", tmp_path / "r.xlsx", "--weights", 1, 4, 20, "--minutes", 5)
    assert status == 0 and "08:00 to 08:05" in out and "synthetic" not in out
    sheets = workbook_sheets((tmp_path / "r.xlsx").read_bytes(), "r.xlsx", Notes())
    assert sheets[0].rows[0][1] == ["figure", "none", "rule", "optimised"]
    assert railmend("regulate", case, state, "-o", tmp_path / "r.csv")[0] == 0
    assert "08:01:00,A,A2,down,'=X," in (tmp_path / "r.csv").read_text(encoding="utf-8-sig")


@pytest.mark.parametrize(
    ("flags", "words"),
    [(["--disturbance-rate", "2"], "--disturbance-rate: rate"), (["--weights", 0, 0, 0], "all three are 0")],
)
def test_a_bad_flag_is_named(railmend, tmp_path, flags, words):
    (tmp_path / "case.json").write_text(json.dumps(cross()))
    status, _, err = railmend("regulate", tmp_path / "case.json", "-o", tmp_path / "r.json", *flags)
    assert status == 2 and words in err


def test_the_manuals_commands_and_samples_work(railmend, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    case, request = map(json.loads, blocks("docs/metro.md", "json"))
    assert not solved(case, "advise").synthetic_demand
    (tmp_path / "state.json").write_text(json.dumps(request["state"]))
    run_commands(railmend, "docs/metro.md")
