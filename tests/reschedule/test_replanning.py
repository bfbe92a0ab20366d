"""Solving with reports, a plan in force, pins and a lead time; and what is said when no plan exists."""

import pytest

from app.railway.errors import NoPlanError
from tests.tiny import blockage, closure, delay, plan_json, railway, solved, times, track_ids, train

D1, D2 = train("D1", "08:00"), train("D2", "08:10", tracks="212")


def leaves_at(name, time):
    return {"kind": "time", "train": name, "station": "A", "event": "departure", "time": time}


def test_reports_that_break_a_rule_are_planned_around():
    reports = {"actuals": [{"train": "D1", "station": "A", "departure": "08:09", "track": "2"}]}
    plan = solved(railway(D1, D2, now="08:12", incident=reports))
    assert (times(plan, "D1")[1], times(plan, "D2")[1]) == ("08:20", "08:23")


def test_a_small_gain_does_not_disturb_the_plan_in_force_and_a_large_one_does():
    for late, expected in (
        (["08:01", "08:12", "08:12", "08:23"], "08:01"),
        (["08:30", "08:41", "08:41", "08:52"], "08:00"),
    ):
        plan = solved(railway(D1, plan_in_force=plan_json(railway(D1), D1=late)))
        assert (times(plan, "D1")[0], plan.status) == (expected, "optimal")


def test_pins_of_every_kind_hold():
    pins = [
        {"kind": "order", "train": "D2", "station": "A", "before": "D1"},
        {"kind": "track", "train": "D1", "station": "B", "track": "3"},
        {"kind": "unit", "train": "D1", "unit": {"source": "spare"}},
        leaves_at("D2", "08:12"),
        {"kind": "cancel", "train": "D3"},
        {"kind": "keep", "train": "D4"},
    ]
    trains = D1 | {"unit_type": "x"}, D2, train("D3", "09:00"), train("D4", "10:00")
    fields = {"stations": {"A": {"spare_units": {"x": 1}}}, "policy": {"weights": {"cancelled_call": 1}}}
    plan = solved(railway(*trains, disruptions=[delay("D4", "A", "departure", 60)], pins=pins, **fields))
    assert (times(plan, "D2")[0], times(plan, "D1")[0], track_ids(plan, "D1")) == ("08:12", "08:15", "131")
    assert [run.cancelled for run in plan.trains] == [False, False, True, False]
    assert plan.trains[0].worked_by.source == "spare"


def test_the_lead_time_keeps_what_the_optimiser_would_change():
    in_force = plan_json(railway(D1), D1=["08:30", "08:41", "08:41", "08:52"])
    plan = solved(railway(D1, now="08:00", plan_in_force=in_force, policy={"lead_time_s": 600}))
    assert (times(plan, "D1")[0], plan.lead_time_exceptions) == ("08:10", [])


def test_a_train_that_cannot_keep_the_lead_time_is_held_and_named():
    trains = D1, train("U1", "08:01", "CBA", tracks="222")
    closed = [blockage("AB", "07:59", "08:20", direction="down")]
    plan = solved(railway(*trains, now="07:59", disruptions=closed, policy={"lead_time_s": 300}))
    assert (times(plan, "D1")[0], times(plan, "U1")[0], plan.lead_time_exceptions) == ("08:20", "08:01", ["D1"])
    assert [(warning.kind, warning.train) for warning in plan.explanation.warnings] == [("lead_time", "D1")]


def clashes(raw):
    with pytest.raises(NoPlanError) as raised:
        solved(raw)
    assert raised.value.proved
    return raised.value.clashes


def test_a_pin_inside_a_blockage_names_the_two_and_nothing_else():
    disruptions = [closure("C", "4", "08:00", "09:00"), blockage("AB", "07:50", "08:20")]
    assert clashes(
        railway(D1, D2, disruptions=disruptions, pins=[leaves_at("D2", "08:40"), leaves_at("D1", "08:05")])
    ) == [
        "the pin of D1's departure at A to 08:05",
        "the blockage of A–B from 07:50 to 08:20",
        "the rules for D1: its departure from A cannot be before 08:20, and must be by 08:05",
    ]


def test_two_pins_within_a_headway_name_the_rule():
    pins = [leaves_at("D1", "08:20"), leaves_at("D3", "09:10"), leaves_at("D2", "08:21")]
    found = clashes(railway(D1, D2, train("D3", "09:00"), pins=pins))
    assert found[:3] == [
        "the pin of D1's departure at A to 08:20",
        "the pin of D2's departure at A to 08:21",
        "the rules for D1 and D2",
    ]
    assert "they leave A 1 min apart" in found[3]


def test_keeping_and_cancelling_one_train_clash():
    found = clashes(railway(D1, pins=[{"kind": "keep", "train": "D1"}, {"kind": "cancel", "train": "D1"}]))
    assert found[:2] == ["the pin that keeps D1 running", "the pin that cancels D1"]


def test_two_trains_pinned_to_one_spare_clash():
    pins = [{"kind": "unit", "train": name, "unit": {"source": "spare"}} for name in ("D1", "D2")]
    raw = railway(
        D1 | {"unit_type": "x"}, D2 | {"unit_type": "x"}, stations={"A": {"spare_units": {"x": 1}}}, pins=pins
    )
    assert clashes(raw)[:2] == ["the pin of D1 to a spare unit", "the pin of D2 to a spare unit"]


@pytest.mark.parametrize(("station", "event"), [("C", "arrival"), ("A", "departure")])
def test_a_late_unit_for_a_train_that_has_left_says_what_to_report(station, event):
    trains = D1 | {"next": "U1"}, train("U1", "08:40", "CBA", tracks="121")
    found = clashes(railway(*trains, now="08:45", disruptions=[delay("D1", station, event, 40)]))
    assert found[0] == f"the reported 40 min delay to D1's {event} at {station}"
    assert "report it delayed too" in found[-1]


def test_a_train_that_loses_its_unit_to_a_cancel_pin_waits_for_another():
    trains = [
        train("D1", "08:00", unit_type="x", next="U1"),
        train("U1", "08:40", "CBA", tracks="121", unit_type="x"),
        train("D2", "09:00", tracks="212", unit_type="x"),
    ]
    raw = railway(*trains, pins=[{"kind": "cancel", "train": "D1"}], policy={"cancel": False})
    assert times(solved(raw, "fcfs"), "U1")[0] == "09:37"
    trains[2] = train("D2", "09:30", tracks="212", unit_type="x")
    trains[1]["next"] = "D2"  # Now each needs the other's unit.
    assert clashes(raw | railway(*trains))[0] == "the pin that cancels D1"


def test_a_delay_that_meets_the_presumed_past_says_what_to_report():
    trains = train("D1", "08:00", stop_min=2), train("D2", "08:10", stop_min=5, tracks="212")
    found = clashes(railway(*trains, now="08:23", disruptions=[delay("D1", "B", "departure", 30)]))
    assert found[-1] == "that D2 ran as timetabled until now; if not, report a delay or actual times"


def test_a_longer_blockage_is_named_as_the_root_although_the_train_is_late_already():
    held = plan_json(railway(D1), D1=["08:40", "08:52", "09:00", "09:12"])
    plan = solved(railway(D1, now="08:55", plan_in_force=held, disruptions=[blockage("BC", "08:00", "09:20")]))
    assert [reason.kind for reason in plan.explanation.late_trains[0].reasons] == ["blockage"]
