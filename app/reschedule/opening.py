"""The first plan of every method: by insertion if at all possible, and by CP-SAT if not."""

from dataclasses import dataclass, replace

import numpy as np

from app.railway.budget import Budget
from app.railway.case import Case
from app.railway.checker import Checker
from app.railway.past import CallPast
from app.railway.plan import Plan
from app.railway.timetable import TimedCall
from app.reschedule import clashes, queueing
from app.reschedule.cpsat.scope import future_events
from app.reschedule.dead_ends import escape_dead_end
from app.reschedule.incumbent import Candidate
from app.reschedule.problem import Problem
from app.reschedule.search import Search
from app.reschedule.tables import FOREVER, NONE, Ints, Solution, Tables
from app.reschedule.waiting import with_capped_runs

_RELEASES_ONE_BY_ONE = 8
_LEAST_SECONDS_FOR_A_CLASH = 2


@dataclass(frozen=True)
class Opening:
    problem: Problem
    tables: Tables
    """What the search keeps to: the problem's tables, with a cap on running times if they have none and allow one."""
    first: Candidate
    deadlines: Ints
    lead_time_exceptions: list[str]
    """If there are any, the problem has their holding plan fixed, so its bounds are not the case's."""
    by_departure: Candidate | None = None
    """What inserting in order of departure under these deadlines gives, if that is already known."""


def open_case(case: Case, checker: Checker, budget: Budget) -> Opening:
    if case.policy.lead_time_s:
        return _open_with_lead_time(case, checker, budget)
    return _open(Problem(case, checker.past), checker, budget)


def first_come_first_served(opening: Opening) -> Candidate | None:
    """Each train in turn takes the best route that the earlier ones have left. The better of two orders counts."""
    found = []
    for order in queueing.ORDERS:
        if order is queueing.by_departure and opening.by_departure:
            found.append(opening.by_departure)
            continue
        search = Search(opening.tables, seed=0)
        if search.construct(order(opening.tables), follow_in_force=True, deadlines=opening.deadlines):
            found.append(Candidate(search.best, search.best_cost))
    return min(found, key=lambda candidate: candidate.cost, default=None)


def _opening(problem: Problem, search: Search) -> Opening:
    return Opening(problem, search.tables, Candidate(search.best, search.best_cost), search.deadlines, [])


def _insert(problem: Problem, most_failures: int = 100) -> tuple[Search, bool]:
    uncapped = problem.case.policy.max_extra_run_s is None
    for tables in [with_capped_runs(problem.tables), problem.tables] if uncapped else [problem.tables]:
        search = Search(tables, seed=0)
        if search.construct(queueing.by_departure(tables), follow_in_force=True, most_failures=most_failures):
            return search, True
    return search, False


def _open(problem: Problem, checker: Checker, budget: Budget) -> Opening:
    if clashes.lone_clashes(problem):
        raise clashes.explain_lone_clash(problem, _for_explaining(budget))
    return _settle(problem, *_insert(problem), checker, budget)


def _settle(problem: Problem, search: Search, inserted: bool, checker: Checker, budget: Budget) -> Opening:
    """The better of the insertion and the running plan or, if there is neither, a way out of the dead end."""
    opening = _opening(problem, search) if inserted else None
    if opening and search.kept_first_deadlines:
        opening = replace(opening, by_departure=opening.first)
    if (running := _running_plan_if_valid(problem, checker)) is not None:
        deadlines = opening.deadlines if opening else FOREVER
        search.load(running, np.where(running.time[problem.tables.trains.resume] <= deadlines, deadlines, FOREVER))
        if opening is None or search.best_cost <= opening.first.cost:
            return _opening(problem, search)
    return opening or _opening(problem, escape_dead_end(problem, search, _for_explaining(budget)))


def _running_plan_if_valid(problem: Problem, checker: Checker) -> Solution | None:
    events = problem.tables.events
    due = np.where(events.in_force == NONE, FOREVER, events.in_force) if problem.case.plan_in_force else events.planned
    if (due < events.earliest)[future_events(problem.tables)].any():
        return None
    plan = problem.past.running_plan
    if problem.past.observed:
        plan = _with_the_past(plan, problem)
    return problem.from_plan(plan) if checker.check(plan, most=1).valid else None


def _with_the_past(plan: Plan, problem: Problem) -> Plan:
    runs = []
    for run in plan.trains:
        past = problem.past.trains[run.id]
        calls = run.calls if past.is_blank else list(map(_as_it_happened, run.calls, past.calls))
        runs.append(run if calls == run.calls else run.model_copy(update={"calls": calls}))
    return Plan(trains=runs)


def _as_it_happened(call: TimedCall, past: CallPast) -> TimedCall:
    facts = {"arrival": past.arrival, "departure": past.departure, "track": past.track}
    news = {key: value for key, value in facts.items() if value not in (None, getattr(call, key))}
    return call.model_copy(update=news) if news else call


def _for_explaining(budget: Budget) -> Budget:
    """Saying why there is no plan is worth a moment past a very short limit."""
    return Budget(max(budget.remaining, _LEAST_SECONDS_FOR_A_CLASH), budget.seed, budget.threads, budget.stop)


def _open_with_lead_time(case: Case, checker: Checker, budget: Budget) -> Opening:
    """Keep the plan in force within the lead time. Trains that cannot keep it are held, and that plan is kept."""
    running, released = checker.past.running_plan, set[str]()
    for _ in range(_RELEASES_ONE_BY_ONE):
        problem = Problem(case, checker.past, Plan(trains=[run for run in running.trains if run.id not in released]))
        failed = {train for train, _ in clashes.lone_clashes(problem)}
        if not failed:
            search, inserted = _insert(problem, most_failures=20)
            if inserted and released:
                return _keep_holding_plan(_opening(problem, search), checker)
            if inserted:
                return _settle(problem, search, inserted, checker, budget)
            failed = {search.failed_train}
        if (names := {problem.trains[train].id for train in failed}) <= released:
            break
        released |= names
    return _keep_holding_plan(_open(Problem(case, checker.past), checker, budget), checker)


def _keep_holding_plan(loose: Opening, checker: Checker) -> Opening:
    holding = loose.problem.to_plan(loose.first.solution)
    exceptions = {conflict.trains[0] for conflict in checker.check(holding).conflicts if conflict.rule == "lead"}
    problem = Problem(loose.problem.case, loose.problem.past, holding)
    search = Search(
        problem.tables if loose.tables is loose.problem.tables else with_capped_runs(problem.tables), seed=0
    )
    search.load(problem.from_plan(holding), loose.deadlines)
    return replace(_opening(problem, search), lead_time_exceptions=sorted(exceptions))
