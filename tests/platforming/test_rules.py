"""Each rule: the wait that it causes and its reason, and that the checker refuses a minute less."""

import pytest

from app.platforming.checker import Checker
from app.platforming.validation import require_sound
from app.railway.errors import NoPlanError
from tests.platforming.tiny import case, measures, solved, station, stay_of, train


def shifted(stay, event, seconds):
    move, field = stay.move(event), "inbound" if event == "arrival" else "outbound"
    times = {"locked": move.locked + seconds, "starts": move.starts + seconds}
    moved = move.model_copy(update=times | {"released": [time + seconds for time in move.released]})
    return stay.model_copy(update={event: stay.time(event) + seconds, field: moved})


def broken_by(problem, plan, changed):
    verdict = Checker(problem, require_sound(problem)).check([changed if s.train == changed.train else s for s in plan])
    return {fault.rule for fault in verdict.faults}


def first_pinned(first, second, **more):
    pin = {"train": "A", "arrival": first["arrival"], "departure": first["departure"], "track": first["track"]}
    return case(first, second, pins=[pin, {"train": "B", "track": second["track"]}], **more)


WHOLE = station({"release": "whole"})
OUT_OF_DEPOT = train("B", "DE", 19, 50, "1", "originating")
WAITS = {
    # A leaves track 1 at 20, and the clearance is 3.
    "clearance": (first_pinned(train("A", "WE", 10, 20, "1"), train("B", "WE", 21, 40, "1")), 23, "track", "1"),
    # A arrives at 20 and frees w1 at 19; B locks it 3 before its own arrival.
    "circuit": (first_pinned(train("A", "WE", 20, 30, "1"), train("B", "WE", 21, 40, "III")), 22, "route", "w1"),
    # By other lines and circuits, but in the same yard and direction: 20 + 2.
    "headway": (first_pinned(train("A", "EW", 20, 30, "1"), train("B", "FW", 21, 40, "III")), 22, "headway", None),
    # The shunt would run from 17 to 19, within 4 of A's arrival at 20; so it starts at 20 and takes 2.
    "shunt_margin": (first_pinned(train("A", "WE", 20, 30, "III"), OUT_OF_DEPOT), 22, "shunt_margin", "west"),
}


@pytest.mark.parametrize("rule", WAITS)
def test_a_train_waits_for_another(rule):
    problem, minute, cause, place = WAITS[rule]
    front = solved(problem)
    stay = stay_of(front, "B")
    assert (stay.arrival, stay.knock_on_s) == (60 * minute, 60 * minute - problem.trains[1].arrival)
    assert [(wait.event, wait.cause, wait.train, wait.place) for wait in stay.waits] == [("arrival", cause, "A", place)]
    assert rule in broken_by(problem, front.plan(0), shifted(stay, "arrival", -60))


def test_whole_route_release_frees_the_first_circuit_later():
    # w1 is now held until A's arrival at 20, and B locks it 3 before its own.
    problem = first_pinned(train("A", "WE", 20, 30, "1"), train("B", "WE", 21, 40, "III"), layout=WHOLE)
    assert stay_of(solved(problem), "B").arrival == 23 * 60


def test_headways_do_not_hold_between_yards():
    tracks = [{"id": "1", "yard": "north"}, {"id": "2"}, {"id": "III", "yard": "south"}]
    problem = first_pinned(
        train("A", "EW", 20, 30, "1"), train("B", "FW", 21, 40, "III"), layout=station(tracks=tracks)
    )
    assert measures(solved(problem)) == [(0, 0)]


def test_a_separation_lifts_the_margin_unless_the_routes_touch():
    guarded = station(separations=[{"shunts": ["1"], "trains": ["III", "W>2"]}])
    assert measures(solved(first_pinned(train("A", "WE", 20, 30, "III"), OUT_OF_DEPOT, layout=guarded))) == [(0, 0)]
    # W>2 runs over w2, as the shunt does. That is free from 17, when A locks it, but the margin began at 16.
    touching = first_pinned(train("A", "WE", 20, 30, "2"), OUT_OF_DEPOT | {"arrival": 17 * 60}, layout=guarded)
    pins = [touching.pins[0].model_copy(update={"arrival_route": "W>2"}), touching.pins[1]]
    assert stay_of(solved(touching.model_copy(update={"pins": pins})), "B").arrival == 22 * 60


