"""The checker and the outside referee give one verdict on damaged plans."""

import copy
import json
import random

import pytest

from app.formats.native import parse_plan, plan_as_json
from app.railway.budget import Budget
from app.railway.checker import Checker
from app.railway.clock import format_clock, parse_clock
from app.railway.errors import NoPlanError
from app.reschedule.solve import solve
from tests.random_railways import parsed, random_case


def damage(plan, raw, draw):
    run = draw.choice(plan["trains"])
    if run.get("cancelled"):
        return
    calls, how = run["calls"], draw.choice(["shift", "shift", "nudge", "track", "track", "unit", "cancel"])
    if how in ("shift", "nudge"):
        events = [(call, event) for call in calls for event in ("arrival", "departure") if event in call]
        start, seconds = draw.randrange(len(events)), draw.choice([-120, -1, 1, 60, 120, 180, 600, 1800])
        for call, event in events[start:] if how == "shift" else events[start : start + 1]:
            call[event] = format_clock(parse_clock(call[event]) + seconds)
    elif how == "track":
        call = draw.choice(calls)
        station = next(found for found in raw["network"]["stations"] if found["id"] == call["station"])
        call["track"] = draw.choice(station["tracks"])["id"]
    elif how == "unit":
        other = {"source": "train", "train": draw.choice(plan["trains"])["id"]}
        run["unit"] = draw.choice([{"source": "own"}, {"source": "spare"}, other, other])
    else:
        run["cancelled"] = True


def compare_on_damaged_plans(raw, referee, seed, rounds):
    """How many of the damaged plans were valid all the same."""
    case, draw, valid = parsed(raw), random.Random(seed), 0
    try:
        plan = plan_as_json(solve(case, Budget(0), "fcfs").model_copy(update={"explanation": None}))
    except NoPlanError:
        plan = plan_as_json(case.running_plan())
    checker = Checker(case)
    for _ in range(rounds):
        damaged = copy.deepcopy(plan)
        for _ in range(draw.choice([1, 1, 2])):
            damage(damaged, raw, draw)
        faults, cost, _ = referee.judge(raw, damaged)
        verdict = checker.check(parse_plan(damaged))
        assert verdict.valid == (not faults), (faults, verdict.conflicts)
        rules = {fault.split(":")[0] for fault in faults}
        # The referee stops at R1; and where times run backwards or a unit is impossible, they blame other things.
        if not rules & {"R1", "R4", "R5", "R10"}:
            assert {conflict.rule for conflict in verdict.conflicts} == rules, (faults, verdict.conflicts)
        if verdict.valid:
            assert verdict.cost == pytest.approx(cost, abs=0.011)
            valid += 1
    return valid


@pytest.mark.parametrize("first_seed", range(0, 60, 20))
def test_on_random_railways(referee, first_seed):
    valid = sum(
        compare_on_damaged_plans(random_case(seed), referee, seed, 40) for seed in range(first_seed, first_seed + 20)
    )
    assert 40 < valid < 760


@pytest.mark.parametrize("name", ["zhou31-s1-0920-100", "xinmao-s5-0900-120-opposite", "jingjin-s4-1000-60"])
def test_on_real_lines(data, referee, name):
    raw = json.loads((data / "cases" / f"{name}.json").read_text(encoding="utf-8"))
    assert compare_on_damaged_plans(raw, referee, 1, 12) < 12
