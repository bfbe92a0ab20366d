"""A first plan where plain insertion finds none; or else the reason why there is none."""

from dataclasses import replace

import numpy as np

from app.railway.budget import Budget
from app.railway.errors import NoPlanError
from app.railway.pins import CancelPin, KeepPin, pinned_trains
from app.reschedule import clashes, queueing
from app.reschedule.cpsat.model import cut_to_size, solve_scope
from app.reschedule.cpsat.scope import narrowed, whole_scope
from app.reschedule.cpsat.variables import Rows
from app.reschedule.problem import Problem
from app.reschedule.search import Search
from app.reschedule.tables import FOREVER, Solution

_REACHES_S = (600, 1800, 5400, 4 * 3600)


def escape_dead_end(problem: Problem, search: Search, budget: Budget) -> Search:
    """The search, whose first plan has just failed, with a solution on its board. Cheap remedies come first."""
    tables, stuck = problem.tables, search.failed_train
    if _insert_again(search, range(4), budget):
        return search
    if error := clashes.explain_dead_end(problem, stuck, budget):
        raise error
    if _insert_again(search, range(4, 30), budget.part(budget.remaining / 8)):
        return search
    solution = _mend_plan_without_pins(problem, budget.part(budget.remaining * 0.7))
    if solution is None:
        scope = cut_to_size(tables, whole_scope(tables))
        outcome = solve_scope(Rows(tables), scope, budget.part(budget.remaining * 0.8), any_solution=True)
        if outcome.finished and outcome.solution is None and scope.exact:
            raise clashes.explain_whole(problem, stuck, budget)
        solution = outcome.solution
    if solution is not None:
        search.load(solution, np.full(len(problem.trains), FOREVER))
    elif not _insert_again(search, range(30, 10**6), budget):
        hint = f"{problem.trains[stuck].id} could not be placed; allow more time, or loosen the pins or the policy"
        raise NoPlanError("No valid plan was found in time, though one may exist:", [hint], proved=False)
    return search


def _insert_again(search: Search, attempts: range, budget: Budget) -> bool:
    for attempt in attempts:
        ranks = queueing.ORDERS[(attempt + 1) % 2](search.tables)
        ranks += np.random.default_rng(attempt).normal(0, min(600, 20 * attempt), len(ranks))
        if search.construct(ranks, follow_in_force=False):
            return True
        if not budget.remaining:
            break
    return False


def _mend_plan_without_pins(problem: Problem, budget: Budget) -> Solution | None:
    """Pins are usually taken from a good plan, so find one without them and let CP-SAT look ever further around it."""
    # The model cannot bring back a train that it may not cancel, so the pinned ones must run from the start.
    running = {name for pin in problem.case.pins if not isinstance(pin, CancelPin) for name in pinned_trains(pin)}
    kept = [KeepPin(train=name) for name in sorted(running)]
    loose = Problem(problem.case.model_copy(update={"pins": kept}), problem.past)
    search = Search(loose.tables, budget.seed)
    if not problem.case.pins or not _insert_again(search, range(30), budget.part(budget.remaining / 4)):
        return None
    annealing, scale = budget.part(min(2, budget.remaining / 4)), search.mean_late_cost
    while annealing.remaining:
        search.anneal(0.1 * scale * annealing.remaining / annealing.seconds, 20_000)
    tables, rows = problem.tables, Rows(problem.tables)
    around = replace(whole_scope(tables), current=problem.from_plan(loose.to_plan(search.best)), exact=False)
    for reach_s in _REACHES_S:
        scope = cut_to_size(tables, narrowed(tables, around, reach_s))
        if solution := solve_scope(rows, scope, budget.part(budget.remaining * 0.6), any_solution=True).solution:
            return solution
    return None
