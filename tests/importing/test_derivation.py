"""What is derived, and what is repaired."""

import random

import pytest

from app.formats.workbook import write_case_workbook
from app.railway.checker import check_plan
from app.railway.clock import format_clock


def table(*trains):
    """Each train as `name A 8:00 B 8:10-8:12/3 C 8:20`, with a track after the slash."""
    rows = ["train,station,arrival,departure,track"]
    for train in trains:
        name, *words = train.split()
        for station, word in zip(words[::2], words[1::2], strict=True):
            times, _, track = word.partition("/")
            rows.append(f"{name},{station},{times.split('-')[0]},{times.split('-')[-1]},{track}")
    return "\n".join(rows)


def sections(imported):
    return sorted(section.from_ + section.to for section in imported.case.network.sections)


LOCAL = "local A 8:00 B 8:10-8:12 C 8:32"


def test_an_express_runs_through_the_stations_it_skips(load, runs, notes):
    # Without a minute each for starting and stopping, the local takes 8 and 18: the express 1 + 26 × 8/26 to B.
    imported = load(table(LOCAL, "express A 9:00 C 9:28"))
    assert runs(imported)["express"] == "A 09:00, B (09:09), C 09:28"
    assert notes(imported, "route") == ["A–C without a stop runs through B (1 run)"]
    assert [section.min_run_s.down for section in imported.case.network.sections] == [480, 1080]


def test_a_way_is_pieced_together_from_several_trains(load):
    assert sections(load(table("1 A 8:00 B 8:10", "2 B 9:00 C 9:10", "3 A 10:00 C 10:18"))) == ["AB", "BC"]


def test_a_much_faster_direct_line_is_its_own_section(load):
    assert sections(load(table(LOCAL, "fast A 9:00 C 9:08"))) == ["AB", "AC", "BC"]


def test_a_circle_line_keeps_every_section(load):
    assert sections(load(table("1 A 8:00 B 8:05-8:06 C 8:11-8:12 A 8:22"))) == ["AB", "BC", "CA"]


def test_a_branch_keeps_the_direction_of_the_main_line(load):
    assert sections(load(table(LOCAL, "branch D 9:00 B 9:10-9:12 A 9:22"))) == ["AB", "BC", "BD"]


def test_an_express_overtakes_at_a_station(load):
    # Evenly shared out, it would reach B at 08:14, after the local has left, and overtake it between B and C.
    case = load(table("local A 7:58 B 8:11-8:13:30 C 8:29", "express A 8:04 C 8:24")).case
    local, express = (train.calls[1] for train in case.timetable.trains)
    assert local.arrival < express.arrival < local.departure
    assert local.track != express.track


def test_a_slow_train_is_not_given_the_speed_of_an_express(load):
    freight = load(table("fast A 8:00 B 8:12", "freight A 9:00 B 9:32")).case.timetable.trains[1]
    assert freight.calls[1].min_run_s == 0.9 * 30 * 60


def test_single_track_shows_in_repeated_crossings(load):
    def pair(hour):
        return f"d{hour} A {hour}:00 B {hour}:10-{hour}:14 C {hour}:24", f"u{hour} C {hour}:02 B {hour}:12 A {hour}:22"

    crossings = [train for hour in (8, 9, 10) for train in pair(hour)]
    assert [section.tracks for section in load(table(*crossings)).case.network.sections] == [1, 1]
    assert [section.tracks for section in load(table(*crossings[:4])).case.network.sections] == [2, 2]
    meeting = table(*crossings, "x A 12:00 B 12:10", "y B 12:05 A 12:15")
    assert [section.tracks for section in load(meeting).case.network.sections] == [2, 2]


def test_of_two_trains_at_one_moment_the_slower_waits(load, runs, notes):
    imported = load(table("slow A 8:00 B 8:20", "fast A 8:00 B 8:10"))
    assert runs(imported) == {"slow": "A 08:00:10, B 08:20", "fast": "A 08:00, B 08:10"}
    assert notes(imported, "conflict") == [
        "upload, line 2: train slow leaves A at 08:00, as does fast on the same line; it is up to 10 s later at 1 call"
    ]


