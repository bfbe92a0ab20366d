"""The rounds of one stage: choose connections, solve each line against the flows, load the flows again."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from app.metro.optimiser.flows import Flows, Forecast
from app.metro.optimiser.programme import VARIABLES_PER_CALL, Programmes
from app.metro.optimiser.stage import Array, Stage
from app.metro.optimiser.timing import Timing, realise, recovering
from app.metro.timetable import NONE
from app.railway.budget import Budget

MOST_ROUNDS = 8
_WORTHWHILE_GAIN = 0.002
_ROUNDINGS = (0.5, 0.99)
"""The share of a step between profiles by which a run may exceed the programme's wish: to the nearest, or up."""


@dataclass(frozen=True)
class Candidate:
    timing: Timing
    flows: Flows
    cost: float


@dataclass(frozen=True)
class Decision:
    timing: Timing
    cost: float
    rule_cost: float
    rounds: int = 0
    converged: bool = False
    bound: float | None = None
    bound_any_flows: float | None = None


def decide(stage: Stage, budget: Budget, *, bound_any_flows: bool = False) -> Decision:
    """With no time at all, every train makes for its timetable."""
    reference = recovering(stage)
    if not stage.size:
        return Decision(reference, 0, 0, converged=True)
    forecast = Forecast(stage, reference)
    best = first = _loaded(forecast, reference)
    if not budget.remaining:
        return Decision(reference, first.cost, first.cost)
    programmes, rounds, converged = Programmes(forecast), 0, False
    with ThreadPoolExecutor(budget.threads) as pool:
        # A third of the time is kept for the bound.
        while not converged and budget.remaining > budget.seconds / 3:
            before, start = best.cost, _holding_for_connections(forecast, best)
            found = _solve_lines(forecast, programmes, start, pool, budget)
            if found.cost >= before and start is not best:
                found = _solve_lines(forecast, programmes, best, pool, budget)
            best, rounds = min(best, start, found, key=lambda candidate: candidate.cost), rounds + 1
            converged = before - best.cost <= _WORTHWHILE_GAIN * abs(before) or rounds == MOST_ROUNDS
    decision = Decision(best.timing, best.cost, first.cost, rounds, converged)
    if budget.remaining:
        bound = programmes.relaxation(best.timing, best.flows).solve(0.8 * budget.remaining).bound
        decision = replace(decision, bound=bound)
    if bound_any_flows and budget.remaining:
        nobody = _least_flows(stage, best.flows)
        bound = programmes.relaxation(best.timing, nobody).solve(0.8 * budget.remaining).bound
        decision = replace(decision, bound_any_flows=bound)
    return decision


def _loaded(forecast: Forecast, timing: Timing) -> Candidate:
    flows = forecast.load(timing)
    return Candidate(timing, flows, forecast.cost(timing, flows))


def _solve_lines(
    forecast: Forecast, programmes: Programmes, start: Candidate, pool: ThreadPoolExecutor, budget: Budget
) -> Candidate:
    stage, timing = forecast.stage, start.timing
    lines = programmes.by_line(timing, start.flows)
    moves = np.concatenate([found.point for found in pool.map(lambda line: line.solve(budget.remaining / 2), lines)])
    latest = timing.arrival + np.concatenate([line.highest for line in lines])[::VARIABLES_PER_CALL]
    arrival = timing.arrival + moves[::VARIABLES_PER_CALL]
    departure = np.rint(timing.departure + moves[1::VARIABLES_PER_CALL])
    step = (stage.slowest - stage.fastest) / np.maximum(1, stage.profile_count - 1)
    nearest, slower = (np.minimum(arrival + share * step, latest) for share in _ROUNDINGS)
    # The first rounding keeps every departure; the second lets a slower profile put one off.
    roundings = np.minimum(nearest, departure - stage.min_dwell), slower
    found = (_loaded(forecast, realise(stage, arrive_by, departure)) for arrive_by in roundings)
    return min(found, key=lambda candidate: candidate.cost)


def _holding_for_connections(forecast: Forecast, current: Candidate) -> Candidate:
    """With the flows held, a programme never sees that a short hold would save a group a whole headway."""
    stage, timing, flows, weights = forecast.stage, current.timing, current.flows, forecast.stage.system.case.weights
    ready, missed = forecast.ready(timing.arrival), flows.missed
    hold = ready - timing.departure[missed]
    saved = np.maximum(0, forecast.leaves(flows, timing.departure) - ready)
    gain = weights.waiting_per_s * forecast.confidence * np.minimum(flows.people, flows.spare[missed]) * saved
    aboard = np.zeros(stage.size + 1)
    np.add.at(aboard, flows.caught, flows.people * forecast.confidence)
    # A hold moves one departure and two headways, and about half of that cost comes again at the next station.
    stiffness = 1.5 * (3 * weights.deviation + weights.waiting_per_s * stage.arrivals_per_s[missed])
    loss = stiffness * hold**2.0 + weights.waiting_per_s * aboard[missed] * hold
    reach: Array = timing.arrival + stage.max_dwell + stage.slowest - timing.run_s
    worthwhile = (missed != NONE) & (gain > loss) & (ready <= reach[missed])
    if not worthwhile.any():
        return current
    departure = timing.departure.copy()
    np.maximum.at(departure, missed[worthwhile], ready[worthwhile])
    return _loaded(forecast, realise(stage, timing.arrival, departure))


def _least_flows(stage: Stage, flows: Flows) -> Flows:
    """Empty trains, no changes, and nobody left behind from now on: no true flows cost less."""
    nobody = np.zeros(stage.size)
    found = np.where(stage.ahead == NONE, flows.found, 0)
    return replace(flows, load=nobody, found=found, left=nobody, people=np.zeros_like(flows.people))
