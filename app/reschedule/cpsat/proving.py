"""A model that is built to show quickly that no cheaper plan exists."""

import math
from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise

from ortools.sat.python import cp_model

from app.railway.budget import Budget
from app.reschedule.cpsat.model import Outcome, add_rules, run
from app.reschedule.cpsat.objective import Objective
from app.reschedule.cpsat.scope import Scope
from app.reschedule.cpsat.terms import Switch, as_term, constant, negated
from app.reschedule.cpsat.variables import Rows, Variables
from app.reschedule.kernels.lines import least_gap

_TIES = 5e-4
"""The search's costs include its tie-breaks, and the model's do not."""
_SETTINGS = "search_branching: PARTIAL_FIXED_SEARCH stop_after_first_solution: true "
_SETTINGS += "cut_level: 0 new_linear_propagation: false use_sat_inprocessing: false"
"""The last three more than halve the time that a queue behind a blockage takes."""


def undercut(
    rows: Rows, scope: Scope, cost: float, tolls: dict[int, float], budget: Budget, outdated: Callable[[], bool]
) -> Outcome:
    """The first solution that costs less, or else the bound which says that the scope has none.

    `tolls` are for taking the units of certain trains. Only the highest that is due counts.
    """
    variables = Variables(rows, scope)
    if not add_rules(variables, budget):
        return Outcome()
    objective = Objective(variables, break_ties=False)
    limit = math.ceil((cost - _TIES) * objective.scale)
    model = variables.builder.model
    paid = model.new_int_var(0, max(0, limit), "")
    for feeder, toll in tolls.items():
        for takes in variables.takers.get(feeder, {}).values():
            model.add(paid >= math.floor(toll * objective.scale) * as_term(takes).expression)
    model.add(objective.total + paid < limit)
    model.minimize(objective.total + paid)
    _add_queues(variables)
    _branch_in_time_order(variables)
    solver = cp_model.CpSolver()
    solver.parameters.merge_text_format(_SETTINGS)
    status = run(solver, variables, budget, outdated=outdated)
    if status == cp_model.INFEASIBLE:
        return Outcome(finished=True, bound=limit / objective.scale)
    return Outcome(variables.read(solver) if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None)


def _branch_in_time_order(v: Variables) -> None:
    """Who goes first and who is held, from the earliest question on, and first as in the current plan.

    Each answer pushes the times after it, so a bad start is refuted before its endings are tried.
    """
    questions = [(max(v.time(2 * call + 1).low for call in calls), flag) for calls, flag in v.keeps_order.items()]
    for call in v.active.nonzero()[0].tolist():
        if isinstance(stands := v.stands(call), Switch):
            questions.append((v.time(2 * call).low - 1, stands if stands.hint else negated(stands)))
    questions.sort(key=lambda question: question[0])
    literals = [flag.literal for _, flag in questions if isinstance(flag, Switch)]
    v.builder.model.add_decision_strategy(literals, cp_model.CHOOSE_FIRST, cp_model.SELECT_MAX_VALUE)


def _add_queues(v: Variables) -> None:
    """Whatever their order, trains that are ready together cannot all go at once: their times have a least sum."""
    rules, entries = v.rows.rules, defaultdict(list)
    for call in v.active.nonzero()[0].tolist():
        row = v.rows.calls[call]
        if not (row.last or row.left) and v.runs[row.train] is True:
            entries[row.line, row.heading].append(2 * call + 1)
    for events in entries.values():
        _add_queue(v, events, rules.departure_headway)
        _add_queue(v, [event + 1 for event in events], rules.arrival_headway)


def _add_queue(v: Variables, events: list[int], rule: int) -> None:
    planned = sorted(v.rows.planned[event] for event in events)
    headway = min((least_gap(rule, later - sooner) for sooner, later in pairwise(planned)), default=rule)
    times = sorted(map(v.time, events), key=lambda time: time.low)
    for first, head in enumerate(times):
        waiting = head - head.low
        for place, time in enumerate(times[first + 1 :], 1):
            if time.low >= (turn := head.low + place * headway):
                break
            waiting += time - constant(turn)
            v.builder.require(waiting)
