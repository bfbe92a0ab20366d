"""The short cuts and the last resorts on the way to a first plan."""

import numpy as np
import pytest

from app.railway.budget import Budget
from app.railway.checker import Checker
from app.reschedule import queueing, search
from app.reschedule.dead_ends import _mend_plan_without_pins
from app.reschedule.problem import Problem
from app.reschedule.search import Search
from tests.random_railways import parsed, random_case
from tests.tiny import case_of, delay, railway, train


def test_a_mended_plan_runs_a_pinned_train_that_is_cheaper_to_cancel():
    late, cheap = [delay("D1", "A", "departure", 60)], {"weights": {"cancelled_call": 1}}
    case = case_of(
        railway(train("D1", "08:00"), disruptions=late, pins=[{"kind": "keep", "train": "D1"}], policy=cheap)
    )
    checker = Checker(case)
    problem = Problem(case, checker.past)
    assert checker.check(problem.to_plan(_mend_plan_without_pins(problem, Budget(4)))).conflicts == []


@pytest.mark.parametrize("seed", range(400, 420))
def test_short_cuts_change_nothing(seed, monkeypatch):
    case = parsed(random_case(seed, trains=8))
    checker = Checker(case)
    problem = Problem(case, checker.past)
    ranks, one, other = queueing.by_departure(problem.tables), Search(problem.tables, 0), Search(problem.tables, 0)
    if not one.construct(ranks, follow_in_force=True):
        return
    if one.kept_first_deadlines:
        assert other.construct(ranks, follow_in_force=True, deadlines=one.deadlines)
        assert all(map(np.array_equal, one.best, other.best))

    # As on a large case, where loading moves only the trains that differ.
    monkeypatch.setattr(search, "_TRAINS_OF_A_LARGE_CASE", 0)
    monkeypatch.setattr(search, "_SHARE_OF_FEW_TRAINS", 1)
    other.load(one.best, one.deadlines)
    for temperature in (300, 100, 30, 0):
        one.anneal(temperature, 2000)
        other.load(one.current(), one.deadlines)
        assert problem.to_plan(other.current()) == problem.to_plan(one.current())
        assert other.cost == pytest.approx(one.cost)
        other.anneal(temperature, 2000)
        verdict = checker.check(problem.to_plan(other.current()))
        assert (verdict.conflicts, verdict.cost) == ([], pytest.approx(other.cost, abs=0.011))