def test_a_shunt_into_the_depot_needs_no_margin():
    problem = first_pinned(train("A", "WE", 20, 30, "III"), train("B", "ED", 5, 17, "1", "terminating"))
    assert measures(solved(problem)) == [(0, 0)]


def test_an_alternative_route_avoids_a_wait():
    # A's departure holds e2 until 21. B's usual route locks it at 19, and the other runs over e3.
    front = solved(first_pinned(train("A", "WE", 10, 20, "1"), train("B", "FW", 22, 40, "2")))
    assert (measures(front), stay_of(front, "B").inbound.route) == ([(0, 0)], "F>2#2")


def test_the_front_trades_a_wait_against_a_track_change():
    # A is 10 late and leaves at 30 with its dwell fixed. B either follows at 33, 9 late at both events, or moves.
    problem = case(
        train("A", "WE", 10, 20, "1"),
        train("B", "WE", 24, 44, "1"),
        delays=[{"train": "A", "delay_s": 600}],
        policy={"dwell": "planned"},
    )
    front = solved(problem)
    assert measures(front) == [(0, 38), (5, 20)]
    assert [(point.knock_on_s, point.track_changes, point.trains_held) for point in front.points] == [
        (1080, 0, 1),
        (0, 1, 0),
    ]


def test_a_minimum_dwell_wins_time_back():
    # 9 late in, then 2 on the platform: 1 late out. With the dwell fixed it is 9 at both.
    late = {"delays": [{"train": "A", "delay_s": 540}]}
    assert measures(solved(case(train("A", "WE", 10, 20, "1"), **late))) == [(0, 10)]
    assert measures(solved(case(train("A", "WE", 10, 20, "1"), **late, policy={"dwell": "planned"}))) == [(0, 18)]


def test_a_fixed_dwell_puts_the_arrival_back_when_the_departure_is_blocked():
    # A's departure at 30 holds e1 until 32, so B leaves at 33 and, with its dwell of 11, arrives at 22.
    problem = first_pinned(train("A", "WE", 10, 30, "1"), train("B", "WE", 20, 31, "III"), policy={"dwell": "planned"})
    stay = stay_of(solved(problem), "B")
    assert (stay.arrival, stay.departure) == (22 * 60, 33 * 60)
    assert (stay.waits[0].at_departure, stay.waits[0].cause, stay.waits[0].place) == (True, "route", "e1")


