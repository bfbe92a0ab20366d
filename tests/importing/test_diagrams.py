"""qETRC, pyETRC and ETRC."""

import json

import pytest


def train(name, *rows, **more):
    timetable = [dict(zip(("zhanming", "ddsj", "cfsj", "track"), row.split(), strict=False)) for row in rows]
    return {"checi": [name, name, ""], "sfz": rows[0][0], "zdz": rows[-1][0], "timetable": timetable} | more


def line(*names, **more):
    return {
        "name": "".join(names),
        "stations": [{"zhanming": n, "licheng": 10 * i} for i, n in enumerate(names)],
    } | more


def diagram(*trains, **more):
    return json.dumps({"line": line("A", "B", "C"), "trains": trains} | more)


def test_running_times_single_track_and_tracks(load):
    ruler = {"different": False, "nodes": [{"fazhan": "A", "daozhan": "B", "interval": 400, "start": 90, "stop": 45}]}
    given = line("A", "B", "C", rulers=[ruler])
    given["stations"][2] |= {"prevSingle": True, "tracks": ["I", "2"]}
    case = load(diagram(train("1", "A 8:00 8:00 7", "B 8:10 8:10", "C 8:20 8:20"), line=given)).case
    assert [(section.tracks, section.length_km) for section in case.network.sections] == [(2, 10), (1, 10)]
    assert (case.network.sections[0].min_run_s.up, case.network.rules.start_extra_s) == (400, 90)
    assert {track.id for track in case.network.stations[2].tracks} == {"I", "2"}
    assert case.timetable.trains[0].calls[0].track == "7"


def test_a_journey_is_cut_to_the_line(load, runs, notes):
    imported = load(diagram(train("1", "X 22:00 22:00", "A::north 23:50 23:50", "C 0:10 0:15", "Y 1:00 1:00")))
    assert runs(imported)["1"].startswith("A (23:50), B (") and runs(imported)["1"].endswith("C 24:10")
    assert notes(imported, "off_line") == ["trains[0]: 2 calls of train 1 off the lines: X, Y"]


def test_a_train_that_goes_round_by_another_railway_is_two(load, runs):
    detour = train("2", "A 9:00 9:00", "B 9:10 9:12", "X 10:00 10:02", "D 12:00 12:02", "E 12:12 12:12")
    usual = train("1", "A 8:00 8:00", "B 8:10 8:10", "C 8:20 8:20", "D 8:30 8:30")
    found = runs(load(diagram(usual, detour, line=line(*"ABCDE"))))
    assert (found["2"], found["2 (2)"]) == ("A 09:00, B 09:10", "D 12:02, E 12:12")


def test_a_blank_row_among_the_stations(load, notes):
    imported = load(diagram(train("1", "A 8:00 8:00", "C 8:20 8:20"), line=line("A", "", "C")))
    assert notes(imported, "station") == ["line.stations[1]: a station with no name"]


def test_a_station_on_one_direction_only(load):
    given = line("A", "B", "C")
    given["stations"][1]["direction"] = 1
    case = load(
        diagram(train("1", "A 8:00 8:00", "C 8:20 8:20"), train("2", "C 9:00 9:00", "A 9:20 9:20"), line=given)
    ).case
    assert ["".join(call.station for call in found.calls) for found in case.timetable.trains] == ["ABC", "CA"]


def test_lines_join_at_a_junction_and_an_unused_one_is_reported(load, notes):
    imported = load(diagram(train("1", "A 8:00 8:00", "E 8:30 8:30"), lines=[line("B", "D", "E"), line("X", "Y")]))
    assert [call.station for call in imported.case.timetable.trains[0].calls] == list("ABDE")
    assert notes(imported, "line") == ["lines[1]: no train runs on the line XY"]


def test_only_a_hidden_copy_is_left_out(load, runs):
    rows = "A 8:00 8:00", "B 8:10 8:10"
    trains = train("copy", *rows, shown=False), train("1", *rows), train("2", "A 9:00 9:00", "B 9:10 9:10", shown=False)
    assert list(runs(load(diagram(*trains)))) == ["1", "2"]


def test_a_circuit_goes_on_past_midnight(load, runs, notes):
    order = [{"checi": "far", "virtual": True}, {"checi": "1"}, {"checi": "2"}]
    trains = train("1", "A 23:30 23:30", "B 23:40 23:40"), train("2", "B 0:05 0:05", "A 0:15 0:15")
    imported = load(diagram(*trains, circuits=[{"model": "CR400", "order": order}]))
    assert [(found.next, found.unit_type) for found in imported.case.timetable.trains] == [
        ("2", "CR400"),
        (None, "CR400"),
    ]
    assert runs(imported)["2"] == "B 24:05, A 24:15"
    assert notes(imported, "unit_link") == ["circuits[0].order[1]: the link far → 1: one of them is virtual"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (diagram(train("1", "A 8:00 8:00", "B soon 8:10")), "trains[0].timetable[1]: train 1: 'soon' is not a time"),
        (diagram({"checi": ["1"], "timetable": [{}]}), "trains[0].timetable[0].zhanming: field required"),
        (diagram(), "no train has times at two stations"),
        ('{"line": ' + "[" * 200_000, "nested too deeply"),
        ('{"other": 1}', "neither a qETRC or pyETRC diagram nor a case"),
    ],
    ids=range(5),
)
def test_bad_diagrams(refusal, content, message):
    assert message in refusal(content)


TRC = """***Circuit***
沪宁线
63
南京,0,1,false
镇江,63,1,false
===Train===
trf2,K1,K1,,甲_0
南京
镇江
南京,08:00,08:00,true,NA,3
镇江,08:40,08:40,true
===Train===
trf2,K2,,K2,甲_1
镇江
北京
镇江,09:40,09:40,true
南京,10:20,10:20,false
北京,20:00,20:00,true
---Color---
K1,0,0,255
"""


@pytest.mark.parametrize("encoding", ["utf-8", "gbk", "utf-16"])
def test_etrc(load, runs, encoding):
    imported = load(TRC.replace("\n", "\r\n").encode(encoding))
    assert runs(imported) == {"K1": "南京 08:00, 镇江 08:40", "K2": "镇江 09:40, 南京 (10:20)"}
    first = imported.case.timetable.trains[0]
    assert (imported.case.name, first.next, first.calls[0].track) == ("沪宁线", "K2", "3")


def test_a_bad_etrc_line_is_named(refusal):
    assert "line 11: expected a station and two times" in refusal(TRC.replace("08:40,08:40", "08:40,8.6o"))
    assert "line 5: expected a station and its kilometre" in refusal(TRC.replace("镇江,63", "镇江,far"))
