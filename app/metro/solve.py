"""The metro solver: advice for the stage that begins now, or three strategies compared over a period."""

from app.metro import METHODS
from app.metro.case import MeasuredState, MetroCase
from app.metro.closed_loop import in_period, run_period, run_stage
from app.metro.drawing import drawn_lines, train_paths
from app.metro.result import Figures, Gains, MetroResult, Run, Strategy
from app.metro.simulator import draw_upsets
from app.metro.snapshot import snapshot_of
from app.metro.system import System, build_system
from app.railway.budget import Budget
from app.railway.errors import require_method
from app.railway.progress import Progress, Report

STRATEGIES: tuple[Strategy, ...] = ("none", "rule", "optimised")


def solve(
    case: MetroCase, budget: Budget, method: str = METHODS[0], report: Report[MetroResult] | None = None
) -> MetroResult:
    """`auto` advises if the case has a measured state. A stage that finds the time used up follows the rule."""
    require_method(method, METHODS)
    if state := _state_to_advise_on(case, method):
        result = _advise(build_system(case, state.now), state, budget)
    else:
        result = _simulate(build_system(case), budget)
    if report:
        report(Progress(result, budget.elapsed))
    return result


def with_demand_as_rates(case: MetroCase, method: str) -> MetroCase:
    """Solving this gives the same result, without the time that deriving or generating the demand takes."""
    state = _state_to_advise_on(case, method)
    return build_system(case, state.now if state else None).case


def _state_to_advise_on(case: MetroCase, method: str) -> MeasuredState | None:
    if method == "simulate":
        return None
    return case.state or (MeasuredState(now=case.period.start) if method == "advise" else None)


def _advise(system: System, state: MeasuredState, budget: Budget) -> MetroResult:
    start = snapshot_of(system, state)
    outcome, numbers = run_stage(system, start, budget)
    return MetroResult(
        method="advise",
        name=system.case.name,
        synthetic_demand=system.case.demand.synthetic,
        start=state.now,
        end=state.now + system.case.control.horizon_s,
        lines=drawn_lines(system),
        stages=outcome.stages,
        runs=[
            Run(strategy="optimised", figures=outcome.figures, trains=train_paths(system, start, outcome.log, numbers))
        ],
    )


def _simulate(system: System, budget: Budget) -> MetroResult:
    start, upsets = snapshot_of(system, MeasuredState(now=system.start)), draw_upsets(system, budget.seed)
    numbers = in_period(system)
    outcomes = {strategy: run_period(system, start, upsets, strategy, budget) for strategy in STRATEGIES}
    struck = [upsets[number] for number in numbers if number in upsets]
    return MetroResult(
        method="simulate",
        name=system.case.name,
        synthetic_demand=system.case.demand.synthetic,
        start=system.start,
        end=system.end,
        seed=budget.seed,
        disturbances=sum(bool(upset.dwell_s) + bool(upset.run_s) for upset in struck),
        gains=gains(outcomes["rule"].figures, outcomes["optimised"].figures),
        lines=drawn_lines(system),
        stages=outcomes["optimised"].stages,
        runs=[
            Run(strategy=strategy, figures=outcome.figures, trains=train_paths(system, start, outcome.log, numbers))
            for strategy, outcome in outcomes.items()
        ],
    )


def gains(rule: Figures, optimised: Figures) -> Gains:
    def gain(before: float, after: float) -> float | None:
        return round(100 * (1 - after / before), 2) if before else None

    return Gains(
        cost=gain(rule.cost, optimised.cost),
        deviation=gain(rule.deviation_s, optimised.deviation_s),
        waiting=gain(rule.waiting_s, optimised.waiting_s),
        energy=gain(rule.energy_kwh, optimised.energy_kwh),
    )
