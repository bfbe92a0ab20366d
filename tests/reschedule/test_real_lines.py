"""Whole days on real lines. Quality and speed are the benchmarks' business; here every plan must be right."""

import csv
import json

import numpy as np
import pytest

from app.formats.native import plan_as_json, read_case
from app.railway.budget import Budget
from app.railway.checker import Checker, check_plan
from app.reschedule import queueing
from app.reschedule.problem import Problem
from app.reschedule.search import Search
from app.reschedule.solve import solve
from app.reschedule.tables import differing

LINES = ["zhou31-s2-0900-90", "xinmao-s9-1600-180-opposite", "jingjin-s1-0920-100", "jinghu-s14-1300-60"]


def judged(referee, path, plan):
    faults, cost, _ = referee.judge(json.loads(path.read_text(encoding="utf-8")), plan_as_json(plan))
    return faults, cost


def test_every_case_gets_a_first_plan_and_a_bound_below_the_best_known(data):
    with (data / "cases" / "reference.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    for row in rows:
        case = read_case(data / "cases" / f"{row['case']}.json")
        plan = solve(case, Budget(30), "fcfs")
        assert check_plan(case, plan).valid
        assert 0 < plan.lower_bound <= float(row["lowest_known"]), row["case"]
        assert {late.reasons[-1].kind for late in plan.explanation.late_trains} == {"blockage"}, row["case"]
    assert rows


@pytest.mark.parametrize(
    ("name", "method"),
    [*((name, "hybrid") for name in LINES), *zip(LINES, ["two-stage", "whole"] * 2, strict=True)],
)
def test_the_referee_accepts_each_method(data, referee, name, method):
    path, heard = data / "cases" / f"{name}.json", []
    plan = solve(read_case(path), Budget(2.5), method, heard.append)
    assert judged(referee, path, plan) == ([], pytest.approx(plan.cost, abs=0.011))
    costs = [progress.result.cost for progress in heard]
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] == plan.cost <= plan.explanation.fcfs.cost


@pytest.mark.parametrize("name", ["zhou31-s3-1100-30", "zhou31-s4-1000-60", "xinmao-s5-0900-60"])
def test_a_proof_ends_the_search_at_the_known_optimum(data, name):
    with (data / "cases" / "reference.tsv").open() as file:
        known = {row["case"]: float(row["lowest_known"]) for row in csv.DictReader(file, delimiter="\t")}
    plan = solve(read_case(data / "cases" / f"{name}.json"), Budget(120))
    assert (plan.status, plan.cost) == ("optimal", known[name])


@pytest.mark.parametrize("name", LINES)
def test_no_disruption_gives_the_timetable_back(data, name):
    case = read_case(data / "cases" / f"{name}.json")
    case = case.model_copy(update={"incident": case.incident.model_copy(update={"disruptions": []})})
    assert plan_as_json(solve(case, Budget(30)))["trains"] == plan_as_json(case.running_plan())["trains"]


def test_a_request_to_stop_returns_the_best_so_far(data):
    budget = Budget(600)
    plan = solve(read_case(data / "cases" / f"{LINES[2]}.json"), budget, report=lambda _: budget.stop.set())
    assert (plan.status, plan.cost > 0) == ("feasible", True)


def test_merging_two_unlike_solutions_leaves_a_valid_plan(data):
    """Dense traffic, where a merge has to lift many trains, some of them before their own turn to be checked."""
    case = read_case(data / "cases" / "jinghu-s6-1000-30.json")
    checker = Checker(case)
    problem = Problem(case, checker.past)
    tables, ours, donor = problem.tables, Search(problem.tables, 1), Search(problem.tables, 2)
    ours.construct(queueing.by_departure(tables), follow_in_force=True)
    donor.load(ours.best, ours.deadlines)
    merged = 0
    for step in range(12):
        donor.anneal(300, 40_000)
        before, some = ours.cost, np.arange(len(tables.trains)) % 6 != step % 6
        ours.merge(donor.current(), some & differing(tables, ours.current(), donor.current()), np.inf)
        assert checker.check(problem.to_plan(ours.current())).conflicts == []
        merged += ours.cost != before
    assert merged
