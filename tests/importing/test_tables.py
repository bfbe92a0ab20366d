"""Lists of calls and their optional sheets, as people save them."""

import csv
import io
from datetime import datetime, time, timedelta

import pytest

from app.formats.text import clean
from app.formats.times import read_time

HEADER = "train,station,arrival,departure\n"
CLEAN = (
    HEADER
    + "G1,北京,,08:05\nG1,廊坊,08:25,08:27\nG1,天津,08:50,\nG2,天津,,23:40\nG2,廊坊,23:58,00:01\nG2,北京,00:20,\n"
)
ROWS = list(csv.reader(io.StringIO(CLEAN)))


def test_a_list_of_calls_crosses_midnight(load, runs):
    imported = load(CLEAN)
    assert runs(imported) == {
        "G1": "北京 08:05, 廊坊 08:25-08:27, 天津 08:50",
        "G2": "天津 23:40, 廊坊 23:58-24:01, 北京 24:20",
    }
    assert (imported.case.incident.now, imported.case.incident.disruptions) == (0, [])
    assert imported.case.policy.max_extra_run_s == 300


SAVED = {
    **{codec: CLEAN.encode(codec) for codec in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gbk")},
    **{f"delimiter {mark!r}": CLEAN.replace(",", mark) for mark in (";", "\t", "|", "，", " , ")},
    **{
        f"no time {mark}": CLEAN.replace(",,", f",{mark},").replace(",\n", f",{mark}\n")
        for mark in ("--", "…", "--:--")
    },
    "zeros for no time": CLEAN.replace(",,", ",00:00,").replace(",\n", ",00:00\n"),
    "line ends": CLEAN.replace("\n", "\r"),
    "declared delimiter": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Timetable, spring\n\n" + CLEAN.replace(",", ";"),
    "empty rows": CLEAN.replace("\n", "\n,,,\n\n"),
    "footnote": CLEAN + "Printed in spring\n",
    "header again": CLEAN.replace("G2,天津", HEADER + "G2,天津"),
    "letter case": CLEAN.replace(HEADER, "TRAIN No.,Station Name,Arr.,DEP\n").replace("G1,廊坊", "g1,廊坊"),
    "chinese header": CLEAN.replace(HEADER, "车 次,站名,到达时间,出发\n"),
    "both languages": CLEAN.replace(HEADER, "车次 Train,车站/Station,到达 (Arrival),出发\n"),
    "full width": CLEAN.replace(":", "：").replace("G1", "Ｇ１").replace("廊坊", "\u3000廊\u3000坊 "),
    "short times": CLEAN.replace("08:", "8:"),
    "no colons": CLEAN.replace(":", ""),
    "past 24": CLEAN.replace("00:01", "24:01").replace("00:20", "24:20"),
    "merged cells": CLEAN.replace("G1,廊坊", ",廊坊").replace("G1,天津", ",天津"),
    "row pasted twice": CLEAN + "G1,廊坊,08:25,08:27\n",
    "listed backwards": HEADER + "".join(",".join(ROWS[row]) + "\n" for row in (3, 2, 1, 6, 5, 4)),
    "sorted by station": HEADER + "".join(",".join(row) + "\n" for row in sorted(ROWS[1:], key=lambda row: row[1])),
}


@pytest.mark.parametrize("way", SAVED)
def test_files_as_people_save_them_give_the_same_case(load, way):
    assert load(SAVED[way]).case == load(CLEAN).case


@pytest.mark.parametrize(
    "as_cell",
    [
        lambda hours, minutes: time(hours, minutes),
        lambda hours, minutes: timedelta(hours=hours + 24 * (hours == 0), minutes=minutes),
        lambda hours, minutes: (hours * 60 + minutes) / 1440,
        lambda hours, minutes: hours * 100 + minutes,
        lambda hours, minutes: float(f"{hours}.{minutes:02}"),
        lambda hours, minutes: datetime(2024, 5, 1 + (hours == 0), hours, minutes),
        lambda hours, minutes: datetime(1900, 1, 1, 0, minutes) if hours == 0 else time(hours, minutes),
    ],
    ids=["time", "duration", "day fraction", "number", "decimal", "with date", "past 24"],
)
def test_excel_times(load, xlsx, as_cell):
    rows = [
        [*row[:2], *(as_cell(*map(int, cell.split(":"))) if cell else None for cell in row[2:])] for row in ROWS[1:]
    ]
    assert load(xlsx(Sheet1=[["Spring timetable"], [], ROWS[0], *rows])).case == load(CLEAN).case


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("8:05", 29100),
        ("08:05:30", 29130),
        ("080530", 29130),
        ("8h05", 29100),
        ("8时05分", 29100),
        ("08:05½", 29130),
        ("8:05 PM", 72300),
        ("12:05 a.m.", 300),
        ("0:05+1", 86700),
        ("次日0:05", 86700),
        ("8:65", None),
        ("13:00 AM", None),
    ],
)
def test_ways_of_writing_a_time(text, seconds):
    assert read_time(clean(text)) == seconds


