"""From a case and a budget to a checked, explained plan."""

import logging
import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from app.railway.budget import Budget
from app.railway.case import Case
from app.railway.checker import Checker
from app.railway.errors import NoPlanError
from app.railway.plan import Plan
from app.railway.progress import Progress
from app.reschedule.bounds import lower_bound
from app.reschedule.exact import has_weightless_changes, solve_in_two_stages, solve_whole, tidy
from app.reschedule.explain import explain
from app.reschedule.guiding import follow
from app.reschedule.hybrid import solve_hybrid
from app.reschedule.incumbent import PROOF_TOLERANCE, Candidate, Incumbent
from app.reschedule.opening import Opening, first_come_first_served, open_case
from app.reschedule.pricing.bound import raise_prices
from app.reschedule.problem import Problem

log = logging.getLogger(__name__)

METHODS: dict[str, Callable[[Incumbent, Budget], None] | None] = {
    "hybrid": solve_hybrid,
    "fcfs": None,
    "two-stage": solve_in_two_stages,
    "whole": solve_whole,
}

_CHECKING_SHARE = 0.1
"""Of one core's time, at most, goes to checking and reporting plans that a better one will soon replace."""
_PRICING_SHARE, _MOST_PRICING_S = 0.08, 20
"""Of one core's time goes to the lower bound."""


def solve(
    case: Case,
    budget: Budget,
    method: str = "hybrid",
    report: Callable[[Progress[Plan]], None] | None = None,
    *,
    checker: Checker | None = None,
    guide: Plan | None = None,
    baseline: Callable[[Plan], None] | None = None,
) -> Plan:
    """Raises BadInputError if the timetable conflicts with itself, and NoPlanError if there is no plan to give.

    The plans that `report` hears of have no explanation yet. `baseline` is given first come, first served.
    `guide` is a plan for a similar case, which need not be valid for this one, to start from.
    A caller who brings the case's `checker` vouches for the timetable.
    """
    if checker is None:
        checker = Checker(case)
        checker.require_sound_timetable()
    opening = open_case(case, checker, budget)
    incumbent = Incumbent(opening.tables, opening.first, opening.deadlines, opening.problem.tables)
    publisher = _Publisher(opening, checker, budget, report)
    publisher.publish(incumbent)
    fcfs = first_come_first_served(opening)
    if fcfs:
        incumbent.offer(fcfs.solution, fcfs.cost)
        publisher.publish(incumbent)
    # The plan so far has had no search: it is what `fcfs` gives.
    fcfs_plan = publisher.plan
    if baseline and fcfs_plan:
        baseline(fcfs_plan)
    if not incumbent.finished:
        publisher.raise_case_bound(incumbent)
    if (improve := METHODS[method]) and not incumbent.finished:
        if guide:
            follow(incumbent, opening.problem.from_plan(guide), budget.seed)
        tidying_s = min(0.5, budget.remaining / 10) * has_weightless_changes(incumbent.tables)
        # The last check and the explanation take about as long as two checks.
        working = Budget(max(0, budget.remaining - tidying_s - 2 * publisher.check_s), budget.seed, budget.threads)
        _supervise(improve, incumbent, working, budget, publisher)
        if tidying_s:
            tidy(incumbent, budget.part(tidying_s))
    publisher.publish(incumbent)
    if publisher.plan is None:
        raise NoPlanError("No plan that the checker accepts was found.", publisher.objections, proved=False)
    explanation = explain(checker, publisher.plan, fcfs_plan)
    return publisher.plan.model_copy(update={"explanation": explanation})


def _supervise(
    improve: Callable[[Incumbent, Budget], None],
    incumbent: Incumbent,
    working: Budget,
    budget: Budget,
    publisher: "_Publisher",
) -> None:
    """Run the method on other threads, so that this one can check, report and hear a request to stop."""
    with ThreadPoolExecutor(min(2, budget.threads)) as pool:
        bounding = pool.submit(publisher.bound_by_prices, incumbent, working)
        work, next_check = pool.submit(improve, incumbent, working), 0.0
        try:
            while not (work.done() or incumbent.finished or budget.stop.is_set()):
                if incumbent.changed.is_set() and time.monotonic() >= next_check:
                    began = time.thread_time()
                    publisher.publish(incumbent)
                    next_check = time.monotonic() + (time.thread_time() - began) / _CHECKING_SHARE
                budget.stop.wait(0.01)
        finally:
            working.stop.set()
        work.result()
        bounding.result()


class _Publisher:
    """The only way from a solution to a plan that anyone sees, and it leads through the checker."""

    def __init__(
        self, opening: Opening, checker: Checker, budget: Budget, report: Callable[[Progress[Plan]], None] | None
    ) -> None:
        self._opening, self._checker, self._budget, self._report = opening, checker, budget, report
        self._last: Candidate | None = None
        self._case_tables, self._case_bound = opening.problem.tables, 0.0
        self.plan: Plan | None = None
        self.objections: list[str] = []
        self.check_s = 0.0

    def _checked(self, candidate: Candidate) -> Plan | None:
        began = time.thread_time()
        plan = self._opening.problem.to_plan(candidate.solution)
        plan = plan.model_copy(update={"lead_time_exceptions": self._opening.lead_time_exceptions})
        verdict = self._checker.check(plan, most=5)
        self.check_s = time.thread_time() - began
        if verdict.valid:
            return plan.model_copy(update={"cost": verdict.cost})
        self.objections = [str(conflict) for conflict in verdict.conflicts]
        log.warning("The checker refused a plan of the solver's, which is discarded: %s", self.objections[0])
        return None

    def raise_case_bound(self, incumbent: Incumbent) -> None:
        problem = self._opening.problem
        incumbent.raise_bound(lower_bound(problem.tables))
        if self._opening.lead_time_exceptions:
            self._case_tables = Problem(problem.case, problem.past).tables
            self._case_bound = lower_bound(self._case_tables)

    def bound_by_prices(self, incumbent: Incumbent, budget: Budget) -> None:
        def bounded(bound: float) -> None:
            self._case_bound = max(self._case_bound, bound)
            incumbent.raise_bound(bound)

        cpu_s = min(budget.seconds * _PRICING_SHARE, _MOST_PRICING_S)
        raise_prices(self._case_tables, incumbent.best.solution, budget, cpu_s, bounded)

    def publish(self, incumbent: Incumbent) -> None:
        incumbent.changed.clear()
        best, plan = incumbent.best, self.plan
        if best is not self._last:
            self._last, plan = best, self._checked(best) or plan
        if plan is None or plan.cost is None:
            return
        bound = self._case_bound if self._opening.lead_time_exceptions else incumbent.bound
        proved = plan.cost <= round(bound + PROOF_TOLERANCE, 2)
        stated = plan.cost if proved else math.floor(bound * 100) / 100
        previous = self.plan
        self.plan = plan.model_copy(update={"status": "optimal" if proved else "feasible", "lower_bound": stated})
        if self._report and (previous is None or (previous.cost, previous.lower_bound) != (plan.cost, stated)):
            self._report(Progress(self.plan, self._budget.elapsed))
