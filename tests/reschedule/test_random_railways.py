"""Seeded properties on random small railways."""

import random

import numpy as np
import pytest

from app.formats.native import plan_as_json
from app.railway.budget import Budget
from app.railway.checker import Checker, check_plan
from app.railway.errors import NoPlanError
from app.reschedule import queueing
from app.reschedule.bounds import lower_bound
from app.reschedule.cpsat.model import solve_scope
from app.reschedule.cpsat.scope import future_events, whole_scope
from app.reschedule.cpsat.variables import Rows
from app.reschedule.cpsat.windows import window
from app.reschedule.opening import open_case
from app.reschedule.problem import Problem
from app.reschedule.search import Search
from app.reschedule.solve import METHODS, solve
from app.reschedule.tables import differing
from tests.random_railways import parsed, random_case, random_timetable, replanned


def cases(seed, trains=6):
    """A random incident and, if it has a plan, a replanning of it."""
    raw = random_case(seed, trains)
    yield raw
    try:
        yield replanned(raw, solve(parsed(raw), Budget(30), "fcfs"), seed)
    except NoPlanError:
        return


@pytest.mark.parametrize("seed", range(20))
def test_every_method_is_valid_no_bound_exceeds_the_optimum_and_hybrid_finds_it(seed):
    for raw in cases(seed):
        case, plans = parsed(raw), {}
        for method in METHODS:
            try:
                plans[method] = solve(case, Budget(30, seed, threads=2), method)
            except NoPlanError as error:
                assert error.proved and error.clashes
        assert len(plans) in (0, len(METHODS))
        for plan in plans.values():
            verdict, best = check_plan(case, plan), plans["whole"]
            assert (verdict.conflicts, verdict.cost) == ([], plan.cost)
            assert plan.lower_bound <= best.cost <= plan.cost
            assert (plan.status == "optimal") == (plan.lower_bound == plan.cost)
            assert all(late.reasons for late in plan.explanation.late_trains)
        assert not plans or plans["hybrid"].cost == plans["two-stage"].cost == plans["whole"].cost


@pytest.mark.parametrize("seed", range(100, 120))
def test_the_referee_accepts_the_plan_at_its_cost(referee, seed):
    raw = random_case(seed, trains=8)
    try:
        plan = solve(parsed(raw), Budget(30, threads=2))
    except NoPlanError as error:
        assert error.proved
        assert referee.judge(raw, plan_as_json(parsed(raw).running_plan()))[0]
        return
    faults, cost, _ = referee.judge(raw, plan_as_json(plan))
    assert (faults, cost) == ([], pytest.approx(plan.cost, abs=0.011))


@pytest.mark.parametrize("seed", range(200, 225))
def test_the_search_and_the_model_agree_with_the_checker_on_every_step(seed):
    """Stronger than the above, where a proof would hide a search that loses its way."""
    for raw in cases(seed, trains=8):
        case = parsed(raw)
        checker = Checker(case)
        try:
            opening = open_case(case, checker, Budget(30))
        except NoPlanError as error:
            assert error.proved
            continue
        problem, tables = opening.problem, opening.problem.tables

        def cost_of(solution, problem=problem, opening=opening, checker=checker):
            plan = problem.to_plan(solution).model_copy(update={"lead_time_exceptions": opening.lead_time_exceptions})
            verdict = checker.check(plan)
            assert verdict.conflicts == []
            return pytest.approx(verdict.cost, abs=0.011)

        one, other = Search(tables, 1), Search(tables, 2)
        for search in (one, other):
            search.load(opening.first.solution, opening.deadlines)
        for temperature in (300, 100, 30, 10, 0):
            for search in (one, other):
                search.anneal(temperature, 2000)
                assert search.cost == cost_of(search.current())
            half = np.arange(len(tables.trains)) % 2 == 0
            one.merge(other.current(), half & differing(tables, one.current(), other.current()), np.inf)
            assert one.cost == cost_of(one.current())
        optimum = solve_scope(Rows(tables), whole_scope(tables), Budget(30, threads=1))
        assert optimum.finished and optimum.bound == cost_of(optimum.solution)
        assert lower_bound(tables) - 1e-6 <= optimum.bound <= one.best_cost + 1e-6
        if future_events(tables).any() and optimum.bound:
            scope = window(tables, opening.first.solution, 2, random.Random(seed))
            assert (
                cost_of(solve_scope(Rows(tables), scope, Budget(30, threads=1)).solution).expected
                < opening.first.cost + 0.1
            )


@pytest.mark.parametrize("seed", range(20))
def test_no_disruption_gives_the_timetable_back(seed):
    raw = random_timetable(random.Random(seed), 8)
    raw["incident"]["now"] = random.Random(seed).choice(["00:00", "08:30", "09:10", "23:00"])
    case = parsed(raw | {"policy": {"weights": {"track_change": 0, "unit_link": 0}}})
    for method in METHODS:
        plan = solve(case, Budget(30), method)
        assert (plan.cost, plan.status) == (0, "optimal")
        assert plan_as_json(plan)["trains"] == plan_as_json(case.running_plan())["trains"]


def test_insertion_alone_solves_most_random_cases():
    solved = 0
    for seed in range(100):
        case = parsed(random_case(seed))
        tables = Problem(case, Checker(case).past).tables
        solved += Search(tables, 0).construct(queueing.by_departure(tables), follow_in_force=True)
    assert solved >= 85


@pytest.mark.parametrize("seed", range(300, 320))
def test_pins_taken_from_a_valid_plan_can_always_be_kept(seed):
    raw, draw = random_case(seed, trains=10), random.Random(seed)
    try:
        plan = plan_as_json(solve(parsed(raw), Budget(30, threads=2)))
    except NoPlanError as error:
        assert error.proved
        return
    raw["pins"] = []
    for run in (run for run in plan["trains"] if "calls" in run and draw.random() < 0.6):
        start = {"train": run["id"], "station": run["calls"][0]["station"]}
        raw["pins"] += [
            start | {"kind": "time", "event": "departure", "time": run["calls"][0]["departure"]},
            start | {"kind": "track", "track": run["calls"][0]["track"]},
        ]
    assert check_plan(parsed(raw), solve(parsed(raw), Budget(30), "fcfs")).valid
