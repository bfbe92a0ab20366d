import random
from itertools import product

import pytest

from app.formats.metro.native import parse_metro
from app.metro.controllers import Ordered
from app.metro.optimiser.flows import Forecast
from app.metro.optimiser.programme import Programmes
from app.metro.optimiser.stage import Stage
from app.metro.optimiser.timing import realise, recovering
from app.metro.scoring import score
from app.metro.simulator import Simulator
from app.metro.snapshot import snapshot_of
from app.metro.solve import solve
from app.metro.system import build_system
from app.railway.budget import Budget
from app.railway.clock import parse_clock
from app.railway.errors import BadInputError
from tests.metro.cross import at, cross, line, solved


def prepared(raw):
    case = parse_metro(raw)
    system = build_system(case, case.state.now)
    return system, snapshot_of(system, case.state)


def tiny(seed):
    """Four calls with five dwells each, and two runs with three profiles each: 5,625 ways."""
    draw = random.Random(seed)
    rules = {"max_dwell_cut_s": 2, "max_dwell_extension_s": 2, "walk_s": 30}
    weights = {"deviation": draw.choice([0.1, 1]), "waiting": draw.choice([2, 60]), "energy": draw.choice([20, 200])}
    platforms = [at("A", "P", arrivals_per_hour=draw.randint(300, 1500))]
    if seed % 2:
        # A2 feeds B2, which it makes under any dwells and profiles.
        lines = [line("A", "PX", "07:55:00", 2), line("B", "XS", "07:57:10", 2)]
        lines[1]["trips"][0]["departures"] = ["07:56:00", "07:58:10"]
        lines[1]["trips"][1]["departures"] = ["08:03:30", "08:05:40"]
        platforms.append(at("B", "X", arrivals_per_hour=draw.randint(100, 600)))
        transfers = [at("A", "X", to_line="B", to_direction="down", share=draw.uniform(0.2, 0.9))]
    else:
        # A3 follows A2 so closely that a late A2 holds it up.
        lines, transfers = [line("A", "PX", "07:55:00") | {"min_headway_s": 100}], []
        lines[0]["trips"][2]["departures"] = ["08:01:50", "08:04:00"]
    late = {"line": "A", "train": "A2", "station": "P", "arrival": f"07:59:{draw.randint(30, 48)}"}
    demand, state = {"platforms": platforms, "transfers": transfers}, {"now": "07:59:50", "trains": [late]}
    return cross(lines=lines, transfers=[], demand=demand, rules=rules, weights=weights, state=state)


@pytest.mark.parametrize("seed", range(8))
def test_against_exhaustive_search_scored_by_the_simulator(seed):
    system, start = prepared(tiny(seed))
    pending = [number for number, time in enumerate(start.departure) if time is None]
    runs = [number for number in pending if system.calls[number].profiles]
    costs = []
    for dwells, profiles in product(product(range(28, 33), repeat=4), product(range(3), repeat=2)):
        orders = Ordered(system.calls, dict(zip(pending, dwells, strict=True)), dict(zip(runs, profiles, strict=True)))
        simulator = Simulator(system, start, orders, {})
        simulator.run_through(pending)
        costs.append(score(system, simulator.log, pending).cost)
    result = solved(tiny(seed))
    advice = result.stages[0]
    assert advice.cost == pytest.approx(result.runs[0].figures.cost, abs=0.02)
    assert advice.lower_bound_any_flows <= min(costs) <= advice.cost + 0.02
    assert advice.cost <= 1.005 * min(costs)
    assert advice.lower_bound <= advice.cost + 0.02


def test_a_connection_that_the_timetable_misses_is_made_if_waiting_matters():
    # A2 reaches X at 08:01:40 and its people reach B 60 s later, 10 s after B2 should leave.
    def slack(waiting_weight):
        raw = cross(weights={"waiting": waiting_weight}, state={"now": "07:59:50"})
        raw["lines"][1]["capacity"] = 200
        paths = {path.train: path for path in solved(raw).runs[0].trains}
        return paths["B2"].departure[1] - paths["A2"].arrival[1] - 60

    assert slack(0) < 0 <= slack(20)


def test_energy_alone_takes_the_slowest_profiles_and_deviation_alone_keeps_the_timetable():
    state = {"now": "07:59:50"}
    thrifty = solved(cross(weights={"deviation": 0, "waiting": 0}, train={"auxiliary_kw": 0}, state=state))
    assert {order.profile for order in thrifty.stages[0].orders} == {3}
    punctual = solved(cross(weights={"waiting": 0, "energy": 0}, state=state))
    assert (punctual.stages[0].cost, punctual.runs[0].figures.deviation_s) == (0, 0)


def test_the_programme_never_overstates_a_timing_with_the_same_flows(city):
    city["state"] = {"now": "08:00", "platforms": [at("Red", "Central", waiting=900)]}
    stage = Stage(*prepared(city))
    reference = recovering(stage)
    forecast, draw, checked = Forecast(stage, reference), random.Random(0), 0
    flows = forecast.load(reference)
    made = forecast.leaves(flows, reference.departure) >= forecast.ready(reference.arrival)
    programme = Programmes(forecast).relaxation(reference, flows)
    bound = programme.solve(900).bound
    for _ in range(60):
        arrive, leave = reference.arrival.copy(), reference.departure.copy()
        for index in draw.sample(range(stage.size), 6):
            arrive[index] += draw.randint(-10, 10)
            leave[index] += draw.randint(-20, 20)
        other = realise(stage, arrive, leave)
        if ((forecast.leaves(flows, other.departure) >= forecast.ready(other.arrival)) != made).any():
            continue
        moves = zip(
            other.arrival - reference.arrival,
            other.departure - reference.departure,
            other.run_s - reference.run_s,
            strict=True,
        )
        point = [move for call in moves for move in call]
        rows, cost = programme.rows @ point, forecast.cost(other, flows)
        assert (programme.lower <= rows).all() and (rows <= programme.upper).all()
        assert (programme.lowest <= point).all() and (point <= programme.highest).all()
        modelled = programme.value + programme.slope @ point + programme.curvature @ point @ point / 2
        assert bound <= modelled <= cost
        assert modelled == pytest.approx(cost, rel=0.005)
        checked += 1
    assert checked >= 10


