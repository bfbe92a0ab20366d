"""What the checker makes of reports, a plan in force, pins, priorities and a lead time."""

import pytest

from app.railway.clock import short_clock
from app.railway.past import Past
from tests.tiny import blockage, broken, case_of, plan_json, railway, train, verdict

D1, D2 = train("D1", "08:00"), train("D2", "08:10", tracks="212")
FIVE_LATE = ["08:05", "08:16", "08:16", "08:27"]


def actual(name, station, **fields):
    return {"train": name, "station": station} | fields


def happened(raw, name):
    calls = Past(case_of(raw)).trains[name].calls
    return [short_clock(time) for call in calls for time in (call.arrival, call.departure) if time is not None]


def test_a_report_overrides_the_timetable():
    raw = railway(D1, now="08:12", incident={"actuals": [actual("D1", "A", departure="08:05", track="3")]})
    assert broken(raw, D1={"times": FIVE_LATE, "tracks": "311"}) == []
    assert broken(raw) == ["R2 past_time", "R2 past_track", "R3 too_early"]


def test_events_after_the_last_report_keep_its_lateness():
    raw = railway(D1, now="08:20", incident={"actuals": [actual("D1", "A", departure="08:05")]})
    assert happened(raw, "D1") == FIVE_LATE[:3]


def test_a_reported_train_is_not_presumed_to_have_entered_a_blockage():
    reports = {"actuals": [actual("D1", "A", departure="08:05")]}
    raw = railway(D1, now="08:20", disruptions=[blockage("BC", "08:10", "09:00")], incident=reports)
    assert happened(raw, "D1") == FIVE_LATE[:2]


def test_a_train_has_not_left_while_its_unit_is_on_the_way():
    reports = {"actuals": [actual("D1", "B", departure="08:41")]}
    raw = railway(D1 | {"next": "U1"}, train("U1", "08:40", "CBA", tracks="121"), now="08:45", incident=reports)
    assert (happened(raw, "D1"), happened(raw, "U1")) == (["08:00", "08:41", "08:41"], [])


def test_reports_may_break_rules_but_the_future_may_not():
    # D1 left one minute ahead of D2, from the same track.
    reports = {"actuals": [actual("D1", "A", departure="08:09", track="2")]}
    raw, as_run = (
        railway(D1, D2, now="08:12", incident=reports),
        {"times": ["08:09", "08:20", "08:20", "08:31"], "tracks": "211"},
    )
    assert broken(raw, D1=as_run, D2=["08:10", "08:23", "08:23", "08:34"]) == []
    assert "R7 arrival_headway" in broken(raw, D1=as_run)


def test_a_reported_cancellation_is_a_fact():
    raw = railway(D1 | {"cancellable": False}, now="08:30", incident={"cancelled": ["D1"]})
    assert broken(raw, D1={"cancelled": True}) == []
    assert "R1 reported_cancelled" in broken(raw)


def test_the_past_follows_the_plan_in_force():
    raw = railway(D1, now="08:12", plan_in_force=plan_json(railway(D1), D1=FIVE_LATE))
    assert happened(raw, "D1") == ["08:05"]


def test_departing_from_the_plan_in_force_costs():
    raw = railway(D1, plan_in_force=plan_json(railway(D1), D1=FIVE_LATE))
    assert verdict(raw, D1=FIVE_LATE).cost == 20
    # On time again: the train (5), 4 events moved by 5 min at 0.25, and a track off both plans (1 + 2).
    assert verdict(raw, D1={"tracks": "131"}).cost == 5 + 5 + 3


def test_priority_multiplies_delay_and_cancellation():
    raw = railway(D1 | {"priority": 2.5})
    assert (verdict(raw, D1=FIVE_LATE).cost, verdict(raw, D1={"cancelled": True}).cost) == (50, 7500)


@pytest.mark.parametrize(
    ("pin", "keeps", "breaks"),
    [
        ({"kind": "time", "station": "A", "event": "departure", "time": "08:05"}, FIVE_LATE, {}),
        ({"kind": "track", "station": "B", "track": "3"}, {"tracks": "131"}, {}),
        ({"kind": "unit", "unit": {"source": "spare"}}, {"unit": {"source": "spare"}}, {}),
        ({"kind": "order", "station": "A", "before": "D2"}, {}, ["08:15", "08:26", "08:26", "08:37"]),
        ({"kind": "keep"}, {}, {"cancelled": True}),
        ({"kind": "cancel"}, {"cancelled": True}, {}),
    ],
)
def test_pins(pin, keeps, breaks):
    spare = {"A": {"spare_units": {"x": 1}}}
    raw = railway(D1 | {"unit_type": "x"}, D2, stations=spare, pins=[pin | {"train": "D1"}])
    assert (broken(raw, D1=keeps), broken(raw, D1=breaks)) == ([], [f"pin {pin['kind']}"])


def test_within_the_lead_time_the_plan_in_force_stays():
    raw = railway(D1, now="07:58", policy={"lead_time_s": 300})
    assert broken(raw, D1={"times": ["08:00", *FIVE_LATE[1:]], "tracks": "131"}) == []
    assert broken(raw, D1=FIVE_LATE) == ["lead time"]
    assert broken(raw, D1={"tracks": "211"}) == ["lead track"]
    assert broken(raw, D1={"cancelled": True}) == ["lead cancellation"]
