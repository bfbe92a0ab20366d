"""The solver as a whole: the example, budgets, and larger cases than brute force can take."""

import importlib.util
import json
from random import Random

import pytest

from app.examples.station import station
from app.platforming.checker import faults_of
from app.platforming.engine import Engine
from app.platforming.group import Group, inserted_plans
from app.platforming.problem import Problem
from app.platforming.search import search
from app.platforming.solve import solve
from app.platforming.staircase import UNLIMITED, frontier, raised, summed
from app.platforming.validation import require_sound
from app.railway.budget import Budget
from app.railway.errors import NoPlanError
from benchmarks.station import as_answer, as_case
from benchmarks.synthetic_station import synthetic_day
from tests.platforming import tiny
from tests.platforming.test_brute_force import WAYS

EXAMPLE_FRONT = [(0, 416), (5, 362), (10, 320), (15, 298), (20, 296)]


def test_the_example_timetable_has_no_conflict():
    assert tiny.measures(tiny.solved(station().model_copy(update={"delays": [], "now": 0}))) == [(0, 0)]


def test_the_example_front_is_proved_and_every_report_is_valid():
    case, reports = station(), []
    front = solve(case, Budget(300), report=reports.append)
    assert (tiny.measures(front), front.complete) == (EXAMPLE_FRONT, True)
    # The three trains bring 40 + 70 + 30 minutes, at both events.
    assert {point.delay_s - point.knock_on_s for point in front.points} == {280 * 60}
    for report in reports:
        assert faults_of(case, report.result) == []
        assert {m for m, p in zip(tiny.measures(report.result), report.result.points, strict=True) if p.proved} <= {
            *EXAMPLE_FRONT
        }


def whole_group(case):
    problem = Problem(case, require_sound(case))
    trains = range(len(case.trains))
    first = next(iter(inserted_plans(problem, trains)))
    group = Group(problem, trains, [(0, 0)], first)
    group.offer(first)
    return group, Engine(problem, 0)


def crowded_case(seed):
    random, trains = Random(seed), []
    for number in range(6):
        kind, arrival = random.choice(list(WAYS)), 10 + 8 * number + random.randint(0, 6)
        dwell, track = (0, "III") if kind == "through" else (random.randint(2, 9), random.choice(["1", "2"]))
        trains.append(tiny.train(f"T{number}", random.choice(WAYS[kind]), arrival, arrival + dwell, track, kind))
    return tiny.case(
        *trains,
        now=60 * random.randint(0, 17),
        delays=[{"train": f"T{n}", "event": random.choice(["arrival", "departure"]), "delay_s": 500} for n in (0, 2)],
        pins=[{"train": "T4", "arrival": trains[4]["arrival"] + 90}] * random.randint(0, 1),
        closures=[{"circuit": "e2", "start": 1800, "end": 2000}, {"track": "2", "start": 2400, "end": 2700}],
        policy={
            "dwell": random.choice(["planned", "minimum"]),
            "keep_order": random.random() < 0.5,
            "delay": random.choice(["both", "last"]),
        },
    )


@pytest.mark.parametrize("seed", range(15))
def test_solving_in_groups_gives_the_front_of_one_model_of_all_trains(seed):
    case = crowded_case(seed)
    try:
        front = tiny.solved(case)
    except NoPlanError as refusal:
        assert refusal.proved
        assert case.pins
        return
    problem = Problem(case, require_sound(case))
    home = {train: slot for t in range(6) for train, slot in Group.of_one(problem, t, {}).home.items()}
    group = Group(problem, range(6), [(0, 0)], home)
    group.prove(Engine(problem, 0), Budget(120), linear=False)
    assert group.solved
    assert [(point.penalty, point.delay_s) for point in front.points] == list(group.plans.items)
    for stay in front.stays:
        assert stay.waits or not stay.knock_on_s
        assert [wait.cause for wait in stay.waits if wait.event == "arrival"] != ["dwell"]


def test_the_search_by_windows_reaches_the_example_front():
    group, engine = whole_group(station())
    group.floor = [(penalty, 60 * delay) for penalty, delay in EXAMPLE_FRONT]  # So it ends once it is there.
    search(group, engine, Budget(300), Random(1))
    assert list(group.plans.items) == group.floor


@pytest.mark.parametrize("method", ["exact", "whale"])
def test_there_is_a_valid_plan_even_with_no_time(method):
    case = synthetic_day(late=10, seed=1, count=100)
    front = solve(case, Budget(0), method)
    assert (front.complete, faults_of(case, front)) == (False, [])
    assert front.points[0].least_delay_s < front.points[0].delay_s


def test_a_stop_ends_the_solve_with_what_it_has():
    case, budget = synthetic_day(late=40, seed=1, count=200), Budget(3600)
    front = solve(case, budget, report=lambda _: budget.stop.set())
    assert (front.complete, faults_of(case, front)) == (False, [])


def test_a_case_without_trains_has_one_empty_plan():
    assert tiny.measures(tiny.solved(tiny.case())) == [(0, 0)]


def test_staircases():
    assert frontier([(5, 3), (0, 9), (5, 4), (10, 3)]) == [(0, 9), (5, 3)]
    assert list(summed([[(0, 9), (5, 3)], [(0, 4), (5, 3)]])) == [(0, 13), (5, 7), (10, 6)]
    assert raised([(0, 1)], 5, 4, 5) == [(0, 4), (10, 1)]
    assert raised([(0, 4), (10, 1)], 0, UNLIMITED, 5) == [(5, 4), (10, 1)]


@pytest.mark.parametrize("name", ["4Trains_2Stop_1Origin_1Destination", "5Trains", "t008-03", "t015-04", "t020-02"])
def test_public_instances_reach_their_published_optimum(data, name):
    spec = importlib.util.spec_from_file_location("referee", data.parent / "tools" / "station_referee.py")
    referee = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(referee)
    instance = json.loads((data / "station" / f"{name}.json").read_bytes())
    front = solve(as_case(instance), Budget(300))
    assert referee.judge(instance, as_answer(instance, front)) == ([], instance["best_known"])
    assert front.complete
