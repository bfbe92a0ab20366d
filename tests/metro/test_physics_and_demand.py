from collections import defaultdict
from statistics import mean

import pytest

from app.formats.metro.native import parse_metro
from app.formats.metro.reading import read_metro
from app.formats.report import Notes
from app.formats.sources import Unpacker
from app.metro.lines import MetroLine, RollingStock
from app.metro.physics import Way, tradeoffs
from app.metro.profiles import line_profiles
from app.metro.solve import with_demand_as_rates
from app.railway.errors import BadInputError
from tests.metro.cross import cross, line, solved

IDEAL = RollingStock(
    mass_kg=100_000,
    traction_kn=100,
    braking_kn=100,
    power_kw=50_000,
    resistance_kn=0,
    resistance_kn_per_kmh2=0,
    efficiency=1,
)


def test_the_fastest_run_of_a_train_without_resistance():
    # 1 m/s² up to 20 m/s and down again takes 40 s and 400 m; the other 600 m take 30 s. 20² / 2 J/kg is 0.0556 kWh/t.
    curve = tradeoffs(IDEAL, 0, [Way(1000, 72)])[0]
    assert (curve.seconds[0], curve.kwh_per_tonne[0]) == pytest.approx((70, 200 / 3600))


def test_a_speed_limit_costs_time_and_a_climb_energy():
    # At 10 m/s: 20 s and 100 m to start and stop, and 90 s between. A climb of 10‰ over the first 500 m lifts 5 m.
    slow, climbing = tradeoffs(IDEAL, 0, [Way(1000, 72, ((0, 36),)), Way(1000, 72, gradients=((0, 10), (500, 0)))])
    assert slow.seconds[0] == pytest.approx(110)
    assert climbing.kwh_per_tonne[0] == pytest.approx((200 + 5 * 9.81) / 3600)


def two_stations(**section):
    stations = [{"id": "P"}, {"id": "Q", "metres_from_previous": 1500}]
    return MetroLine.model_validate(
        {"id": "A", "stations": stations, "sections": [{"from": "P", "to": "Q", **section}]}
    )


def test_slower_profiles_draw_less_and_the_other_direction_runs_downhill():
    found = line_profiles(two_stations(gradients=[{"from_m": 0, "permille": 20}]), RollingStock())
    up, down = found["P", "Q"], found["Q", "P"]
    assert len(up.run_s) == 5 and up.run_s[up.planned] == round(1.08 * up.run_s[0])
    assert list(up.kwh_per_tonne) == sorted(set(up.kwh_per_tonne), reverse=True)
    assert down.kwh_per_tonne[0] < up.kwh_per_tonne[-1]


def test_a_climb_that_the_train_cannot_make_is_named():
    with pytest.raises(BadInputError, match="line A, section P to Q: a full train stalls"):
        line_profiles(two_stations(gradients=[{"from_m": 0, "permille": 100}]), RollingStock())


def test_the_yizhuang_line_with_a_beijing_train(data):
    unpacker = Unpacker()
    names = "CN_Songjiazhuang_Yizhuang.json", "CN_Beijing_Subway.json"
    case = read_metro([source for name in names for source in unpacker.from_path(data / "metro" / name)], Notes())
    assert (case.train.mass_kg, case.train.braking_kn, len(case.lines[0].stations)) == (278_000, 260, 14)
    found = line_profiles(case.lines[0], case.train)
    # Both are 2.3 km or so; the first falls by 22 m and the second rises by 25 m.
    assert found["3", "4"].kwh_per_tonne[0] < 0.6 * found["11", "12"].kwh_per_tonne[0]
    assert 2631 / (84 / 3.6) < found["1", "2"].run_s[0] < 2631 / (50 / 3.6)


def derived(raw, *journeys):
    raw["demand"] = {"journeys": [{"from": a, "to": b, "per_hour": people} for a, b, people in journeys]}
    demand = with_demand_as_rates(parse_metro(raw), "simulate").demand
    rates = {
        (one.line, one.station): (one.arrivals_per_hour, one.alighting_share)
        for one in demand.platforms
        if one.direction == "down"
    }
    return demand, rates


def test_journeys_become_rates_and_shares():
    # Of 1,000 who board at P, 400 leave the train at X, and 300 of those change to B.
    demand, rates = derived(cross(), ("P", "Q", 600), ("P", "X", 100), ("P", "S", 300), ("X", "S", 50))
    assert (rates["A", "P"], rates["A", "X"], rates["B", "X"]) == ((1000, 0), (0, 0.4), (50, 0))
    assert [(one.line, one.to_line, one.share) for one in demand.transfers] == [("A", "B", 0.75)]
    assert not demand.synthetic


def test_lines_on_one_route_share_its_passengers_by_their_frequency():
    lines = [line("A", "PXQ", "07:50:00", 6), line("B", "PXS", "07:52:00", 3)]
    _, rates = derived(cross(lines=lines), ("P", "X", 900))
    assert (rates["A", "P"][0], rates["B", "P"][0]) == (600, 300)


def test_a_journey_that_no_train_serves_is_named():
    with pytest.raises(BadInputError, match="no train around the period leads from Q to P"):
        derived(cross(), ("Q", "P", 10))


def test_generated_demand_is_labelled_and_fills_the_busiest_section(city):
    city["disturbances"]["rate"] = 0
    result = solved(city)
    assert result.synthetic_demand
    loads = defaultdict(list)
    for path in result.runs[0].trains:
        for station, load in zip(path.stations, path.load, strict=True):
            loads[path.line, path.direction, station].append(load)
    assert max(map(mean, loads.values())) == pytest.approx(0.95 * 1700, rel=0.05)