@pytest.mark.parametrize("station", ["Zürich", "São Bento", "Estação", "Besançon – Viotte", "Évry"])
def test_windows_1252_is_not_taken_for_chinese(load, notes, station):
    imported = load(f"{HEADER}1,{station},,8:00\n1,B,8:10,\n".encode("cp1252"))
    assert imported.case.network.stations[0].id == station
    assert "Windows-1252" in notes(imported, "encoding")[0]


def test_another_encoding_needs_its_option(load, refusal):
    russian = f"{HEADER}1,Москва,,8:00\n1,Рязань,8:10,\n".encode("cp1251")
    assert "--encoding" in refusal(russian)
    assert load(russian, encoding="cp1251").case.network.stations[0].id == "Москва"
    assert "not a text encoding" in refusal(russian, encoding="base64")


@pytest.mark.parametrize(
    ("codec", "stations"),
    [
        ("cp1251", "Тула Орел"),
        ("cp949", "서울 광명 천안아산 오송 대전 김천구미 동대구 경주 울산 부산 포항"),
        ("cp932", "東京 品川 新横浜 小田原"),
        ("cp932", "つくば 守谷"),
    ],
)
def test_other_scripts_are_not_taken_for_chinese(load, refusal, codec, stations):
    rows = "".join(f"1,{name},8:{minute:02},8:{minute:02}\n" for minute, name in enumerate(stations.split()))
    assert f"line 2: looks like {codec} text" in refusal(content := (HEADER + rows).encode(codec))
    assert [station.id for station in load(content, encoding=codec).case.network.stations] == stations.split()


def test_traditional_chinese_is_not_taken_for_japanese(load):
    stations = ["廣東", "廈門", "龍華", "蘭陽", "長樂", "開遠", "雙溪"]
    rows = "".join(f"1,{name},8:{minute:02},8:{minute:02}\n" for minute, name in enumerate(stations))
    assert [station.id for station in load((HEADER + rows).encode("gbk")).case.network.stations] == stations


def test_one_stray_byte_does_not_garble_a_utf8_file(refusal):
    assert "line 8: a byte is not UTF-8" in refusal(CLEAN.encode() + b"\xe9")


def test_what_data_frames_make_of_a_track_column(load):
    first, second = (
        load("train,station,arr,dep,track\n1.0,A,NaN,8:00,3.0\n1.0,B,8:10,NaN,NaN").case.timetable.trains[0].calls
    )
    assert (first.track, second.track) == ("3", "1")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("1,A,,8:00\n1,B,8:7x,\n", "line 3, column C: '8:7x' is not a time"),
        ("1,A,,8:00\n1,B,7:50,\n", "line 3: train 1's arrival at B, 07:50, is before its previous time"),
        ("1,A,,12:50\n1,B,1:05,\n", "write 25:05 if it is on the next day"),
        ("1,A,,20:00\n1,B,12,\n", "'12' is not a time"),
        ("1,A,,8:00\n1,,8:10,\n", "line 3, column B: a time is given, and no station"),
        ('1,"A,,8:00\n1,B,8:10,\n', "line 2: a quotation mark is opened and not closed"),
        ("1,#REF!,,8:00\n", "line 2, column B: #REF! is a spreadsheet's error"),
        ("", "a header and no trains"),
    ],
)
def test_bad_rows_are_named(refusal, rows, message):
    assert message in refusal(HEADER + rows)


