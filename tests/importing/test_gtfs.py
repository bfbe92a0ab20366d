"""GTFS, with the ordinary files that have broken other readers."""

from datetime import date

import pytest

EXPECTED = {"local": "A 08:00, B 08:10-08:11, C 08:21", "express": "C 09:00, B (09:08), A 09:16"}


def test_rail_on_a_typical_weekday(load, runs, notes, feed):
    imported = load(feed)
    assert runs(imported) == EXPECTED
    assert (imported.case.timetable.service_date, imported.case.timetable.time_zone) == (
        date(2024, 3, 6),
        "Europe/Berlin",
    )
    assert notes(imported, "date")[0].startswith("Wednesday 2024-03-06 is taken")
    assert "BUS" in notes(imported, "route")[0]


@pytest.mark.parametrize(
    "saved",
    [
        lambda feed, _: {name: "\ufeff" + text for name, text in feed.items()},
        lambda feed, _: {f"feed/{name}": text for name, text in feed.items()} | {"__MACOSX/feed/._stops.txt": b"\0\5"},
        lambda feed, zipped: {
            "rail.zip": zipped(feed),
            "bus.zip": zipped(feed | {"routes.txt": "route_id,route_type\nX,3"}),
        },
        lambda feed, _: {name: text.replace(",", ", ") for name, text in feed.items()},
        lambda feed, _: {name: text.replace("\n", "\r\n") + "\r\n\r\n" for name, text in feed.items()},
        lambda feed, _: {name.upper(): text.encode("utf-16") for name, text in feed.items()},
        lambda feed, _: feed | {"routes.txt": feed["routes.txt"].replace("S1,2", "S1,109"), "frequencies.txt": ""},
        lambda feed, _: feed | {"stop_times.txt": "\n".join(sorted(feed["stop_times.txt"].split("\n"), reverse=True))},
    ],
    ids=["bom", "folder", "nested zips", "spaces", "blank last line", "utf-16", "extended type", "unsorted"],
)
def test_packaging_does_not_matter(load, runs, feed, zipped, saved):
    assert runs(load(saved(feed, zipped))) == EXPECTED


def test_a_folder(railmend, feed, tmp_path):
    for name, text in feed.items():
        (tmp_path / name).write_text(text)
    status, out, _ = railmend("import", tmp_path, "-o", tmp_path / "case.json", "--route", "9")
    assert (status, "Imported 1 train," in out) == (0, True)


def test_blank_times_are_estimated_and_stay_stops(load, runs, feed):
    feed["stop_times.txt"] = feed["stop_times.txt"].replace("08:10:00,08:11:00", ",")
    assert runs(load(feed))["local"] == "A 08:00, B 08:10:30, C 08:21"


def test_rows_that_refer_to_nothing_are_reported(load, notes, feed):
    feed["stops.txt"] += ",nameless,,\n"
    feed["trips.txt"] += "gone,week,lost,\n"
    feed["stop_times.txt"] += "ghost,08:00:00,08:00:00,a,1\nlocal,08:30:00,08:30:00,z,4\n"
    imported = load(feed)
    assert notes(imported, "row") + notes(imported, "call") == [
        "trips.txt, line 5: 1 row with the unknown route_id 'gone'",
        "stops.txt, line 5: the stop_id '' is empty",
        "stop_times.txt, line 9: 1 row with the unknown trip_id 'ghost'",
        "stop_times.txt, line 10: trip local calls at the stop 'z', which is not in stops.txt",
    ]


def test_a_repeated_stop_sequence_goes_by_time(load, runs, notes, feed):
    first, second = "local,08:00:00,08:00:00,a,1\n", "local,08:10:00,08:11:00,b,2\n"
    feed["stop_times.txt"] = feed["stop_times.txt"].replace(first + second, second.replace("b,2", "b,1") + first)
    imported = load(feed)
    assert runs(imported) == EXPECTED
    assert "repeats stop_sequence 1" in notes(imported, "stop_sequence")[0]


