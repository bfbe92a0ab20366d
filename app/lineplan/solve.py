"""From a case to a checked line plan."""

import time
from contextlib import suppress

from app.lineplan import METHODS
from app.lineplan.annealing import anneal
from app.lineplan.case import LinePlanCase, Plan
from app.lineplan.evaluator import assess
from app.lineplan.genetic import evolve
from app.lineplan.naming import flows_of, lines_of, plan_of, service_of
from app.lineplan.opening import opening
from app.lineplan.places import places
from app.lineplan.problem import Problem
from app.lineplan.programme import OutOfTimeError
from app.lineplan.result import Assessment, LinePlanResult
from app.lineplan.routes import candidate_routes
from app.lineplan.seating import MOST_SEATING_S, Seated, Seater
from app.lineplan.validation import require_plannable, require_sound
from app.railway.budget import Budget
from app.railway.errors import BadInputError, NoPlanError, require_method
from app.railway.progress import Progress, Report


def solve(
    case: LinePlanCase, budget: Budget, method: str = METHODS[0], report: Report[LinePlanResult] | None = None
) -> LinePlanResult:
    require_method(method, METHODS)
    require_sound(case)
    if method != "evaluate":
        require_plannable(case)
    elif case.current is None:
        raise BadInputError("there is no current plan to evaluate; add one to the case")
    try:
        return _solve(Seater(Problem(case)), budget, method, report)
    except OutOfTimeError:
        raise NoPlanError(f"the passengers could not be seated within {MOST_SEATING_S} s", proved=False) from None


def _solve(seater: Seater, budget: Budget, method: str, report: Report[LinePlanResult] | None) -> LinePlanResult:
    problem, case = seater.problem, seater.problem.case
    current, starts = _current(seater, case.current, budget) if case.current else (None, [])
    if current and method == "evaluate":
        return LinePlanResult(method=method, places=places(case), plan=current)
    routes, best = candidate_routes(problem), _Best(problem, budget, method, current, report)
    starts = [start for start in starts if {pattern.route for pattern in start.service} <= set(routes)]
    starts.append(seater.seat(opening(problem, routes, budget), budget))
    best.offer(start := min(starts, key=lambda seated: (not seated.valid, seated.cost)))
    with suppress(OutOfTimeError):
        search = budget.part(budget.remaining - 2 * best.checking_s)
        (evolve if method == "genetic" else anneal)(seater, routes, start, search, best.offer)
    if (result := best.checked()) is None:
        headline = "no plan that keeps every rule was found; allow more time, or lower min_load_factor"
        raise NoPlanError(headline, assess(case, plan_of(problem, start)).broken_rules[:5], proved=False)
    return result


def _current(seater: Seater, plan: Plan, budget: Budget) -> tuple[Assessment, list[Seated]]:
    """Also the plan as a place to start from, if there are passengers to seat."""
    problem, lines = seater.problem, lines_of(seater.problem, plan)
    if not problem.pairs:
        return assess(problem.case, plan), []
    # A comparison with a badly seated plan would flatter the proposal, so this may outlast a very short limit.
    seated = seater.seat(service_of(lines), Budget(max(5, budget.remaining / 2)))
    if plan.flows is None:
        plan = plan.model_copy(update={"flows": flows_of(problem, seated, lines)})
    return assess(problem.case, plan), [seated]


class _Best:
    """The best valid service. It becomes a result only by passing the evaluator."""

    def __init__(
        self,
        problem: Problem,
        budget: Budget,
        method: str,
        current: Assessment | None,
        report: Report[LinePlanResult] | None,
    ) -> None:
        self._problem, self._budget, self._method, self._current = problem, budget, method, current
        self._report, self._places = report, places(problem.case)
        self._seated: Seated | None = None
        self._result: LinePlanResult | None = None
        self._unchecked = False
        self._next_report_s = self.checking_s = 0.0

    def offer(self, seated: Seated) -> None:
        """The methods offer whatever they have, as often as they like."""
        if seated.valid and (self._seated is None or seated.cost < self._seated.cost):
            self._seated, self._unchecked = seated, True
        if not self._result or (self._report and self._budget.elapsed > self._next_report_s):
            self.checked()

    def checked(self) -> LinePlanResult | None:
        if self._seated and self._unchecked:
            began, self._unchecked = time.monotonic(), False
            plan = assess(self._problem.case, plan_of(self._problem, self._seated))
            if not plan.broken_rules:
                self._result = LinePlanResult(
                    method=self._method, places=self._places, plan=plan, current=self._current
                )
                if self._report:
                    self._report(Progress(self._result, self._budget.elapsed))
            self.checking_s = time.monotonic() - began
            self._next_report_s = self._budget.elapsed + max(1, 15 * self.checking_s)
        return self._result
