import threading
from itertools import combinations_with_replacement

import numpy as np
import pytest
from scipy.optimize import linprog

from app.examples.lineplan import beijing_tianjin_baoding
from app.lineplan import annealing, genetic, seating
from app.lineplan.case import LinePlanCase
from app.lineplan.evaluator import assess
from app.lineplan.loading import loaded_cost
from app.lineplan.naming import plan_of
from app.lineplan.opening import opening
from app.lineplan.problem import Problem
from app.lineplan.routes import candidate_routes
from app.lineplan.solve import solve
from app.railway.budget import Budget
from app.railway.errors import BadInputError, NoPlanError
from tests.lineplan.networks import flow, fork, line, plan, random_case

PATTERNS = ["ABC", "AbC", "ABD", "AbD", "CBD", "CbD"]


@pytest.fixture(autouse=True)
def short_searches(monkeypatch):
    """So that they end by themselves, whatever the load on the machine."""
    monkeypatch.setattr(annealing, "FIRST_ROUND_DRAFTS", 60)
    monkeypatch.setattr(annealing, "IDLE_ROUNDS", 3)
    monkeypatch.setattr(genetic, "IDLE_GENERATIONS", 3)


def solved(case, method="hybrid", report=None):
    return solve(case, Budget(600), method, report).plan


def best_objective(case, lines):
    """Seats the fork's passengers by a programme of its own: a column for each journey, priced by the evaluator."""

    def rides(*ends):
        return [each["id"] for each in lines if {*ends} <= {*each["stops"]}]

    def objective(*flows):
        return assess(case, plan(lines, flows)).scores.objective

    journeys = [(a + b, name) for a, b in [(d.from_, d.to) for d in case.demand] for name in rides(a, b)]
    for a, b in [(d.from_, d.to) for d in case.demand if "B" not in d.ends]:
        journeys += [(a + "B" + b, first, second) for first in rides(a, "B") for second in rides("B", b)]
    if not journeys:
        return objective()

    def uses(journey, name, arm):
        """Every section has B at one end, so a ride uses those of its other ends."""
        calls, *names = journey
        return sum(name == ridden and arm in calls[leg : leg + 2] for leg, ridden in enumerate(names))

    rows = [[uses(journey, each["id"], arm) for journey in journeys] for each in lines for arm in "ACD"]
    limits = [100] * len(rows) + [demand.passengers for demand in case.demand]
    rows += [[{calls[0], calls[-1]} == demand.ends for calls, *_ in journeys] for demand in case.demand]
    empty = objective()
    gains = [(objective(flow(calls, 1000, *names)) - empty) / 1000 for calls, *names in journeys]
    return empty + linprog(gains, np.array(rows, dtype=float), limits).fun


@pytest.mark.parametrize("weights", [{}, {"time": 8, "unserved": 1}, {"balance": 3, "balance_figure": "paper"}])
def test_it_finds_what_brute_force_finds(weights):
    case = fork(weights=weights, fleet=3, failure_samples=1, max_detour=1)
    services = (chosen for trains in range(4) for chosen in combinations_with_replacement(PATTERNS, trains))
    best = min(best_objective(case, [line(str(n), calls) for n, calls in enumerate(chosen)]) for chosen in services)
    assert solved(case).scores.objective == pytest.approx(best, abs=1e-5)


@pytest.mark.parametrize("method", ["hybrid", "genetic"])
@pytest.mark.parametrize("seed", range(8))
def test_every_plan_passes_the_evaluator(seed, method, monkeypatch):
    monkeypatch.setattr(annealing, "IDLE_ROUNDS", 0)
    case, reports = random_case(seed), []
    final = solved(case, method, reports.append)
    assert reports[-1].result.plan == final
    objectives = [progress.result.plan.scores.objective for progress in reports]
    assert objectives == sorted(objectives, reverse=True)
    for progress in reports:
        assert assess(case, progress.result.plan.as_plan()).broken_rules == []
    left = sum(pair.passengers for pair in final.unserved)
    assert final.scores.carried + left == pytest.approx(final.scores.demand, abs=0.5)


@pytest.mark.parametrize("large", [False, True])
@pytest.mark.parametrize("seed", range(20))
def test_the_methods_costs_agree_with_the_evaluator(seed, large, monkeypatch):
    monkeypatch.setattr(seating, "MANY_PAIRS", 0 if large else 100)
    problem = Problem(case := random_case(seed))
    service = opening(problem, candidate_routes(problem), Budget(600))
    seated = seating.Seater(problem).seat(service, Budget(600))
    assessed = assess(case, plan_of(problem, seated))
    assert seated.valid == (not assessed.broken_rules)
    if seated.valid:
        assert seated.cost / problem.per_objective == pytest.approx(assessed.scores.objective, abs=1e-5)
    # The tolls give the programme's own cost, and no way of loading the trains is cheaper.
    assert seated.gap / problem.per_objective == pytest.approx(0, abs=1e-5)
    assert loaded_cost(problem, service) + problem.operating(seated.tally) >= seated.cost - 1e-3


