"""Tables as people keep them, with more in them than times."""

import pytest

ONE = "A 08:00, B 08:10-08:12, C 08:30"
TWO = {"1": "A 08:00, B 08:10, C 08:30", "3": "A 09:00, B 09:10, C 09:30"}


@pytest.mark.parametrize(
    "text",
    [
        "Trip,A,B,C\n1,8:00,8:10,8:30\n3,9:00,9:10,9:30",
        ",A,B,C\n1,8:00,8:10,8:30\n3,9:00,9:10,9:30",
        "序号,车次,A,B,C\n1,1,8:00,8:10,8:30\n2,3,9:00,9:10,9:30",
        "Direction,Train No,A,B,C\nDown,1,8:00,8:10,8:30\nDown,3,9:00,9:10,9:30",
    ],
)
def test_trains_down_the_sheet_wherever_their_numbers_stand(load, runs, text):
    assert runs(load(text)) == TWO


def test_trains_down_the_sheet_need_numbers(refusal):
    assert "add a column headed train" in refusal("Avon,Brook,Castle\n8:00,8:10,8:30\n9:00,9:10,9:30")


@pytest.mark.parametrize(
    ("text", "left_out"),
    [
        ("No.,Station,1,3\n1,A,0800,0900\n2,B,0810,0910\n3,C,0830,0930", "No."),
        ("Station,Loops,1,3\nA,1,0800,0900\nB,2,0810,0910\nC,2,0830,0930", "Loops"),
        ("车站,区间时分,1,3\nA,,8:00,9:00\nB,0:10,8:10,9:10\nC,0:20,8:30,9:30", "区间时分"),
        ("Station,1,3\nCars,8,12\nA,0800,0900\nB,0810,0910\nC,0830,0930", "Cars"),
        ("车次,1,3\n车站\nA,8:00,9:00\nB,8:10,9:10\nC,8:30,9:30\n历时,0:30,0:30", "历时"),
    ],
)
def test_other_figures_in_a_grid_are_reported_and_not_read_as_times(load, runs, text, left_out):
    imported = load(text)
    assert runs(imported) == TWO
    assert any(left_out in note.text for note in imported.report.notes if note.kind == "dropped")


@pytest.mark.parametrize(
    ("text", "km"),
    [
        ("Station,Miles,1\nA,0,8:00\nB,10,8:30", 16.093),
        ("train,station,time,Distance (miles)\n1,A,8:00,0\n1,B,8:30,10", 16.093),
        ("车次,车站,时刻,里程(米)\n1,A,8:00,0\n1,B,8:02,1200", 1.2),
        ("车次,车站,时刻,里程(千米)\n1,A,8:00,0\n1,B,8:12,12", 12),
    ],
)
def test_a_distance_takes_its_unit_from_the_heading(load, text, km):
    assert load(text).case.network.sections[0].length_km == pytest.approx(km, abs=0.01)


def test_tables_side_by_side_have_their_own_stations(load, runs, refusal):
    grid = "Station,1,,Station,2\nA,8:00,,C,10:00\nB,8:10,,B,10:20\nC,8:30,,A,10:30"
    assert runs(load(grid)) == {"1": TWO["1"], "2": "C 10:00, B 10:20, A 10:30"}
    assert "line 3, column E" in refusal(grid.replace("10:20", "10:75"))
    calls = "train,station,time,,train,station,time\n1,A,8:00,,2,B,9:00\n1,B,8:10,,2,A,9:10"
    assert runs(load(calls)) == {"1": "A 08:00, B 08:10", "2": "B 09:00, A 09:10"}


def test_a_header_of_two_rows(load, runs):
    assert runs(load("车次,车站,时刻,\n,,到达,出发\n1,A,,8:00\n1,B,8:10,8:12\n1,C,8:30,")) == {"1": ONE}


@pytest.mark.parametrize(
    "header",
    [
        "train,station,Arrival (actual),Departure (actual),Arrival (planned),Departure (planned)",
        "Train,Station,Actual,,Planned,\n,,Arr,Dep,Arr,Dept",
        "车次,站名,实际到达,实际出发,图定到达,图定出发",
    ],
)
def test_planned_times_are_preferred_to_actual_ones(load, runs, header):
    assert runs(load(f"{header}\n1,A,,8:05,,8:00\n1,B,8:15,8:17,8:10,8:12\n1,C,8:35,,8:30,")) == {"1": ONE}


def test_departures_under_an_unknown_heading_are_not_left_out(refusal):
    assert "head it departure" in refusal("train,station,arr,Off\n1,A,,8:00\n1,B,8:10,8:12\n1,C,8:30,")


@pytest.mark.parametrize("mark", ["〃", "同上", '""""'])
def test_a_ditto_mark_repeats_the_train(load, runs, mark):
    assert runs(load(f"train,station,arr,dep\n1,A,,8:00\n{mark},B,8:10,8:12\n{mark},C,8:30,")) == {"1": ONE}


def test_a_train_that_changes_its_number_on_the_way(load, runs, notes):
    imported = load(
        "车次,站序,车站,到达,出发\nK1,1,A,,8:00\nK4,2,B,8:10,8:12\nK4,3,C,8:30,\nK3,1,C,,9:00\nK3,2,B,9:20,"
    )
    assert runs(imported) == {"K1": ONE, "K3": "C 09:00, B 09:20"}
    assert len(notes(imported, "train")) == 1


