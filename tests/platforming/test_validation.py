"""Routes from the throats' leads, and the messages for cases that make no sense."""

import pytest

from app.platforming.station import Station
from app.platforming.validation import require_sound, sound_routes
from app.railway.errors import BadInputError
from tests.platforming.tiny import case, station, train

LISTED = {"id": "R", "event": "arrival", "line": "W", "track": "2", "circuits": ["w1", "w3"]}


def routes_of(layout):
    return sound_routes(Station.model_validate(layout))


def test_routes_are_derived_in_the_order_of_travel_with_alternatives():
    routes = routes_of(station())
    assert [(r.id, r.circuits) for r in routes.between("arrival", "W", "2")] == [
        ("W>2", ["w1", "w2"]),
        ("W>2#2", ["w1", "w3"]),
    ]
    assert [r.circuits for r in routes.between("departure", "F", "III")] == [["e3", "f1"]]
    assert len(routes.by_id) == 4 * 2 * 4  # Four lines, two events, and four ways to three tracks.
    assert len(routes_of(station(alternatives=1)).by_id) == 4 * 2 * 3


def test_a_listed_route_replaces_the_derived_ones_and_keeps_its_own_times():
    routes = routes_of(station(routes=[LISTED | {"run_s": 50, "clear_s": [10, 70], "lock_ahead_s": 5}]))
    assert [route.id for route in routes.between("arrival", "W", "2")] == ["R"]
    timing = routes.timing("R", False)
    assert (timing.lock_ahead_s, timing.run_s, timing.clear_s) == (5, 50, (10, 70))


def test_a_throat_with_a_billion_paths_is_no_trouble():
    layout = station()
    steps = [[f"{a}{n}", f"{b}{n + 1}"] for n in range(30) for a in "xy" for b in "xy"]
    layout["throats"][0]["leads"] = [["w1", "x0"], ["d1", "y0"], *steps, ["x30", "1"], ["y30", "2"]]
    assert [len(route.circuits) for route in routes_of(layout).between("arrival", "W", "1")] == [32, 32]


def test_leads_with_too_many_paths_are_refused():
    # 100 chains of 38 circuits reach 200 tracks each: 760,000 paths.
    layout = station(tracks=[*station()["tracks"], *({"id": f"t{n}"} for n in range(197))])
    layout["throats"][0]["leads"] += [["w1", *(f"c{n}.{m}" for m in range(38)), "fan"] for n in range(100)]
    layout["throats"][0]["leads"] += [["fan", track["id"]] for track in layout["tracks"]]
    with pytest.raises(BadInputError, match="limit of 500,000 paths"):
        routes_of(layout)


def with_lead(*lead):
    layout = station()
    layout["throats"][0]["leads"].append(list(lead))
    return layout


A = train("A", "WE", 10, 20, "1")
BAD = {
    "route R: there is no circuit w33; did you mean w3?": case(layout=station(routes=[LISTED | {"circuits": ["w33"]}])),
    "route R: clear_s has 1 times for 2 circuits": case(layout=station(routes=[LISTED | {"clear_s": [5]}])),
    "throat west: 4 is no track, and no lead goes on from it": case(layout=with_lead("w2", "4")),
    "throat west: no lead and no line reaches circuit w9": case(layout=with_lead("w9", "1")),
    "throat west: a lead goes on from track 1": case(layout=with_lead("1", "w2")),
    "throat west: the leads loop": case(layout=with_lead("w2", "w1")),
    "separation 1: there is no track, yard or route 9": case(
        layout=station(separations=[{"shunts": ["9"], "trains": []}])
    ),
    "no track suits train A: 1 is not among its tracks; each of 2, III has no water": case(
        A | {"water": True, "tracks": ["2", "III"]}
    ),
    "train A: there is no line X": case(A | {"to": "X"}),
    "train A is listed 2 times": case(A, A),
    "train A: it leaves before it arrives": case(A | {"departure": 0}),
    "train A: D is a depot, so stopping trains have no arrival by it": case(A | {"from": "D"}),
    "train A: it needs a time of arrival": case(A | {"arrival": None}),
    "a delay: there is no train B": case(A, delays=[{"train": "B", "delay_s": 60}]),
    "closure 1: there is no circuit q": case(closures=[{"circuit": "q", "start": 0, "end": 60}]),
    "the pin of A: track 2 has no water": case(A | {"water": True}, pins=[{"train": "A", "track": "2"}]),
    "the pin of A: E>1 is not a route for this train's arrival": case(A, pins=[{"train": "A", "arrival_route": "E>1"}]),
    "the actual of A has no time": case(A, actuals=[{"train": "A", "track": "2"}]),
    "the actual of A is later than now": case(A, actuals=[{"train": "A", "arrival": 660}]),
    "train B has reached track 1 by now, 00:16, but A has not left it": case(A, train("B", "WE", 15, 30, "1"), now=960),
}


@pytest.mark.parametrize("message", BAD)
def test_bad_input_is_named(message):
    with pytest.raises(BadInputError) as refusal:
        require_sound(BAD[message])
    assert message in str(refusal.value)
