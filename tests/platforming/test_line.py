"""From a rescheduling plan to a station and back, on the line of tests/tiny.py."""

import json

import pytest

from app.formats.native import parse_case
from app.formats.platforming.from_plan import case_from_plan
from app.formats.platforming.to_pins import merged_pins, pins_for
from app.formats.report import Notes
from app.platforming.case import Delay
from app.platforming.station import Station
from app.railway.clock import parse_clock, short_clock
from app.railway.errors import BadInputError
from app.railway.pins import KeepPin, TimePin, TrackPin
from app.railway.plan import timetable_as_plan
from tests import tiny as line
from tests.platforming import tiny
from tests.service.desk import Desk, ended, ok, refusal
from tests.service.processes import Server

# At C tracks 1 and 2 lie on the up side. T, 10 late, crosses to 1 at 08:32, just as U leaves 2: nothing to the line,
# but a conflict in the throat. U locks its route a minute ahead, so it can leave at 08:33, or from 3 a little sooner;
# or T takes 3, two over, and nobody waits.
TRAINS = line.train("T", "08:00"), line.train("U", "08:32", route="CBA", tracks="222")
LATE = line.delay("T", "A", "departure", 10)


def at_station(railway, station, **options):
    case = parse_case(railway)
    return case_from_plan(case, timetable_as_plan(case.timetable), station, Notes(), **options)


def plan_of(railway):
    return timetable_as_plan(parse_case(railway).timetable)


def outline(case):
    return [(t.id, t.kind, short_clock(t.arrival), short_clock(t.departure), t.from_, t.to) for t in case.trains]


def test_calls_become_trains_and_a_unit_that_stays_is_one():
    railway = line.railway(
        line.train("T", "08:00", next="U"),
        line.train("U", "08:40", route="CBA", tracks="121", stop_min=2),
        stations={"C": {"stabling": False}},
    )
    assert outline(at_station(railway, "C")) == [("T/U", "turning", "08:22", "08:40", "B", "B")]
    middle = at_station(railway, "B")
    assert outline(middle) == [
        ("T", "through", "08:11", "08:11", "A", "C"),
        ("U", "stopping", "08:52", "08:54", "C", "A"),
    ]
    assert [train.tracks for train in middle.trains] == [["1", "3"], ["2", "4"]]
    assert outline(at_station(railway, "A", until=parse_clock("10:00"))) == [
        ("T", "originating", "07:55", "08:00", None, "B"),
        ("U", "terminating", "09:06", "09:11", "B", None),
    ]


def test_the_past_closures_and_pins_come_along():
    pins = [{"kind": "track", "train": "V", "station": "B", "track": "3"}]
    trains = line.train("T", "08:00", stop_min=5), line.train("V", "08:30")
    closed = [line.closure("B", "2", "08:00", "09:00")]
    case = at_station(line.railway(*trains, now="08:15", disruptions=closed, pins=pins), "B")
    assert [(a.train, short_clock(a.arrival), a.departure) for a in case.actuals] == [("T", "08:12", None)]
    assert ([c.track for c in case.closures], [(p.train, p.track) for p in case.pins]) == (["2"], [("V", "3")])


@pytest.mark.parametrize("sides", [["down"], ["up", "up"], ["both"], ["down", "up"]])
def test_throats_can_be_assumed_for_any_tracks(sides):
    railway = line.railway(line.train("T", "08:00"), stations={"B": line.tracks(*sides)})
    case = parse_case(line.railway(line.train("T", "08:00")))
    stations = [
        case.network.stations[0],
        type(case.network.stations[0]).model_validate(railway["network"]["stations"][1]),
    ]
    network = case.network.model_copy(update={"stations": [*stations, case.network.stations[2]]})
    made = case_from_plan(case.model_copy(update={"network": network}), timetable_as_plan(case.timetable), "B", Notes())
    assert tiny.measures(tiny.solved(made)) == [(0, 0)]


def test_a_station_s_own_layout_must_name_its_neighbours():
    railway, layout = line.railway(line.train("T", "08:00", stop_min=2)), tiny.station()
    with pytest.raises(BadInputError, match="the layout has no line to A, which T needs"):
        at_station(railway, "B", layout=Station.model_validate(layout))
    layout["lines"][0]["neighbour"], layout["lines"][2]["neighbour"] = "A", "C"
    assert outline(at_station(railway, "B", layout=Station.model_validate(layout)))[0][-2:] == ("W", "E")


def test_a_neighbour_may_have_one_line_in_and_another_out():
    railway = line.railway(
        line.train("T", "08:00", stop_min=2), line.train("U", "08:40", route="CBA", tracks="222", stop_min=2)
    )
    layout = tiny.station()
    layout["lines"][0]["neighbour"] = "A"
    layout["lines"][2] |= {"neighbour": "C", "entry": []}
    layout["lines"][3] |= {"neighbour": "C", "exit": []}
    made = at_station(railway, "B", layout=Station.model_validate(layout))
    assert [(train.from_, train.to) for train in made.trains] == [("W", "E"), ("F", "W")]


