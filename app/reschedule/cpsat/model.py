"""Builds the model of a scope and solves it within a budget."""

import threading
from collections.abc import Callable
from dataclasses import dataclass

from ortools.sat.python import cp_model

from app.railway.budget import Budget
from app.reschedule.cpsat import pairs
from app.reschedule.cpsat.objective import Objective
from app.reschedule.cpsat.running import add_headways, add_orders, add_train
from app.reschedule.cpsat.scope import Scope, narrowed
from app.reschedule.cpsat.stations import Stations
from app.reschedule.cpsat.units import add_units
from app.reschedule.cpsat.variables import Rows, Variables
from app.reschedule.tables import Solution, Tables

MOST_PAIRS = 60_000
"""Of runs that may meet on a line. A larger model outgrows the memory limit, and is not presolved within a minute."""


@dataclass(frozen=True)
class Outcome:
    solution: Solution | None = None
    finished: bool = False
    """The solution is the best in the scope or, if there is none, the scope has none."""
    bound: float = 0
    """Of the case's cost; 0 unless the scope is exact."""


def cut_to_size(tables: Tables, scope: Scope) -> Scope:
    """Narrow the events' ranges until the model is small enough to build."""
    reach_s = 48 * 3600
    while reach_s > 60 and pairs.count_on_lines(tables, scope) > MOST_PAIRS:
        scope, reach_s = narrowed(tables, scope, reach_s), reach_s * 3 // 4
    return scope


def solve_scope(
    rows: Rows,
    scope: Scope,
    budget: Budget,
    *,
    found: Callable[[Solution], None] | None = None,
    bounded: Callable[[float], None] | None = None,
    any_solution: bool = False,
) -> Outcome:
    """`found` hears of each better solution and `bounded` of each better bound, both on the solver's threads."""
    variables = Variables(rows, scope)
    if not add_rules(variables, budget):
        return Outcome()
    scale = 0
    if not any_solution:
        objective = Objective(variables, break_ties=not scope.exact)
        variables.builder.model.minimize(objective.total)
        scale = objective.scale
    solver = cp_model.CpSolver()
    if scope.exact and scale and bounded:
        solver.best_bound_callback = lambda bound: bounded(bound / scale)
    status = run(solver, variables, budget, found=found)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Outcome(finished=status == cp_model.INFEASIBLE)
    bound = solver.best_objective_bound / scale if scope.exact and scale else 0
    return Outcome(variables.read(solver), status == cp_model.OPTIMAL, bound)


def run(
    solver: cp_model.CpSolver,
    variables: Variables,
    budget: Budget,
    *,
    found: Callable[[Solution], None] | None = None,
    outdated: Callable[[], bool] = lambda: False,
) -> cp_model.CpSolverStatus:
    parameters = solver.parameters
    parameters.max_time_in_seconds, parameters.random_seed = budget.remaining, budget.seed % 2**31
    parameters.num_workers, parameters.catch_sigint_signal = budget.threads, False
    done = threading.Event()

    def stop_when_asked() -> None:
        # Asked again and again, because a request that comes before the search has begun is lost.
        while not done.wait(0.05):
            if not budget.remaining or outdated():
                solver.stop_search()

    threading.Thread(target=stop_when_asked, daemon=True).start()
    try:
        return solver.solve(variables.builder.model, _Listener(variables, found) if found else None)
    finally:
        done.set()


def add_rules(variables: Variables, budget: Budget) -> bool:
    """False if the time ran out first."""
    tables, scope = variables.rows.tables, variables.scope
    for train in variables.active_trains:
        if not budget.remaining:
            return False
        add_train(variables, train)
    add_orders(variables)
    add_units(variables)
    for first, second in pairs.on_lines(tables, scope, variables.active):
        if not budget.remaining:
            return False
        add_headways(variables, first, second)
    if scope.with_tracks:
        stations = Stations(variables)
        for first, second in stations.pairs():
            if not budget.remaining:
                return False
            stations.add_sharing(first, second)
        stations.add_closures_and_opposite_tracks()
    return budget.remaining > 0


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, variables: Variables, found: Callable[[Solution], None]) -> None:
        super().__init__()
        self._variables, self._found = variables, found

    def on_solution_callback(self) -> None:
        self._found(self._variables.read(self))
