"""The Lagrangian bound: never above the optimum, and able to see what the queue at a blockage does not."""

import random

import pytest

from app.railway.budget import Budget
from app.railway.checker import Checker
from app.railway.errors import NoPlanError
from app.reschedule.bounds import lower_bound
from app.reschedule.cpsat.model import solve_scope
from app.reschedule.cpsat.scope import whole_scope
from app.reschedule.cpsat.variables import Rows
from app.reschedule.opening import open_case
from app.reschedule.pricing import bound as pricing
from tests import tiny
from tests.random_railways import parsed
from tests.reschedule.test_random_railways import cases


def bounds(case):
    """By the queue, by prices, and by a proof."""
    opening, heard = open_case(case, Checker(case), Budget(60)), [0]
    tables = opening.problem.tables
    pricing.raise_prices(tables, opening.first.solution, Budget(600), 60, heard.append)
    proof = solve_scope(Rows(tables), whole_scope(tables, opening.first.solution, opening.first.cost), Budget(60))
    assert proof.finished
    return lower_bound(tables), heard[-1], proof.bound


@pytest.mark.parametrize("seed", range(300, 316))
def test_no_prices_prove_too_much(seed, monkeypatch):
    # Steps that divide nothing, and too little reach, try the rounding and the escape from the last band.
    monkeypatch.setattr(pricing, "_STEPS_S", [random.Random(seed).choice([7, 13, 15])])
    monkeypatch.setattr(pricing, "_MARGIN_S", random.Random(seed).choice([0, 60, 900]))
    monkeypatch.setattr(pricing, "MOST_ROUNDS", 100)
    for raw in cases(seed):
        try:
            _, priced, optimum = bounds(parsed(raw))
        except NoPlanError:
            return
        assert priced <= optimum + 0.01


def test_a_late_unit_is_in_the_bound():
    # D leaves 30 min late: four events, 120. Its unit is ready at 09:07, so U is 27 min late at four events: 108.
    line = tiny.railway(
        tiny.train("D", "08:00", unit_type="8", next="U"),
        tiny.train("U", "08:40", "CBA", unit_type="8", tracks="121"),
        disruptions=[tiny.blockage("AB", "07:50", "08:30")],
    )
    queue, priced, optimum = bounds(tiny.case_of(line))
    assert (queue, optimum) == (120, 228)
    assert 225 < priced <= 228


def test_a_full_station_is_in_the_bound():
    # B has one down track, so the second train cannot wait there for the blockage beyond it, and waits at A.
    line = tiny.railway(
        tiny.train("T1", "08:00", stop_min=2),
        tiny.train("T2", "08:10", stop_min=2, tracks="313"),
        disruptions=[tiny.blockage("BC", "07:50", "09:00")],
        stations={"B": tiny.tracks("down", "up")},
        policy={"max_extra_run_s": 0},
    )
    queue, priced, optimum = bounds(tiny.case_of(line))
    assert queue < 0.75 * optimum and 0.97 * optimum < priced <= optimum