def test_a_period_that_ends_before_now_is_refused():
    with pytest.raises(BadInputError, match="until is 01:00, which is before now, 08:15"):
        at_station(line.railway(line.train("T", "08:00", stop_min=5), now="08:15"), "B", until=3600)


def test_a_station_without_calls_is_refused():
    with pytest.raises(BadInputError, match="no train of the plan calls at C"):
        at_station(line.railway(line.train("T", "08:00", route="AB", tracks="11")), "C")


def test_order_pins_are_said_to_be_left_out():
    pins = [{"kind": "order", "train": "T", "station": "B", "before": "V"}]
    railway = line.railway(line.train("T", "08:00"), line.train("V", "08:30"), pins=pins)
    assert "Pins on the order of trains here are left out" in at_station(railway, "B").description


def test_a_delay_entered_at_the_station_goes_back_to_the_line():
    # The line has T leaving B at 08:14, and knows nothing of these 10 minutes.
    railway = line.railway(line.train("T", "08:00", stop_min=2))
    late = at_station(railway, "B").model_copy(update={"delays": [Delay(train="T", event="departure", delay_s=600)]})
    front = tiny.solved(late)
    assert [(pin.event, short_clock(pin.time)) for pin in pins_for(front, 0, plan_of(railway))] == [
        ("departure", "08:24")
    ]
    with pytest.raises(BadInputError, match="no such call of T at B"):
        pins_for(front, 0, plan_of(line.railway(line.train("V", "08:00"))))


def test_a_new_pin_replaces_only_its_like():
    old, new = (TimePin(train="T", station="B", event="arrival", time=time) for time in (60, 120))
    others = [KeepPin(train="T"), TrackPin(train="T", station="B", track="1")]
    assert merged_pins([old, *others], [new]) == [new, *others]


def test_a_turning_unit_moves_with_both_its_trains():
    railway = line.railway(
        line.train("T", "08:00", next="U"),
        line.train("U", "08:40", route="CBA", tracks="121"),
        stations={"C": {"stabling": False}},
    )
    case = at_station(railway, "C")
    moved = case.model_copy(update={"trains": [case.trains[0].model_copy(update={"tracks": ["2"]})]})
    assert [(pin.train, pin.track) for pin in pins_for(tiny.solved(moved), 0, plan_of(railway))] == [
        ("T", "2"),
        ("U", "2"),
    ]


def test_by_command_the_pins_go_back_and_the_line_keeps_them(railmend, tmp_path):
    case, plan, front, pinned = (tmp_path / f"{name}.json" for name in ("case", "plan", "front", "pinned"))
    case.write_text(json.dumps(line.railway(*TRAINS, disruptions=[LATE])))
    assert railmend("solve", case, "-o", plan)[0] == 0
    source = "platform", case, "--plan", plan, "--station", "C"
    assert "3 plans; the whole front, proved" in railmend(*source, "-o", front)[1]
    assert railmend(*source, "--front", front, "--point", 1, "--pinned-case", pinned)[0] == 0
    assert [(pin["train"], pin["event"], pin["time"]) for pin in json.loads(pinned.read_text())["pins"]] == [
        ("U", "departure", "08:33:00")
    ]
    assert railmend("solve", pinned, "-o", plan)[0] == 0
    assert json.loads(plan.read_text())["trains"][1]["calls"][0]["departure"] == "08:33:00"
    assert railmend(*source[:-1], "Z", "-o", front)[::2] == (2, f"{case}: there is no station Z\n")


def test_by_api_the_pins_go_back_and_the_day_keeps_them(tmp_path):
    with Server(tmp_path) as server:
        desk = Desk(server, line.railway(*TRAINS))
        desk.report(LATE)
        client, plan = desk.client, desk.best()
        assert refusal(client.post(f"/plans/{plan['id']}/station-case", json={"station": "Z"})) == "bad_input"
        case = ok(client.post(f"/plans/{plan['id']}/station-case", json={"station": "C"}))["case"]
        job = ended(client, ok(client.post("/jobs", json={"kind": "platform", "case": case}))["id"])
        assert client.get(f"/jobs/{job['id']}/exports/xlsx").content.startswith(b"PK")
        assert refusal(client.get(f"/jobs/{job['id']}/station-pins?point=4")) == "bad_input"
        assert refusal(client.get(f"/jobs/{plan['job_id']}/station-pins?point=1")) == "not_found"
        pins = ok(client.get(f"/jobs/{job['id']}/station-pins?point=3"))
        assert (pins["day"], [(pin["train"], pin["track"]) for pin in pins["added"]]) == (desk.id, [("T", "3")])
        ok(client.put(f"{desk.path}/pins", json={"pins": pins["pins"]}))
        assert ok(client.get(f"/plans/{desk.best()['id']}/content"))["trains"][0]["calls"][-1]["track"] == "3"
