"""Each rule with a plan that it allows and one that it forbids. `tiny` describes the line."""

from app.formats.native import parse_plan
from app.railway.checker import check_plan
from tests.tiny import (
    blockage,
    broken,
    case_of,
    closure,
    delay,
    plan_json,
    railway,
    restriction,
    tracks,
    train,
    verdict,
)

D1 = train("D1", "08:00")  # A 08:00, through B 08:11, C 08:22
D2 = train("D2", "08:10", tracks="212")
CANCELLED = {"cancelled": True}
SPARE, OWN = {"source": "spare"}, {"source": "own"}


def unit_of(name):
    return {"source": "train", "train": name}


def test_r1_a_train_may_be_cancelled_until_it_has_left():
    assert broken(railway(D1, now="08:00"), D1=CANCELLED) == []
    assert broken(railway(D1, now="08:00:01"), D1=CANCELLED) == ["R1 cancelled_after_leaving"]


def test_r1_the_train_and_the_policy_can_each_forbid_cancelling():
    assert broken(railway(D1 | {"cancellable": False}), D1=CANCELLED) == ["R1 not_cancellable"]
    assert broken(railway(D1, policy={"cancel": False}), D1=CANCELLED) == ["R1 not_cancellable"]


def test_r1_a_plan_lists_every_train_once_with_all_its_calls():
    raw = railway(D1, D2)
    plan = plan_json(raw)
    del plan["trains"][0]["calls"][1]
    plan["trains"][1]["id"] = "D9"
    causes = {
        str(conflict.trains) + conflict.cause for conflict in check_plan(case_of(raw), parse_plan(plan)).conflicts
    }
    assert causes == {
        "['D1']does not keep the calls of its timetable",
        "['D9']is not in the timetable",
        "['D2']is missing from the plan",
    }


def test_r2_the_past_keeps_its_times_and_tracks():
    raw = railway(D1, now="08:05")
    assert broken(raw, D1={"times": ["08:00", "08:12", "08:12", "08:23"], "tracks": "132"}) == []
    assert broken(raw, D1=["08:01", "08:12", "08:12", "08:23"]) == ["R2 past_time"]
    assert broken(raw, D1={"tracks": "211"}) == ["R2 past_track"]


def test_r2_a_delay_says_that_the_event_has_not_happened():
    raw = railway(D1, now="08:15", disruptions=[delay("D1", "A", "departure", 5)])
    assert broken(raw, D1=["08:15", "08:26", "08:26", "08:37"]) == []
    assert broken(raw, D1=["08:05", "08:16", "08:16", "08:27"]) == ["R3 too_early"]


def test_r3_nothing_is_earlier_than_timetabled_plus_its_delay():
    raw = railway(D1, disruptions=[delay("D1", "C", "arrival", 4)])
    assert broken(raw, D1=["08:00", "08:11", "08:11", "08:26"]) == []
    assert broken(raw, D1=["08:00", "08:11", "08:11", "08:25:59"]) == ["R3 too_early"]
    assert broken(railway(D1), D1=["07:59"]) == ["R3 too_early"]


def test_r4_a_stop_and_a_hold_last_the_least_dwell():
    stopping = railway(train("D1", "08:00", stop_min=5))  # at B from 08:12 to 08:17
    assert broken(stopping, D1=["08:03", "08:15", "08:17"]) == []
    assert broken(stopping, D1=["08:04", "08:16", "08:17"]) == ["R4 short_dwell"]
    assert broken(railway(D1), D1=["08:00", "08:12", "08:14", "08:26"]) == []
    assert broken(railway(D1), D1=["08:00", "08:12", "08:13", "08:26"]) == ["R4 short_dwell"]


def test_r4_a_shorter_timetabled_dwell_is_the_least():
    raw = railway(train("D1", "08:00", stop_min=1))
    assert broken(raw, D1=["08:01", "08:13", "08:14", "08:26"]) == []
    assert broken(raw, D1=["08:01", "08:13", "08:13:59", "08:26"]) == ["R4 short_dwell"]


def test_r5_a_hold_adds_the_extras_on_both_sides():
    assert broken(railway(D1), D1=["08:00", "08:11", "08:14", "08:26"]) == ["R5 short_run"]
    assert broken(railway(D1), D1=["08:00", "08:12", "08:14", "08:25"]) == ["R5 short_run"]