@pytest.mark.parametrize("written", ["24:06:00", "00:06:00"])
def test_midnight(load, runs, feed, written):
    feed["stop_times.txt"] = feed["stop_times.txt"].replace("09:00:00", "23:50:00").replace("09:16:00", written)
    assert runs(load(feed))["express"] == "C 23:50, B (23:58), A 24:06"


def test_calendar_dates_alone_and_a_holiday_is_not_typical(load, feed):
    del feed["calendar.txt"]
    feed["trips.txt"] = feed["trips.txt"].replace("week,express", "full,express")
    feed["calendar_dates.txt"] = "service_id,date,exception_type\nweek,20240304,1\nweek,20240305,1\nweek,20240306,1\n"
    feed["calendar_dates.txt"] += "full,20240306,1\nweek,20240309,1\nfull,20240309,1\n"
    assert load(feed).case.timetable.service_date == date(2024, 3, 6)
    assert len(load(feed, service_date=date(2024, 3, 4)).case.timetable.trains) == 1


def test_parent_stations_platforms_and_blocks(load, feed):
    feed["stops.txt"] = "stop_id,stop_name,parent_station,platform_code\nS,South,,\na,South 4,S,4\nb,B,,\nc,C,,\n"
    feed["trips.txt"] = feed["trips.txt"].replace("local,", "local,u").replace("express,", "express,u")
    local = load(feed).case.timetable.trains[0]
    assert (local.calls[0].station, local.calls[0].track, local.calls[0].stop_id, local.next) == (
        "South",
        "4",
        "a",
        "express",
    )


def test_a_stop_for_each_direction_is_one_station_and_a_far_namesake_is_not(load, runs, feed):
    feed["stop_times.txt"] = feed["stop_times.txt"].replace("a,20", "a2,20")
    assert runs(load(feed | {"stops.txt": feed["stops.txt"] + "a2,A,50.0001,8\n"})) == EXPECTED
    assert runs(load(feed | {"stops.txt": feed["stops.txt"] + "a2,A,50.2,8.3\n"}))["express"] == "C 09:00, A (a2) 09:16"


def test_frequencies_end_before_their_end_time(load, runs, feed):
    feed["frequencies.txt"] = "trip_id,start_time,end_time,headway_secs\nlocal,06:00:00,07:00:00,1800\n"
    found = runs(load(feed))
    assert list(found) == ["local@06:00", "local@06:30", "express"]
    assert found["local@06:30"] == "A 06:30, B 06:40-06:41, C 06:51"


def test_distances_in_any_unit(load, feed):
    # 0.1° of latitude is 11.1 km, so 12,000 can only be metres.
    rows = feed["stop_times.txt"].replace("sequence", "sequence,shape_dist_traveled")
    feed["stop_times.txt"] = (
        rows.replace("a,1\nl", "a,1,0\nl").replace("b,2\nl", "b,2,12000\nl").replace("c,3", "c,3,25000")
    )
    assert [section.length_km for section in load(feed).case.network.sections] == [12, 13]


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({}, {"service_date": date(2024, 3, 9)}, "for --date, runs from 2024-03-04 to 2024-03-08"),
        ({}, {"routes": ["S9"]}, "--route S9: routes.txt has no such route; it has R, BUS"),
        ({"routes.txt": "route_id,route_type\nR,3\n"}, {}, "name those to import with --route: R"),
        ({"trips.txt": "route_id,trip_id\nR,local\n"}, {}, "trips.txt: the column service_id is missing"),
        ({"stop_times.txt": "trip_id,stop_id,stop_sequence\nlocal,a,x\n"}, {}, "stop_times.txt, line 2: stop_sequence"),
        ({"frequencies.txt": "trip_id,start_time,end_time,headway_secs\nlocal,0:00,999:00,1"}, {}, "limit of 20,000"),
    ],
)
def test_refusals(refusal, feed, change, options, message):
    assert message in refusal(feed | change, **options)
