"""The first plan of every method: by insertion if at all possible, and by CP-SAT if not."""

from dataclasses import dataclass

import numpy as np

from app.railway.budget import Budget
from app.railway.case import Case
from app.railway.checker import Checker
from app.railway.errors import NoPlanError
from app.railway.plan import Plan
from app.reschedule import clashes, queueing
from app.reschedule.cpsat.model import cut_to_size, solve_scope
from app.reschedule.cpsat.scope import future_events, whole_scope
from app.reschedule.cpsat.variables import Rows
from app.reschedule.incumbent import Candidate
from app.reschedule.problem import Problem
from app.reschedule.search import Search
from app.reschedule.tables import FOREVER, NONE, Ints, Solution

_RELEASES_ONE_BY_ONE = 8
_LEAST_SECONDS_FOR_A_CLASH = 2


@dataclass(frozen=True)
class Opening:
    problem: Problem
    first: Candidate
    deadlines: Ints
    by_insertion: bool
    lead_time_exceptions: list[str]
    """If there are any, the problem has their holding plan fixed, so its bounds are not the case's."""


def open_case(case: Case, checker: Checker, budget: Budget) -> Opening:
    if case.policy.lead_time_s:
        return _open_with_lead_time(case, checker, budget)
    return _open(Problem(case, checker.past), checker, budget)


def first_come_first_served(problem: Problem, seed: int) -> Search | None:
    """Each train in turn takes the best route that the earlier ones have left. The better of two orders counts."""
    searches = [Search(problem.tables, seed) for _ in queueing.ORDERS]
    done = [
        search
        for search, order in zip(searches, queueing.ORDERS, strict=True)
        if search.construct(order(problem.tables), follow_in_force=True)
    ]
    return min(done, key=lambda search: search.best_cost, default=None)


def _open(problem: Problem, checker: Checker, budget: Budget) -> Opening:
    if clashes.lone_clashes(problem):
        raise clashes.explain_lone_clash(problem, _for_explaining(budget))
    search = Search(problem.tables, budget.seed)
    inserted = search.construct(queueing.by_departure(problem.tables), follow_in_force=True)
    deadlines = search.deadlines if inserted else np.full(len(problem.trains), FOREVER)
    first = Candidate(search.best, search.best_cost)
    if (running := _running_plan_if_valid(problem, checker)) is not None:
        kept = np.where(running.time[problem.tables.trains.resume] <= deadlines, deadlines, FOREVER)
        search.load(running, kept)
        if search.best_cost <= first.cost:
            return Opening(problem, Candidate(search.best, search.best_cost), kept, True, [])
    if inserted:
        return Opening(problem, first, deadlines, True, [])
    return _open_after_dead_end(problem, search, budget)


def _running_plan_if_valid(problem: Problem, checker: Checker) -> Solution | None:
    events = problem.tables.events
    due = np.where(events.in_force == NONE, FOREVER, events.in_force) if problem.case.plan_in_force else events.planned
    if (due < events.earliest)[future_events(problem.tables)].any():
        return None
    plan = problem.case.running_plan()
    if problem.past.observed:
        plan = _with_the_past(plan, problem)
    return problem.from_plan(plan) if checker.check(plan, most=1).valid else None


def _with_the_past(plan: Plan, problem: Problem) -> Plan:
    runs = []
    for run in plan.trains:
        calls = [
            call.model_copy(
                update={
                    key: value for key in ("arrival", "departure", "track") if (value := getattr(past, key)) is not None
                }
            )
            for call, past in zip(run.calls, problem.past.trains[run.id].calls, strict=False)
        ]
        runs.append(run.model_copy(update={"calls": calls}))
    return Plan(trains=runs)


def _open_after_dead_end(problem: Problem, search: Search, budget: Budget) -> Opening:
    tables, stuck, draw = problem.tables, search.failed_train, np.random.default_rng(budget.seed)
    budget = _for_explaining(budget)

    def insert_again(rounds: int) -> Opening | None:
        for attempt in range(rounds):
            ranks = queueing.ORDERS[(attempt + 1) % 2](tables) + draw.normal(0, 2 * attempt, len(tables.trains))
            if search.construct(ranks, follow_in_force=False):
                return Opening(problem, Candidate(search.best, search.best_cost), search.deadlines, True, [])
            if not budget.remaining:
                break
        return None

    if opening := insert_again(2):
        return opening
    if error := clashes.explain_dead_end(problem, stuck, budget.part(budget.remaining / 2)):
        raise error
    if opening := insert_again(6):
        return opening
    scope = cut_to_size(tables, whole_scope(tables))
    outcome = solve_scope(Rows(tables), scope, budget.part(budget.remaining * 0.8), any_solution=True)
    if outcome.solution is not None:
        search.load(outcome.solution, np.full(len(problem.trains), FOREVER))
        return Opening(problem, Candidate(search.best, search.best_cost), search.deadlines, False, [])
    if outcome.finished and scope.exact:
        raise clashes.explain_whole(problem, stuck, budget)
    if opening := insert_again(10**6):
        return opening
    hint = f"{problem.trains[stuck].id} could not be placed; allow more time, or loosen the pins or the policy"
    raise NoPlanError("No valid plan was found in time, though one may exist:", [hint], proved=False)


def _for_explaining(budget: Budget) -> Budget:
    """Saying why there is no plan is worth a moment past a very short limit."""
    return Budget(max(budget.remaining, _LEAST_SECONDS_FOR_A_CLASH), budget.seed, budget.threads, budget.stop)


def _open_with_lead_time(case: Case, checker: Checker, budget: Budget) -> Opening:
    """Keep the plan in force within the lead time. Trains that cannot keep it are held, and that plan is kept."""
    running, released = case.running_plan(), set[str]()
    for _ in range(_RELEASES_ONE_BY_ONE):
        problem = Problem(case, checker.past, Plan(trains=[run for run in running.trains if run.id not in released]))
        failed = {train for train, _ in clashes.lone_clashes(problem)}
        if not failed:
            search = Search(problem.tables, budget.seed)
            if search.construct(queueing.by_departure(problem.tables), follow_in_force=True, most_failures=20):
                holding = problem.to_plan(search.best) if released else None
                return (
                    _keep_holding_plan(holding, problem, search.deadlines, checker)
                    if holding
                    else _open(problem, checker, budget)
                )
            failed = {search.failed_train}
        if (names := {problem.trains[train].id for train in failed}) <= released:
            break
        released |= names
    loose = _open(Problem(case, checker.past), checker, budget)
    return _keep_holding_plan(loose.problem.to_plan(loose.first.solution), loose.problem, loose.deadlines, checker)


def _keep_holding_plan(holding: Plan, loose: Problem, deadlines: Ints, checker: Checker) -> Opening:
    exceptions = {conflict.trains[0] for conflict in checker.check(holding).conflicts if conflict.rule == "lead"}
    problem = Problem(loose.case, loose.past, holding)
    search, solution = Search(problem.tables, seed=0), problem.from_plan(holding)
    assert solution is not None, "a plan keeps the tracks that were fixed to its own"
    search.load(solution, deadlines)
    return Opening(problem, Candidate(search.best, search.best_cost), deadlines, True, sorted(exceptions))
