"""A period under one strategy, with the controller seeing only what has happened."""

from dataclasses import dataclass

from app.metro.advice import advice_of, orders_of, targets_of
from app.metro.checker import broken_rules
from app.metro.controllers import NoControl, Recovery
from app.metro.optimiser.search import decide
from app.metro.optimiser.stage import Stage
from app.metro.result import Advice, Figures, Strategy
from app.metro.scoring import score
from app.metro.simulator import Log, Simulator, Upset
from app.metro.snapshot import Snapshot
from app.metro.system import System
from app.railway.budget import Budget
from app.railway.errors import NoPlanError


@dataclass(frozen=True)
class Outcome:
    log: Log
    figures: Figures
    stages: list[Advice]


def in_period(system: System) -> list[int]:
    return [number for number, call in enumerate(system.calls) if system.start <= call.departure < system.end]


def run_period(
    system: System, start: Snapshot, upsets: dict[int, Upset], strategy: Strategy, budget: Budget
) -> Outcome:
    """Goes on past the period's end until its last call is made, with the last stage's advice and then the rule."""
    control, recovery, stages = system.case.control, Recovery(system.calls), []
    simulator = Simulator(system, start, NoControl(system.calls) if strategy == "none" else recovery, upsets)
    for now in range(system.start, system.end, control.stage_s) if strategy == "optimised" else ():
        simulator.run_until(now)
        allowed = budget.part(control.stage_limit_s)
        stage = Stage(system, simulator.snapshot())
        decision = decide(stage, allowed)
        recovery.targets = targets_of(stage, decision)
        stages.append(advice_of(stage, decision, allowed.elapsed))
        simulator.reorder()
    simulator.run_through(scored := in_period(system))
    require_rules_kept(broken_rules(simulator))
    return Outcome(simulator.log, score(system, simulator.log, scored), stages)


def run_stage(system: System, start: Snapshot, budget: Budget) -> tuple[Outcome, list[int]]:
    """One stage's advice, played through the simulator, and the calls that it covers."""
    allowed = budget.part(system.case.control.stage_limit_s)
    stage = Stage(system, start)
    decision = decide(stage, allowed, bound_any_flows=True)
    advice = advice_of(stage, decision, allowed.elapsed)
    simulator = Simulator(system, start, orders_of(stage, decision), {})
    simulator.run_through(stage.numbers)
    log, timing = simulator.log, decision.timing
    forecast = zip(stage.numbers, start.now + timing.arrival, start.now + timing.departure, strict=True)
    missed = [
        f"train {system.calls[number].train} at {system.platform_of(number)}: cannot keep the advised times"
        for number, arrival, departure in forecast
        if (log.arrival[number], log.departure[number]) != (arrival, departure)
    ]
    require_rules_kept(broken_rules(simulator) + missed)
    return Outcome(log, score(system, log, stage.numbers), [advice]), sorted(stage.numbers)


def require_rules_kept(broken: list[str]) -> None:
    if broken:
        raise NoPlanError("The result breaks rules, which is a fault in Railmend:", broken[:20], proved=False)
