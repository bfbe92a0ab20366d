"""The proof by groups: never above the optimum, and able to finish where trains share only units."""

import pytest

from app.railway.budget import Budget
from app.railway.checker import Checker
from app.railway.errors import NoPlanError
from app.reschedule.cpsat.model import solve_scope
from app.reschedule.cpsat.scope import whole_scope
from app.reschedule.cpsat.variables import Rows
from app.reschedule.incumbent import Incumbent
from app.reschedule.opening import open_case
from app.reschedule.proof import prove_by_groups
from tests import tiny
from tests.random_railways import parsed
from tests.reschedule.test_random_railways import cases


def proved_from_first_plan(case):
    """The incumbent, whose plan the checker has passed at its cost, and the optimum of the whole model."""
    checker = Checker(case)
    opening = open_case(case, checker, Budget(60))
    tables = opening.problem.tables
    incumbent = Incumbent(opening.tables, opening.first, opening.deadlines, tables)
    prove_by_groups(incumbent, Rows(opening.tables), Budget(60, threads=1))
    plan = opening.problem.to_plan(incumbent.best.solution)
    verdict = checker.check(plan.model_copy(update={"lead_time_exceptions": opening.lead_time_exceptions}))
    assert (verdict.conflicts, verdict.cost) == ([], pytest.approx(incumbent.best.cost, abs=0.011))
    whole = solve_scope(Rows(tables), whole_scope(tables, opening.first.solution, opening.first.cost), Budget(60))
    assert whole.finished
    return incumbent, whole.bound


def test_no_groups_prove_too_much_and_many_prove_the_optimum():
    proved = []
    for seed in range(400, 414):
        for raw in cases(seed, trains=8):
            raw["policy"].setdefault("max_extra_run_s", 600)
            try:
                incumbent, optimum = proved_from_first_plan(parsed(raw))
            except NoPlanError:
                break
            assert incumbent.bound <= optimum + 1e-3, seed
            proved.append(incumbent.finished)
    assert sum(proved) > 0.6 * len(proved)


def test_a_unit_that_two_groups_want_is_counted_once():
    # D1's unit is in at 08:22 and D2's at 09:22, and each is ready 15 min later. U1 or U2 must wait for the second.
    line = tiny.railway(
        tiny.train("D1", "08:00", unit_type="8", next="U1"),
        tiny.train("D2", "08:20", unit_type="8", next="U2", tracks="313"),
        tiny.train("U1", "08:50", "CBA", unit_type="8", tracks="121"),
        tiny.train("U2", "09:05", "CBA", unit_type="8", tracks="323"),
        disruptions=[tiny.blockage("AB", "08:15", "09:00")],
        policy={"max_extra_run_s": 300},
    )
    incumbent, optimum = proved_from_first_plan(tiny.case_of(line))
    assert incumbent.finished
    assert incumbent.bound == pytest.approx(optimum, abs=1e-3) == 40 * 4 + 32 * 4