def test_r5_the_cap_spares_only_a_train_already_in_the_section():
    policy, slow = {"max_extra_run_s": 300}, ["08:00", "08:17", "08:17", "08:28"]
    assert broken(railway(D1, policy=policy), D1=["08:00", "08:16", "08:16", "08:27"]) == []
    assert broken(railway(D1, policy=policy), D1=slow) == ["R5 long_run"]
    assert broken(railway(D1, now="08:01", policy=policy), D1=slow) == []


def test_r5_a_speed_restriction_sets_the_running_time():
    raw = railway(D1, disruptions=[restriction("BC", "08:20", "09:00", 60)])  # 20 km take 20 min
    assert broken(raw, D1=["08:00", "08:11", "08:11", "08:32"]) == []
    assert broken(raw, D1=["08:00", "08:11", "08:11", "08:31:59"]) == ["R5 short_run"]


def test_r6_a_blockage_binds_trains_that_enter_from_now_on():
    closed = [blockage("BC", "08:15", "09:00")]
    assert broken(railway(D1, disruptions=closed)) == ["R6 blockage"]
    assert broken(railway(D1, disruptions=closed), D1=["08:49", "09:00", "09:00", "09:11"]) == []
    assert broken(railway(D1, now="08:12", disruptions=closed)) == []
    assert broken(railway(D1, disruptions=[blockage("BC", "08:22", "09:00")])) == []


def test_r6_a_one_way_blockage_closes_both_ways_only_on_single_track():
    closed = [blockage("CB", "08:00", "09:00", direction="up")]
    assert broken(railway(D1, disruptions=closed)) == []
    assert broken(railway(D1, disruptions=closed, single=True)) == ["R6 blockage"]


def test_r6_a_closed_track_takes_no_train():
    raw = railway(D1, disruptions=[closure("B", "1", "08:00", "09:00")])
    assert broken(raw) == ["R6 track_closure"]
    assert broken(raw, D1={"tracks": "131"}) == []


def test_r7_headways_and_overtaking():
    raw = railway(D1, D2)
    assert broken(raw, D1=["08:07", "08:18", "08:18", "08:29"]) == []
    assert broken(raw, D1=["08:07", "08:18", "08:18", "08:30"]) == ["R7 arrival_headway"]
    assert broken(raw, D1=["08:12", "08:24", "08:24", "08:35"]) == ["R7 departure_headway"]
    assert broken(raw, D1=["08:00", "08:25", "08:25", "08:36"]) == ["R7 overtaking"]


def test_r7_a_shorter_timetabled_headway_holds_in_that_order_only():
    raw = railway(D1, train("D2", "08:02", tracks="232"))
    assert broken(raw) == []
    assert broken(raw, D1=["08:04", "08:15", "08:15", "08:26"]) == ["R7 arrival_headway", "R7 departure_headway"]


def test_r7_opposing_trains_keep_apart_on_single_track():
    up = train("U1", "08:25", "CBA", tracks="222")
    assert broken(railway(D1, up, single=True), D1=["08:01", "08:12", "08:12", "08:23"]) == []
    assert broken(railway(D1, up, single=True), D1=["08:02", "08:13", "08:13", "08:24"]) == ["R7 opposing_headway"]
    assert broken(railway(D1, up), D1=["08:02", "08:13", "08:13", "08:24"]) == []


def test_r8_a_track_must_allow_its_use():
    raw = railway(D1, stations={"B": tracks("down", "down", uses=["pass"])})
    assert broken(raw, D1={"tracks": "121"}) == []
    assert broken(raw, D1=["08:00", "08:12", "08:14", "08:26"]) == ["R8 track_use"]
    assert broken(raw, D1={"tracks": "191"}) == ["R8 unknown_track"]


def test_r8_an_opposite_track_is_open_before_a_time():
    opposite = {"tracks": "121"}
    assert broken(railway(D1), D1=opposite) == ["R8 opposite_track"]
    assert broken(railway(D1, policy={"opposite_tracks": {"until": "08:11:01"}}), D1=opposite) == []
    assert broken(railway(D1, policy={"opposite_tracks": {"until": "08:11"}}), D1=opposite) == ["R8 opposite_track"]


