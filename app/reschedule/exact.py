"""The two methods that hand the case to CP-SAT: `whole`, and Zhou's `two-stage`."""

from dataclasses import replace

import numpy as np

from app.railway.budget import Budget
from app.reschedule.cpsat.model import cut_to_size, solve_scope
from app.reschedule.cpsat.scope import Scope, whole_scope, with_deadlines
from app.reschedule.cpsat.variables import Rows
from app.reschedule.cpsat.windows import tidying
from app.reschedule.guiding import follow
from app.reschedule.incumbent import Incumbent
from app.reschedule.tables import UNDECIDED, Solution, Tables

_FIRST_STAGE_SHARE = 0.4
_LAST_BOUND_S = 5


def scope_of_better_plans(incumbent: Incumbent) -> Scope:
    best = incumbent.best
    return cut_to_size(incumbent.tables, whole_scope(incumbent.tables, best.solution, best.cost))


def solve_whole(incumbent: Incumbent, budget: Budget, rows: Rows | None = None) -> None:
    """One model of the whole case, started from the best plan so far."""
    rows, scope = rows or Rows(incumbent.tables), scope_of_better_plans(incumbent)

    def found(solution: Solution) -> None:
        incumbent.offer_unpriced(solution)

    def solve_sheltered() -> bool:
        sheltered = with_deadlines(incumbent.tables, scope_of_better_plans(incumbent), incumbent.deadlines)
        return solve_scope(rows, sheltered, budget, found=found).finished and scope.exact

    if scope.exact and incumbent.tables is incumbent.case_tables:
        outcome = solve_scope(rows, scope, budget, found=found, bounded=incumbent.raise_bound)
        incumbent.raise_bound(outcome.bound)
        if outcome.finished and outcome.solution is not None:
            # The cheapest plan may leave a train waiting between stations; then find the best that does not.
            incumbent.exhausted = incumbent.offer_unpriced(outcome.solution) or solve_sheltered()
    elif solve_sheltered():
        # What remains is to learn whether waiting between stations could have saved anything.
        outcome = solve_scope(Rows(incumbent.case_tables), scope_of_better_plans(incumbent), budget.part(_LAST_BOUND_S))
        incumbent.raise_bound(outcome.bound)
        incumbent.exhausted = True


def solve_in_two_stages(incumbent: Incumbent, budget: Budget) -> None:
    """First times and orders alone, which bounds the cost; then everything, starting from those orders."""
    tables, rows = incumbent.tables, Rows(incumbent.tables)
    scope = replace(scope_of_better_plans(incumbent), with_tracks=False, with_units=False)
    scope = replace(scope, exact=scope.exact and tables is incumbent.case_tables)
    outcome = solve_scope(
        rows, scope, budget.part(budget.remaining * _FIRST_STAGE_SHARE), bounded=incumbent.raise_bound
    )
    incumbent.raise_bound(outcome.bound)
    if outcome.solution is not None:
        follow(incumbent, outcome.solution._replace(unit=np.full(len(tables.trains), UNDECIDED)), budget.seed)
    if not incumbent.finished:
        solve_whole(incumbent, budget, rows)


def has_weightless_changes(tables: Tables) -> bool:
    return bool(tables.rules[0].link_cost == 0 or np.any((tables.options.tie > 0) & (tables.options.cost == 0)))


def tidy(incumbent: Incumbent, budget: Budget) -> None:
    """Take back changes of track or unit that have no weight and no purpose."""
    outcome = solve_scope(Rows(incumbent.tables), tidying(incumbent.tables, incumbent.best.solution), budget)
    if outcome.solution is not None:
        incumbent.offer_unpriced(outcome.solution)