@pytest.mark.parametrize(
    ("needs", "track", "penalty"), [({"water": True}, "1", 5), ({"kind": "through", "departure": 600}, "III", 5)]
)
def test_a_train_moves_to_a_track_that_suits_it(needs, track, penalty):
    problem = case(train("A", "WE", 10, 20, "2") | needs)
    front = solved(problem)
    assert (stay_of(front, "A").track, measures(front)) == (track, [(penalty, 0)])
    anywhere = solved(case(train("A", "WE", 10, problem.trains[0].departure // 60, "2")))
    assert "track_use" in broken_by(problem, front.plan(0), anywhere.plan(0)[0])


@pytest.mark.parametrize(("closed", "cause"), [({"track": "1"}, "track_closed"), ({"circuit": "w2"}, "circuit_closed")])
def test_a_closure_is_waited_out_or_avoided(closed, cause):
    # It ends at 12, and the route is locked 3 before the arrival.
    problem = case(train("A", "WE", 10, 20, "1"), closures=[closed | {"start": 0, "end": 720}])
    front = solved(problem)
    assert measures(front) == [(0, 5), (5, 0)]
    assert stay_of(front, "A").waits[0].cause == cause
    assert broken_by(problem, front.plan(0), shifted(stay_of(front, "A"), "arrival", -60)) == {"closure"}


def test_the_past_stays_and_a_new_route_takes_time():
    # A has stood on 1 since 10 and leaves at 40. At 21, B can be given track 2 for 24, or follow at 43 and leave at 45.
    problem = case(
        train("A", "WE", 10, 15, "1"),
        train("B", "WE", 22, 30, "1"),
        now=21 * 60,
        delays=[{"train": "A", "event": "departure", "delay_s": 25 * 60}],
    )
    front = solved(problem)
    assert measures(front) == [(0, 25 + 21 + 15), (5, 25 + 2)]
    assert stay_of(front, "B", 1).waits[0].cause == "now"
    assert broken_by(problem, front.plan(1), shifted(stay_of(front, "B", 1), "arrival", -60)) == {"past"}
    assert "past" in broken_by(problem, front.plan(1), shifted(stay_of(front, "A", 1), "arrival", 60))


def test_what_has_happened_may_break_rules():
    actuals = [{"train": "B", "arrival": 11 * 60, "track": "2"}]
    front = solved(case(train("A", "WE", 10, 20, "1"), train("B", "WE", 14, 30, "III"), now=720, actuals=actuals))
    assert (measures(front), stay_of(front, "B").track, stay_of(front, "B").arrival) == ([(0, 0)], "2", 660)


def test_trains_on_one_line_keep_their_order():
    # A waits for its closed track until 33 and leaves at 35. B may go first unless the order holds: then 35 and 38.
    trains = train("A", "WE", 10, 12, "1", tracks=["1"]), train("B", "WE", 20, 22, "III", tracks=["III"])
    closed = [{"track": "1", "start": 0, "end": 1800}]
    free = solved(case(*trains, closures=closed))
    problem = case(*trains, closures=closed, policy={"keep_order": True})
    assert (measures(free), measures(solved(problem))) == ([(0, 46)], [(0, 46 + 15 + 16)])
    assert broken_by(problem, free.plan(0), free.plan(0)[0]) == {"order"}


def test_a_pin_is_kept_and_checked():
    problem = case(train("A", "WE", 10, 20, "1"), pins=[{"train": "A", "track": "III", "departure": 1500}])
    front = solved(problem)
    assert (measures(front), stay_of(front, "A").waits[0].cause) == ([(10, 5)], "pin")
    assert broken_by(problem, front.plan(0), shifted(stay_of(front, "A"), "departure", 60)) == {"pin"}
    assert broken_by(problem, front.plan(0), shifted(stay_of(front, "A"), "arrival", -60)) == {"times"}


@pytest.mark.parametrize("pinned", [{"A": 600, "B": 660}, {"A": 540}])
def test_pins_that_cannot_be_kept_are_named(pinned):
    pins = [{"train": name, "arrival": time} for name, time in pinned.items()]
    with pytest.raises(NoPlanError) as refusal:
        solved(
            case(train("A", "WE", 10, 20, "1"), train("B", "WE", 11, 30, "2"), train("C", "WE", 90, 95, "2"), pins=pins)
        )
    assert refusal.value.proved
    assert refusal.value.clashes == [f"the pin of {name}" for name in pinned]


def test_trains_may_stand_from_the_start_and_stay_for_good():
    # A leaves track 1 at 20. C, which stays, has to let B use it first: B from 23 to 25, C from 28.
    only = {"track": "1", "tracks": ["1"]}
    standing = {"id": "A", "kind": "originating", "departure": 1200, "to": "E"} | only
    staying = {"id": "C", "kind": "terminating", "arrival": 600, "from": "W"} | only
    front = solved(case(standing, train("B", "WE", 15, 17, "1", tracks=["1"]), staying))
    assert [(stay.arrival, stay.departure) for stay in front.plan(0)] == [(None, 1200), (1380, 1500), (1680, None)]
    assert front.complete
