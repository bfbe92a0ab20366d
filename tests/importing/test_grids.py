"""The classic grid, with stations down and trains across."""

import pytest

EXPECTED = {"101": "A 08:00, B 08:10-08:12, C 08:30", "102": "C 23:50, B 24:08-24:10, A 24:20"}

LAYOUTS = {
    "marked rows": "Station,,101,102\nA,dep,8:00,0:20\nB,arr,8:10,0:10\n,dep,8:12,0:08\nC,arr,8:30,23:50",
    "marks in the name": "Train,101,102\nA dep,8:00,0:20\nB (arr),8:10,0:08\nB (dep),8:12,0:10\nC arr,8:30,23:50",
    "unmarked rows": ",101,102\nA,…,0:20\n,8:00,\nB,8:10,0:10\n,8:12,0:08\nC,8:30,23:50\n,--,",
    "two columns": "Train,101,,102,\nStation,arr,dep,arr,dep\nA,,8:00,0:20,\nB,8:10,8:12,0:08,0:10\nC,8:30,,,23:50",
    "named columns": "Station,101 arr,101 dep,102 arr,102 dep\nA,,8:00,0:20,\nB,8:10,8:12,0:08,0:10\nC,8:30,,,23:50",
    "shared cells": 'Station,101,102\nA,8:00,0:20\nB,8:10/8:12,"0:08\n0:10"\nC,8:30,23:50',
    "minutes alone": "车站\\车次,101,102\nA,8:00,0:20\nB,8:10,10\n,12,0:08\nC,8:30,23:50",
    "no colons": "Spring 2024\n\n站名,到发,101,102\nA,发,0800,0020\nB,到,0810,0008\nB,发,0812,0010\nC,到,0830,2350",
    "a table each way": "Train,101\nA,8:00\nB,8:10\nB,8:12\nC,8:30\nUp\nTrain,102\nC,23:50\nB,0:08\nB,0:10\nA,0:20",
    "stations in the middle": "101,Station,102\n8:00,A,0:20\n8:10,B,0:10\n8:12,,0:08\n8:30,C,23:50",
    "other rows": "From,A,C\nTrain,101,102\nDays,Mo,Sa\nA,8:00,0:20\nB,8:10,0:08\nB,8:12,0:10\nC,8:30,23:50\nEnd",
    "trains down": "Train,A,B arr,B dep,C\n101,8:00,8:10,8:12,8:30\n102,0:20,0:08,0:10,23:50",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(load, runs, layout):
    assert runs(load(LAYOUTS[layout])) == EXPECTED


def test_stations_called_a_and_d_are_not_arrival_and_departure(load, runs):
    assert runs(load("station,1\na,8:00\nb,8:10\nc,8:20\nd,8:30")) == {"1": "a 08:00, b 08:10, c 08:20, d 08:30"}


def test_a_grid_and_a_list_give_the_same_case(load):
    calls = (
        "train,station,arr,dep\n101,A,,8:00\n101,B,8:10,8:12\n101,C,8:30,\n102,C,,23:50\n102,B,0:08,0:10\n102,A,0:20,"
    )
    assert load(LAYOUTS["marked rows"]).case == load(calls).case


def test_row_order_routes_trains_that_share_no_stop(load, runs):
    imported = load("Station,km,1,2\nA,0,8:00,9:00\nB,10,8:10,|\nC,20,,9:20\nD,30,8:30,9:30")
    assert runs(imported) == {"1": "A 08:00, B 08:10, C (08:20), D 08:30", "2": "A 09:00, B (09:10), C 09:20, D 09:30"}
    assert [station.km for station in imported.case.network.stations] == [0, 10, 20, 30]


def test_a_mark_sends_a_train_down_a_branch(load, runs):
    assert runs(load("Station,1,2\nA,8:00,9:00\nB,8:10,9:10\nC,8:20,||\nD,,9:25"))["2"] == "A 09:00, B 09:10, D 09:25"


def test_rows_for_tracks_and_links(load):
    first, second = load("车次,,G1,G2\n甲,发,8:00,9:30\n乙,到,8:30,9:00\n,股道,5,5\n接续,,G2,").case.timetable.trains
    assert (first.next, first.calls[-1].track, second.calls[0].track) == ("G2", "5", "5")


def test_a_bad_cell_is_named(refusal):
    assert "line 3, column C: '9:1o' is not a time" in refusal("Station,1,2\nA,8:00,9:00\nB,8:10,9:1o\nC,8:20,9:20")
