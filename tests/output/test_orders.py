import pytest

from app.formats.changes import InvalidPlanError
from app.formats.native import read_case, read_plan
from app.formats.orders import dispatch_orders
from app.railway.clock import short_clock
from app.railway.errors import BadInputError
from tests.output.railways import (
    INCIDENT,
    RESCHEDULED,
    TIMETABLE,
    UNITS,
    blockage,
    incident_and_plan,
    make_case,
    make_plan,
    raw_plan,
)

ONE = {"T1": "A 08:00 1, B 08:10 1, C 08:20 1"}


def test_orders_in_english():
    assert dispatch_orders(*incident_and_plan(), plan_name="v2").text().splitlines() == [
        "Dispatch orders",
        "Plan: v2",
        "B–C is blocked from 08:05 to 08:30.",
        "Changes to the timetable, as of 08:05.",
        "", "BY STATION",
        "", "A",
        "  T5: cancelled (was due 08:50).",
        "", "B",
        "  T1: hold, arrive 08:10, depart 08:38 (28 min late), opposite track 2 instead of track 1; let T3 go first.",
        "  T5: cancelled (was due 09:00).",
        "", "C",
        "  T2: depart 08:40, track 2; use a spare unit.",
        "  T1: terminate 08:47:30 (27 min late), track 1; its unit no longer works T2.",
        "  T5: cancelled (was due 09:10).",
        "", "BY TRAIN",
        "", "T1",
        "  B: hold, arrive 08:10, depart 08:38 (28 min late), opposite track 2 instead of track 1; let T3 go first.",
        "  C: terminate 08:47:30 (27 min late), track 1; its unit no longer works T2.",
        "", "T2",
        "  C: depart 08:40, track 2; use a spare unit.",
        "", "T5",
        "  Cancelled from A to C.",
    ]  # fmt: skip


def test_orders_in_chinese():
    orders = dispatch_orders(*incident_and_plan(), "zh")
    assert orders.heading == ["调度命令", "B至C间自08:05至08:30区间封锁。", "自08:05起，对图定计划调整如下。"]
    assert orders.by_train == {
        "T1": [
            "B：临时停车，08:10到，08:38开（晚点28分），由1道变更为对向到发线2道；待避T3次。",
            "C：08:47:30终到（晚点27分），1道；车底不再接续T2次。",
        ],
        "T2": ["C：08:40开，2道；启用备用车底担当。"],
        "T5": ["A至C间停运。"],
    }
    assert orders.by_station["A"] == ["T5次：停运（原定08:50）。"]
    assert "\nT5次\n" in orders.text()


def test_the_timetable_itself_needs_no_orders():
    assert dispatch_orders(make_case(ONE), make_plan(ONE)).text().endswith("as of 00:00.\nNothing changes.\n")


def test_the_plan_in_force_is_not_ordered_again():
    case = make_case(TIMETABLE, **INCIDENT, plan_in_force=raw_plan(RESCHEDULED, UNITS))
    orders = dispatch_orders(case, make_plan(RESCHEDULED, UNITS))
    assert (orders.by_station, orders.by_train) == ({}, {})


def test_going_back_to_the_timetable_is_an_order():
    case = make_case(TIMETABLE, now="08:05", links={"T1": "T2"}, plan_in_force=raw_plan(RESCHEDULED, UNITS))
    assert dispatch_orders(case, make_plan(TIMETABLE, {"T2": "T1"})).by_train == {
        "T1": [
            "B: do not hold, pass 08:10 (on time), track 1 instead of track 2.",
            "C: terminate 08:20 (on time), track 1; its unit works T2.",
        ],
        "T2": ["C: depart 08:40, track 2; use the unit of T1."],
        "T5": ["A: runs again; depart 08:50, track 1; use its own unit.", "C: runs again; terminate 09:10, track 1."],
    }


def test_what_has_happened_is_not_ordered():
    actuals = [
        {"train": "T1", "station": "A", "departure": "08:07", "track": "3"},
        {"train": "T1", "station": "B", "arrival": "08:17", "track": "3"},
    ]
    trains = {"T1": "A 08:00 1, B 08:10-08:12 1, C 08:22 1"}
    case = make_case(
        trains, now="08:18", incident={"actuals": actuals}, disruptions=[blockage("A B", "07:00", "08:07")]
    )
    orders = dispatch_orders(case, make_plan({"T1": "A 08:07 3, B 08:17-08:19 3, C 08:27 1"}))
    assert orders.by_station == {
        "B": ["T1: depart 08:19 (7 min late), track 3."],
        "C": ["T1: terminate 08:27 (5 min late), track 1."],
    }
    assert "blocked" not in orders.text()


def test_a_reported_cancellation_is_told_only_to_stations_that_still_expect_the_train():
    case = make_case(ONE, now="08:15", incident={"cancelled": ["T1"]})
    assert list(dispatch_orders(case, make_plan({"T1": None})).by_station) == ["C"]


def test_a_crew_hears_of_a_passing_time_only_where_it_must_lose_time():
    case = make_case({"T1": "A 08:00 1, B 08:10 1, C 08:20 1, D 08:30 1, E 08:40 1, F 08:50 1"}, ["A B C D E F"])
    # 10 minutes late at A and 9 at B; then 40 s lost twice, which makes over a minute by D.
    plan = make_plan({"T1": "A 08:10 1, B 08:19 1, C 08:29:40 1, D 08:40:20 1, E 08:50:20 1, F 09:00 1"})
    orders = dispatch_orders(case, plan)
    assert [line[0] for line in orders.by_train["T1"]] == ["A", "D", "F"]
    assert list(orders.by_station) == list("ABCDEF")