def test_r8_only_when_full():
    policy = {"opposite_tracks": {"until": "09:00", "only_when_full": True}}
    closed = [closure("B", track, "08:00", "09:00") for track in "13"]
    assert broken(railway(D1, disruptions=closed, policy=policy), D1={"tracks": "121"}) == []
    assert broken(railway(D1, disruptions=closed[:1], policy=policy), D1={"tracks": "121"}) == ["R8 own_track_free"]


def test_r9_trains_keep_the_clearance_on_a_track():
    # D2 holds A/1 from 08:05, so D1 must be gone by 08:03.
    raw = railway(D1, train("D2", "08:10", tracks="112"))
    assert broken(raw, D1=["08:03", "08:14", "08:14", "08:25"]) == []
    assert broken(raw, D1=["08:04", "08:15", "08:15", "08:26"]) == ["R9 track_occupation"]


def test_r9_a_turning_unit_does_not_conflict_with_itself():
    back = train("U1", "08:25", "CBA", tracks="121")
    assert broken(railway(D1 | {"next": "U1"}, back)) == []
    assert broken(railway(D1, back)) == ["R9 track_occupation"]


def test_r9_without_stabling_a_unit_keeps_its_track():
    trains = D1 | {"next": "U1"}, train("U1", "09:30", "CBA", tracks="121"), train("D2", "08:30", tracks="112")
    sidings, none = railway(*trains), railway(*trains, stations={"C": {"stabling": False}})
    assert broken(none) == broken(sidings, D2={"tracks": "111"}) == broken(sidings, U1={"tracks": "321"}) == []
    assert broken(none, D2={"tracks": "111"}) == ["R9 track_occupation"]
    assert broken(none, D2={"tracks": "111"}, U1=CANCELLED) == ["R9 track_occupation"]
    assert broken(none, U1={"tracks": "321"}) == ["R9 no_stabling"]


def turning(**more):
    return railway(
        D1 | {"unit_type": "x", "next": "U1"},
        D2 | {"unit_type": "x"} | more,
        train("U1", "08:47", "CBA", tracks="321", unit_type="x"),
        train("U2", "09:00", "CBA", tracks="421", unit_type="x"),
        stations={"C": {"spare_units": {"x": 1}}},
    )


def test_r10_a_unit_needs_its_turnaround():
    assert broken(turning(), U1={"unit": unit_of("D2")}) == []  # in at 08:32
    late = ["08:11", "08:22", "08:22", "08:33"]
    assert broken(turning(), U1={"unit": unit_of("D2")}, D2=late) == ["R10 turnaround"]


def test_r10_each_unit_and_spare_goes_to_one_train():
    assert broken(turning(), U1={"unit": SPARE}, U2={"unit": unit_of("D1")}) == []
    assert broken(turning(), U2={"unit": unit_of("D1")}) == ["R10 unit_taken_twice"]
    assert broken(turning(), U1={"unit": SPARE}, U2={"unit": SPARE}) == ["R10 no_spare"]


def test_r10_the_unit_must_exist_be_there_and_be_of_the_type():
    assert broken(turning(), U1={"unit": OWN}) == broken(turning(), D1=CANCELLED) == ["R10 no_unit"]
    assert broken(turning(unit_type="y"), U1={"unit": unit_of("D2")}) == ["R10 unit_type"]
    assert broken(turning(), U2={"unit": unit_of("U1")}) == ["R10 unit_elsewhere"]


def test_r10_no_new_link_is_made_at_a_border():
    raw = turning()
    raw["timetable"]["trains"][1]["calls"][-1]["border"] = True
    assert broken(raw, U1={"unit": unit_of("D2")}) == ["R10 unit_elsewhere"]


def test_a_conflict_names_its_rule_trains_place_span_and_shortfall():
    (conflict,) = verdict(railway(D1, D2), D1=["08:07", "08:18", "08:18", "08:30"]).conflicts
    assert str(conflict) == "R7 D1 and D2, B–C, 08:18–08:32: they reach C 2 min apart (missed by 1 min)"


def test_the_cost_adds_up():
    raw = turning() | {"policy": {"opposite_tracks": {"until": "10:00"}}}
    changes = {"D1": ["08:01", "08:12", "08:12", "08:23"], "D2": {"tracks": "222"}, "U1": {"unit": SPARE}}
    # 4 events a minute late, a track change and 10 as it is opposite, a link dropped and a spare, 3 calls cancelled.
    found = verdict(raw, U2=CANCELLED, **changes)
    assert (found.valid, found.cost) == (True, 4 + 11 + 2 + 3000)