def test_a_missing_column_is_named(refusal):
    assert "line 1 has no column headed train" in refusal("zug,station,arrival,departure\n1,A,,8:00\n1,B,8:10,\n")


def test_nothing_is_dropped_in_silence(load):
    imported = load("Spring\ntrain,station,arr,dep,remark\n1,A,,8:00,x\n1,B,8:10,\n1,C,,\n2,A,,9:00\nEnd\n")
    assert [str(note) for note in imported.report.notes if note.kind == "dropped"] == [
        "upload, line 2: columns not used: remark",
        "upload, line 1: a title above the header",
        "upload, line 7: the row has no station",
        "upload, line 5: train 1 has no time at C, and none beyond it to estimate one from",
        "upload, line 6: train 2 has times at fewer than two stations",
    ]


def test_a_time_with_no_dwell_is_a_stop_only_where_no_call_has_a_dwell(load, runs):
    rows = HEADER + "1,A,,8:00\n1,B,…,8:10\n1,C,8:20,\n"
    assert runs(load(rows))["1"] == "A 08:00, B 08:10, C 08:20"
    assert runs(load(rows + "2,A,,9:00\n2,B,9:10,9:12\n2,C,9:22,\n"))["1"] == "A 08:00, B (08:10), C 08:20"


def test_two_trains_with_one_number_are_both_kept(load, runs):
    imported = load(HEADER + "1,A,,8:00\n1,B,8:10,\n1,A,,9:00\n1,B,9:10,\n")
    assert runs(imported) == {"1": "A 08:00, B 08:10", "1 (2)": "A 09:00, B 09:10"}


def test_a_day_column_places_a_long_run(load, runs):
    assert runs(load("train,station,arr,dep,day\n1,A,,8:00,1\n1,B,9:00,,2\n")) == {"1": "A 08:00, B 33:00"}


def test_optional_files_override_what_is_derived(load):
    case = load(
        {
            "times.csv": CLEAN,
            "车站.csv": '车站,里程,存车,备用车底\n北京,0,否,CR400: 2\n廊坊,"59,5",,\n武清,K80+500\n天津,120\n',
            "b.csv": "station,track,direction,uses\n廊坊,I,下行,通过、停车\n廊坊,II,up,\n",
            "c.csv": "from,to,tracks,min run (min)\n北京,廊坊,单线,15\n",
            "d.csv": "rule,value\nheadway,4 min\n折返时间,00:20:00\nmin_dwell_s,15\n",
            "e.csv": "交路,车型,车次\nU1,CR400,G1-G2\n",
        }
    ).case
    network, stations = case.network, case.network.stations_by_id()
    assert [(s.from_, s.to, s.length_km, s.tracks) for s in network.sections] == [
        ("北京", "廊坊", 59.5, 1),
        ("廊坊", "武清", 21, 2),
        ("武清", "天津", 39.5, 2),
    ]
    assert network.sections[0].min_run_s.up == 900
    assert (stations["北京"].stabling, stations["北京"].spare_units) == (False, {"CR400": 2})
    assert [(track.id, track.direction) for track in stations["廊坊"].tracks] == [("I", "down"), ("II", "up")]
    assert (network.rules.arrival_headway_s, network.rules.turnaround_s, network.rules.min_dwell_s) == (240, 1200, 15)
    assert [(train.next, train.unit_type) for train in case.timetable.trains] == [("G2", "CR400"), (None, "CR400")]


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        ("rule,value\nheadway,3\n", "x.csv, line 2, column B: 3 could be minutes or seconds; write 3 min or 3 s"),
        ("rule,value\nhedway,180\n", "'hedway' is none of the rules"),
        ('station,km\n北京,"1,290"\n', "could be 1290 or 1.290"),
        ("from,to,tracks\n北京,廊坊,3\n", "'3' is none of single, double"),
    ],
)
def test_an_ambiguous_value_is_refused(refusal, sheet, message):
    assert message in refusal({"times.csv": CLEAN, "x.csv": sheet})