def test_rows_counted_through_the_sheet_do_not_join_trains(load, runs):
    text = "序号,车次,车站,到达,出发\n1,1,A,,8:00\n2,1,B,8:10,\n3,2,C,9:00,9:05\n4,2,B,9:20,"
    assert runs(load(text)) == {"1": "A 08:00, B 08:10", "2": "C 09:05, B 09:20"}


@pytest.mark.parametrize(
    "calls",
    [
        "1,A,None,8:00a\n1,B,8:10a,8:12a\n1,C,8:30a,None",
        "1,A,Start,'08:00:00'\n1,B,8:10*,8:12u\n1,C,8:30,End",
        "1,A,,8\n1,B,8.1,8.12\n1,C,8.3,",
    ],
)
def test_other_spellings_of_times(load, runs, calls):
    assert runs(load(f"train,station,arr,dep\n{calls}")) == {"1": ONE}


def test_a_row_that_says_am_or_pm(load, runs):
    assert runs(load("Station,1,3,2\n,AM,PM,P.M.\nA,11:50,2:40,1:10\nB,12:10,2:55,12:50")) == {
        "1": "A 11:50, B 12:10",
        "3": "A 14:40, B 14:55",
        "2": "B 12:50, A 13:10",
    }


def test_chinese_names_with_and_without_their_endings(load, runs):
    imported = load("车次,车站,时刻,股道\nG1,甲城,8:00,3\nG1次,乙城,8:10,1\nG2,乙城站,9:00,1\nG2,甲城站,9:10,3道")
    assert runs(imported) == {"G1": "甲城 08:00, 乙城 08:10", "G2": "乙城 09:00, 甲城 09:10"}
    assert imported.case.timetable.trains[1].calls[1].track == "3"


def test_a_slip_on_a_twelve_hour_clock_is_not_half_a_day(refusal):
    assert "before its previous time" in refusal("Station,1\n,PM\nA,2:00\nB,2:20\nC,2:15\nD,2:50\nE,3:10")


@pytest.mark.parametrize(("departure", "read"), [("1230", "21:12:30"), ("2112", "21:12")])
def test_minutes_and_seconds_under_an_arrival(load, runs, departure, read):
    imported = load(f"站名,G1\nA,21:00\nB,21:10\n,{departure}\nC,21:30")
    assert runs(imported) == {"G1": f"A 21:00, B 21:10-{read}, C 21:30"}


@pytest.mark.parametrize("header", ["Train,From,To,Departure,Arrival,km", "车次,始发站,终到站,发车时间,到达时间,里程"])
def test_a_row_for_each_run_between_two_stations(load, runs, header):
    imported = load(f"{header}\n1,A,B,8:00,8:10,10\n1,B,C,8:12,8:30,20\n2,C,B,9:00,9:20,20")
    assert runs(imported) == {"1": ONE, "2": "C 09:00, B 09:20"}


@pytest.mark.parametrize("corner", ["Train", ""])
def test_trains_down_the_sheet_in_a_table_for_each_direction(load, runs, refusal, corner):
    text = f"{corner},A,B,C\n1,8:00,8:10,8:30\n3,9:00,9:10,9:30\n\n{corner},C,B,A\n2,10:00,10:20,10:30"
    assert runs(load(text)) == TWO | {"2": "C 10:00, B 10:20, A 10:30"}
    assert "line 6, column C" in refusal(text.replace("10:20", "10:75"))


def test_stations_across_the_sheet_may_have_digits(load, runs):
    assert runs(load("Train,1st St,22nd St\n1,8:00,8:10\n3,9:00,9:10"))["3"] == "1st St 09:00, 22nd St 09:10"


@pytest.mark.parametrize("names", [("Lv A", "Ar B", "Lv B", "Ar C"), ("A", "B", "〃", "C")])
def test_two_rows_of_one_station(load, runs, names):
    assert runs(load("Station,1\n{},8:00\n{},8:10\n{},8:12\n{},8:30".format(*names))) == {"1": ONE}


def test_a_column_of_passing_times(load, runs):
    imported = load("train,station,arr,pass,dep\n1,A,,,8:00\n1,B,,8:07,\n1,C,8:30,,")
    assert runs(imported) == {"1": "A 08:00, B (08:07), C 08:30"}


@pytest.mark.parametrize("days", [("当日", "次日"), ("", "次日"), ("第一天", "第二天"), ("Day 1", "Day 2")])
def test_days_in_words(load, runs, days):
    assert runs(load("车次,车站,时刻,天数\n1,A,8:00,{}\n1,B,9:00,{}".format(*days))) == {"1": "A 08:00, B 33:00"}


def test_a_grid_with_no_numbers_says_which_way_it_was_read(load, notes):
    imported = load("Train,Local,Express\nAvon,8:00,9:00\nBrook,8:10,9:10")
    assert "Local is taken as a train" in notes(imported, "train")[0]


def test_a_column_that_marks_the_passes(load, runs):
    imported = load("车次,车站,时刻,通过\n1,A,8:00,\n1,B,8:07,是\n1,C,8:20,否\n1,D,8:30,")
    assert runs(imported) == {"1": "A 08:00, B (08:07), C 08:20, D 08:30"}


def test_stations_down_the_sheet_may_be_numbers(load, runs):
    assert runs(load("Train,G1,G3\n1,8:00,9:00\n2,8:10,9:10"))["G3"] == "1 09:00, 2 09:10"