def test_a_pair_with_no_direct_train_changes_once():
    current = plan([line("main", "ABC"), line("branch", "ABD")])
    found = solved(fork({"CD": 30}, current=current), "evaluate")
    assert found.flows == plan([], [flow("CBD", 30, "main", "branch")]).flows
    assert found.scores.passenger_hours == 30 * (60 + 30) / 60


def test_nobody_changes_twice():
    turning = {"B": {"turns": True}}
    raw = fork({"AE": 10}, turning, current=plan([line("1", "AB"), line("2", "BC"), line("3", "CE")])).model_dump()
    raw["stations"].append({"id": "E", "turns": True})
    raw["sections"].append({"from": "C", "to": "E", "length_km": 5})
    (left,) = solved(LinePlanCase.model_validate(raw), "evaluate").unserved
    assert (left.label, left.passengers, left.cause) == ("A–E", 10, "no_service")


def test_a_small_fleet_leaves_passengers_behind():
    found = solved(fork({"AC": 250}, fleet=2, weights={"balance": 0}))
    assert [(each.stops, each.trains) for each in found.lines] == [(["A", "C"], 2)]
    assert [(pair.passengers, pair.cause) for pair in found.unserved] == [(50, "no_seat")]


def test_lines_alike_share_their_passengers():
    current = plan([line("early", "AbC", 1), line("late", "CbA", 3)])
    found = solved(fork({"AC": 200}, current=current), "evaluate")
    assert [(each.lines, each.passengers) for each in found.flows] == [(["early"], 50), (["late"], 150)]
    assert found.indicators.stopping_patterns == 1


def test_lines_alike_share_those_who_change():
    # A quarter and three quarters of the first leg meet halves of the second.
    current = plan([line("a", "ABC", 1), line("b", "ABC", 3), line("x", "ABD"), line("y", "ABD")])
    found = solved(fork({"CD": 40}, current=current), "evaluate")
    assert [("".join(each.lines), each.passengers) for each in found.flows] == [("ax", 10), ("bx", 10), ("by", 20)]


@pytest.mark.parametrize("method", ["hybrid", "genetic"])
def test_with_no_fleet_nobody_is_carried(method):
    found = solved(fork(fleet=0, current=plan([])), method)
    assert (found.lines, len(found.unserved), found.scores.objective) == ([], 4, 1 + 10)


def test_a_station_on_a_long_way_round_gets_a_route():
    raw = fork({"AD": 50}, {"D": {"turns": False}}).model_dump()
    raw["sections"].append({"from": "D", "to": "C", "length_km": 500})
    assert ["A", "B", "D", "C"] in [each.route for each in solved(LinePlanCase.model_validate(raw)).lines]


def test_a_stop_gives_the_best_plan_so_far():
    stop, case = threading.Event(), beijing_tianjin_baoding()
    result = solve(case, Budget(3600, stop=stop), report=lambda _: stop.set())
    assert result.plan.broken_rules == result.current.broken_rules == []
    assert result.plan.scores.objective <= result.current.scores.objective
    assert (result.current.indicators.trains, result.current.indicators.stopping_patterns) == (104, 13)


def test_one_seed_gives_one_plan(monkeypatch):
    monkeypatch.setattr(annealing, "IDLE_ROUNDS", 0)
    assert solved(random_case(3)) == solved(random_case(3))


NEEDY = {name: {"least_trains": 2} for name in "ACD"}


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (fork(stations=NEEDY, fleet=1), "the fleet of 1 is too small: station A needs 2 trains"),
        # Each train serves two of the three ends, so six calls take three trains.
        (
            fork(stations=NEEDY, fleet=2),
            r"fleet of 2 is too small: the least service \(2 at station A.* takes 3 trains",
        ),
        (fork(stations=NEEDY, sections={"BD": {"most_trains": 1}}), r"does not fit the most_trains .*\(B–D\)"),
        (fork(stations={"D": {"turns": False, "least_trains": 1}}), "station D needs 1 trains, but no route"),
        (fork(stations={"A": {"turns": False}, "C": {"turns": False}}), "at least two must be able to turn"),
        (fork({}), "nobody travels"),
        (fork({"AZ": 1}), "demand: there is no station Z"),
        (fork().model_copy(update={"sections": fork().sections[:2]}), "demand C–D: no sections connect"),
        (fork(min_load_factor=0.9, max_load_factor=0.5), "min_load_factor is above max_load_factor"),
    ],
)
def test_bad_input_is_named(case, message):
    with pytest.raises(BadInputError, match=message):
        solved(case)


def test_no_plan_is_given_when_the_least_service_runs_too_empty():
    with pytest.raises(NoPlanError, match="load factor"):
        solved(fork({"AC": 10}, NEEDY, min_load_factor=0.5))
