"""A checker that has passed other plans gives just the verdict of one that has seen none."""

import random

import pytest

from app.formats.native import parse_plan, plan_as_json
from app.railway.budget import Budget
from app.railway.checker import Checker, check_plan
from app.railway.errors import NoPlanError
from app.railway.plan import Plan
from app.reschedule.explain import explain
from app.reschedule.solve import solve
from tests.railway.test_referee_agreement import damage
from tests.random_railways import parsed, random_case, replanned


def altered(plan, raw, draw):
    """Its other trains are the very same objects, as in a solver's next plan."""
    written = plan_as_json(plan)
    for _ in range(draw.choice([1, 1, 2])):
        damage(written, raw, draw)
    before, runs = plan_as_json(plan)["trains"], list(plan.trains)
    for index, run in enumerate(parse_plan(written).trains):
        if written["trains"][index] != before[index]:
            runs[index] = run
    if draw.random() < 0.2:
        restored = draw.choice(parsed(raw).undisturbed().running_plan().trains)
        runs = [restored if run.id == restored.id else run for run in runs]
    if draw.random() < 0.05:
        draw.shuffle(runs)
    return Plan(trains=runs, lead_time_exceptions=[] if draw.random() < 0.1 else plan.lead_time_exceptions)


def walk(raw, start, draw):
    """Through altered plans, moving on from each valid one. Gives whether each was valid."""
    case = parsed(raw)
    checker, plan = Checker(case), start
    for step in range(30):
        if step % 10 < 3:
            checker.require_sound_timetable()
        trial = altered(case.running_plan() if step % 10 == 0 else plan, raw, draw)
        verdict = checker.check(trial)
        assert verdict == check_plan(case, trial)
        if verdict.valid:
            plan = trial
            assert explain(checker, plan, start) == explain(Checker(case), plan, start)
        yield verdict.valid


@pytest.mark.parametrize("first_seed", range(0, 20, 10))
def test_on_valid_and_broken_plans(first_seed):
    valid = []
    for seed in range(first_seed, first_seed + 10):
        raw, draw = random_case(seed, trains=8), random.Random(seed)
        try:
            for _ in range(2):
                plan = solve(parsed(raw), Budget(30), "fcfs").model_copy(update={"explanation": None})
                valid += walk(raw, plan, draw)
                raw = replanned(raw, plan, seed)
        except NoPlanError:
            continue
    assert 0.05 < sum(valid) / len(valid) < 0.95