def test_a_meeting_on_single_track(load, runs, notes):
    single = {"sections.csv": "from,to,tracks\nA,B,1"}
    imported = load(single | {"t.csv": table("1 A 8:00 B 8:20", "2 B 8:19 A 8:39")})
    assert (runs(imported)["2"], imported.case.network.sections[0].tracks) == ("B 08:20:10, A 08:40:10", 1)
    imported = load(single | {"t.csv": table("1 A 8:00 B 8:20", "2 B 8:05 A 8:25")})
    assert "A–B is double track, not single, because 1 and 2 meet" in notes(imported, "single_track")[0]


def test_a_track_given_to_two_trains(load, notes):
    imported = load(table("1 A 8:00 B 8:10-8:20/3 C 8:30", "2 A 8:05 B 8:15-8:25/3 C 8:35"))
    assert notes(imported, "track") == ["upload, line 6: track 3 at B is taken at 08:15, so train 2 uses track 1"]


def test_platform_times_shrink_to_keep_the_files_tracks(load):
    case = load(table("1 A 8:00/1 B 8:30", "2 A 8:04/1 B 8:34")).case
    assert [train.calls[0].track for train in case.timetable.trains] == ["1", "1"]
    assert case.network.rules.origin_occupation_s == 180


def test_too_few_listed_tracks_are_made_up_and_reported(load, notes):
    times = table("1 A 8:00 B 8:10-8:20 C 8:30", "2 A 8:05 B 8:15-8:25 C 8:35")
    imported = load({"t.csv": times, "stations.csv": "station,tracks\nB,1"})
    assert "B has too few tracks for its trains; added: 3 (down)" in notes(imported, "tracks")


def test_links_that_cannot_be_kept(load, notes):
    links = "train,next\n1,2\n2,3\n3,1\n4,ghost"
    imported = load(
        {"t.csv": table("1 A 8:00 B 8:10", "2 B 8:30 A 8:40", "3 B 9:00 A 9:10", "4 A 7:00 B 7:10"), "l.csv": links}
    )
    assert imported.case.timetable.feeders() == {"2": "1"}
    assert [note.split(": ", 2)[2] for note in notes(imported, "unit_link")] == [
        "ghost is not among the imported trains",
        "the one ends at A and the other starts at B",
        "1 leaves at 08:00, and on this day the unit arrives only at 09:10",
    ]


def careless_files(seed):
    """Synthetic: trains in whole minutes over a branching line, with no thought for each other."""
    chance = random.Random(seed)
    lines, trains, links = ["ABCDEF", "ABCGH", "HGDEF"], [], ["train,next"]
    for number in range(chance.randint(2, 40)):
        line = chance.choice(lines)[:: chance.choice((1, -1))]
        stops = [line[index] for index in sorted(chance.sample(range(len(line)), chance.randint(2, len(line))))]
        time, words = 8 * 3600 + 60 * chance.randrange(90), [f"t{number}"]
        for index, station in enumerate(stops):
            time += 60 * chance.randint(index == 1, 9)
            leaves = time + 60 * chance.choice((0, 0, 1, 4))
            words += [station, f"{format_clock(time)}-{format_clock(leaves)}/{chance.choice(('', '', '1', '2'))}"]
            time = leaves
        trains.append(" ".join(words))
        links.append(f"t{number},t{chance.randrange(40)}")
    return {
        "t.csv": table(*trains),
        "l.csv": "\n".join(links),
        "stations.csv": f"station,stabling,tracks\nA,no\nF,no,1\nC,{chance.choice(('yes', 'no'))},2",
        "sections.csv": f"from,to,tracks\nA,B,1\nE,F,{chance.choice('12')}",
        "rules.csv": f"rule,value\ntrack_clearance_s,{chance.choice((0, 60))}\nheadway_s,{chance.choice((0, 120))}",
    }, len(trains)


@pytest.mark.parametrize("seed", range(60))
def test_any_careless_timetable_becomes_a_sound_case_that_survives_the_workbook(load, seed):
    files, trains = careless_files(seed)
    case = load(files).case
    verdict = check_plan(case, case.running_plan())
    assert (len(case.timetable.trains), verdict.conflicts, verdict.cost) == (trains, [], 0)
    assert load(write_case_workbook(case)).case == case