def test_a_crossing_on_single_track_is_named():
    trains = ONE | {"T2": "C 08:30 2, B 08:40 2, A 08:50 2"}
    plan = make_plan(trains | {"T1": "A 08:20 1, B 08:30-08:41 1, C 08:51 1"})
    case = make_case(trains, single=True, disruptions=[blockage("A B", "07:00", "08:20", direction="up")])
    orders = dispatch_orders(case, plan)
    assert orders.by_station["B"] == ["T1: hold, arrive 08:30, depart 08:41 (31 min late), track 1; cross T2."]
    assert orders.heading[1] == "A–B is blocked from 07:00 to 08:20."


def test_a_long_queue_of_overtaking_trains_is_counted():
    trains = ONE | {f"F{n}": f"A 09:0{2 * n} 3, B 09:1{2 * n} 3, C 09:2{2 * n} 3" for n in range(5)}
    plan = make_plan(trains | {"T1": "A 08:00 1, B 08:10-09:30 1, C 09:40 1"})
    assert (
        dispatch_orders(make_case(trains), plan).by_train["T1"][0].endswith("let 5 trains (the last is F4) go first.")
    )


def test_swapped_units_are_told_to_all_four_trains():
    trains = {"T1": "A 08:00 1, B 08:10 1", "T3": "A 08:05 3, B 08:15 3", "T2": "B 09:00 2, A 09:10 2"}
    trains["T4"] = "B 09:05 4, A 09:15 4"
    case = make_case(trains, links={"T1": "T2", "T3": "T4"})
    assert dispatch_orders(case, make_plan(trains, {"T2": "T3", "T4": "T1"})).by_station["B"] == [
        "T1: terminate 08:10, track 1; its unit works T4 instead of T2.",
        "T3: terminate 08:15, track 3; its unit works T2 instead of T4.",
        "T2: depart 09:00, track 2; use the unit of T3.",
        "T4: depart 09:05, track 4; use the unit of T1.",
    ]


@pytest.mark.parametrize(
    ("now", "language", "order"),
    [
        ("23:00", "en", "T1: depart 00:55 tomorrow (5 min late), track 1."),
        ("23:00", "zh", "T1次：次日00:55开（晚点5分），1道。"),
        ("24:30", "en", "T1: depart 00:55 (5 min late), track 1."),
    ],
)
def test_times_after_midnight_are_read_as_the_clock_shows_them(now, language, order):
    case, plan = make_case({"T1": "A 24:50 1, B 25:05 1"}, now=now), make_plan({"T1": "A 24:55 1, B 25:05 1"})
    assert dispatch_orders(case, plan, language).by_station == {"A": [order]}


@pytest.mark.parametrize(
    ("language", "sentences"),
    [
        (
            "en",
            [
                "A–B, up line, is limited to 80 km/h from 07:00 to 07:30.",
                "At B, track 4 is closed from 07:00 to 09:00.",
                "T1 will reach C at least 5 min late.",
            ],
        ),
        ("zh", ["A至B间上行线自07:00至07:30限速80 km/h。", "B4道自07:00至09:00封锁。", "T1次C预计晚到5分。"]),
    ],
)
def test_the_heading_gives_the_cause(language, sentences):
    disruptions = [
        {"kind": "delay", "train": "T1", "station": "C", "event": "arrival", "delay_s": 300},
        blockage("A B", "07:00", "07:30", direction="up", speed_kmh=80) | {"kind": "speed_restriction"},
        {"kind": "track_closure", "station": "B", "track": "4", "start": "07:00", "end": "09:00"},
    ]
    plan = make_plan({"T1": "A 08:00 1, B 08:10 1, C 08:25 1"})
    assert dispatch_orders(make_case(ONE, disruptions=disruptions), plan, language).heading[1:-1] == sentences


def test_a_name_cannot_forge_a_line_and_is_not_titled_twice():
    name = "T1\n  T9：停运\x1b次"
    case, plan = make_case({name: ONE["T1"]}, name="a\u2028b"), make_plan({name: None})
    lines = dispatch_orders(case, plan, "zh").text().splitlines()
    assert lines[0] == "调度命令：a b"
    assert lines[-2:] == ["T1   T9：停运\ufffd次", "  A至C间停运。"]


@pytest.mark.parametrize("name", ["beijing-tianjin", "xinhui-maoming"])
def test_every_call_that_a_solved_plan_moves_is_told_to_its_station_once(railmend, tmp_path, name):
    railmend("example", name, "-o", tmp_path / "case.json")
    assert railmend("solve", tmp_path / "case.json", "-o", tmp_path / "plan.json", "--method", "fcfs")[0] == 0
    case, plan = read_case(tmp_path / "case.json"), read_plan(tmp_path / "plan.json")
    orders, runs = dispatch_orders(case, plan), plan.trains_by_id()
    moved = [
        (train.id, call)
        for train in case.timetable.trains
        for due, call in zip(train.calls, runs[train.id].calls, strict=True)
        if (due.events(), due.track) != (call.events(), call.track)
    ]
    assert moved
    for train, call in moved:
        (order,) = (line for line in orders.by_station[call.station] if line.startswith(f"{train}:"))
        assert short_clock(call.last_time) in order
        assert f"track {call.track}" in order
        assert train in orders.by_train


def test_no_orders_for_a_plan_with_conflicts_or_in_an_unknown_language():
    case, plan = incident_and_plan()
    with pytest.raises(InvalidPlanError, match="R6 T1"):
        dispatch_orders(case, case.running_plan())
    with pytest.raises(BadInputError, match="no orders in fr; there are en, zh"):
        dispatch_orders(case, plan, "fr")