def test_the_closed_loop_beats_the_rule_and_is_the_same_on_any_number_of_threads(city):
    one, two = solved(city, seed=3), solved(city, seed=3, threads=2)
    assert one.runs == two.runs
    none, rule, optimised = (run.figures.cost for run in one.runs)
    assert optimised < rule < none
    assert all(stage.converged and 0 <= stage.gap < 0.05 and stage.cost < stage.rule_cost for stage in one.stages)
    assert (
        min(left - due for path in one.runs[2].trains for left, due in zip(path.departure, path.planned, strict=True))
        >= -30
    )


def test_with_no_time_the_advice_is_the_rules_and_says_so(city):
    advice = solve(parse_metro(city), Budget(0), "advise").stages[0]
    assert (advice.converged, advice.lower_bound, advice.cost) == (False, None, advice.rule_cost)
    assert {order.dwell_change_s for order in advice.orders} == {0}


def test_what_is_measured_replaces_what_is_assumed():
    # A2 left P 5 s late on the slow profile and has lost 40 s: it reaches X at 08:00:05 + 110 s + 40 s.
    train = {
        "line": "A",
        "train": "A2",
        "station": "P",
        "departure": "08:00:05",
        "profile": 3,
        "lost_s": 40,
        "load": 80,
    }
    state = {"now": "08:01:00", "trains": [train], "platforms": [at("B", "X", waiting=5)]}
    paths = {path.train: path for path in solved(cross(state=state)).runs[0].trains}
    assert (paths["A2"].arrival[0], paths["A2"].load[0]) == (parse_clock("08:02:35"), 40)
    assert paths["B2"].waiting[0] == round(5 + 0.1 * (paths["B2"].departure[0] - parse_clock("08:01:00")))


def test_a_train_that_is_not_reported_queues_behind_one_that_is_stuck():
    stuck = {"line": "A", "train": "A2", "station": "X", "arrival": "08:01:40", "lost_s": 60}
    result = solved(cross(state={"now": "08:08:00", "trains": [stuck]}))
    order = next(order for order in result.stages[0].orders if order.train == "A2")
    assert (order.departure, order.dwell_s, order.held_s) == (parse_clock("08:09:00"), 60, 380)
    follower = next(path for path in result.runs[0].trains if path.train == "A3")
    assert (follower.stations[0], follower.arrival[0]) == (1, parse_clock("08:09:45"))


@pytest.mark.parametrize("seed", range(12))
def test_advice_for_any_reported_delays_passes_the_simulator(city, seed):
    draw = random.Random(seed)
    city["weights"] = {name: draw.choice([0.01, 1, 100]) for name in ("deviation", "waiting", "energy")}
    city["rules"] |= {"max_early_s": draw.choice([0, 30, 200]), "max_dwell_extension_s": draw.choice([0, 30])}
    city["control"]["horizon_s"] = draw.choice([120, 360])
    system, start = prepared(city | {"state": {"now": "08:00"}})
    reports = {}
    for number, call in enumerate(system.calls):
        if start.arrival[number] is not None:
            platform = system.platform_of(number)
            report = {
                "line": platform.line.id,
                "train": call.train,
                "station": platform.station,
                "lost_s": draw.randint(0, 400),
            }
            times = {"arrival": start.arrival[number], "departure": start.departure[number]}
            reports[platform.line.id, call.train] = report | times
    case = parse_metro(city)
    state = {
        "now": system.start,
        "trains": draw.sample([one for one in reports.values() if one["arrival"] > system.start - 150], 12),
    }
    advice = solve(case.model_validate(dict(case) | {"state": state}), Budget(3600, threads=1)).stages[0]
    assert advice.lower_bound_any_flows <= advice.cost <= advice.rule_cost
    assert advice.lower_bound <= advice.cost


@pytest.mark.parametrize(
    ("trains", "words"),
    [
        ([("A9", "X", "08:07:00")], "train A9 of line A has no call at X"),
        ([("A2", "P", "08:00:00"), ("A3", "X", "08:07:00")], "A3 has reached X on line A down, which A2 ahead"),
    ],
)
def test_a_state_that_cannot_be_is_refused(trains, words):
    reports = [{"line": "A", "train": train, "station": station, "departure": time} for train, station, time in trains]
    with pytest.raises(BadInputError, match=words):
        solved(cross(state={"now": "08:08:00", "trains": reports}))


@pytest.mark.parametrize("time", ["00:00", "03:00", "07:54", "08:09:30", "30:00"])
def test_the_edges_of_the_service_day(city, time):
    listed = solved(cross(state={"now": time}))
    assert bool(listed.stages[0].orders) == ("07" < time < "09")
    city["period"] |= {"start": time, "duration_s": 240}
    assert solved(city).runs[2].figures.energy_kwh > 0
