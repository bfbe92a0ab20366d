"""The optimiser's decision as orders for trains."""

import numpy as np

from app.metro.controllers import Ordered, Target
from app.metro.optimiser.search import Decision
from app.metro.optimiser.stage import Stage
from app.metro.result import Advice, DwellOrder


def targets_of(stage: Stage, decision: Decision) -> dict[int, Target]:
    """For every call in the horizon.

    Where the advice is as soon as can be, a late train's target is the timetable: if it or the train ahead
    then does better than forecast, it does not wait for the forecast.
    """
    now, calls, timing, targets = stage.snapshot.now, stage.system.calls, decision.timing, {}
    soonest = np.maximum(timing.arrival + stage.min_dwell, stage.ahead_departure(timing.departure) + stage.min_headway)
    leaves = np.where(timing.departure <= soonest, np.minimum(timing.departure, stage.planned), timing.departure)
    arrives = timing.departure[stage.previous] + timing.run_s.astype(int)
    arrives = np.where(timing.profile == 0, np.minimum(arrives, stage.planned_arrival), arrives)
    for number, departure in zip(stage.numbers, leaves.tolist(), strict=True):
        onward = stage.index.get(calls[number].next)
        targets[number] = Target(now + departure, None if onward is None else now + int(arrives[onward]))
    return targets


def orders_of(stage: Stage, decision: Decision) -> Ordered:
    calls, timing = stage.system.calls, decision.timing
    dwells = np.minimum(timing.departure - timing.arrival, stage.max_dwell).tolist()
    runs = zip(stage.numbers, stage.steps, timing.profile.tolist(), strict=True)
    profiles = {calls[number].previous: profile for number, step, profile in runs if step.profiles}
    return Ordered(calls, dict(zip(stage.numbers, dwells, strict=True)), profiles)


def advice_of(stage: Stage, decision: Decision, seconds: float) -> Advice:
    """Orders for each train that stands at a platform at some moment of the stage."""
    now, length = stage.snapshot.now, stage.system.case.control.stage_s
    due = (decision.timing.arrival < length).nonzero()[0].tolist()
    cost, bound, any_flows = decision.cost, decision.bound, decision.bound_any_flows
    return Advice(
        now=now,
        until=now + length,
        cost=round(cost, 2),
        rule_cost=round(decision.rule_cost, 2),
        lower_bound=None if bound is None else round(bound, 2),
        gap=None if bound is None or cost <= 0 else round((cost - bound) / cost, 5),
        lower_bound_any_flows=None if any_flows is None else round(any_flows, 2),
        rounds=decision.rounds,
        converged=decision.converged,
        seconds=round(seconds, 3),
        orders=[_order(stage, decision, index) for index in due],
    )


def _order(stage: Stage, decision: Decision, index: int) -> DwellOrder:
    number, timing, now = stage.numbers[index], decision.timing, stage.snapshot.now
    call, platform = stage.system.calls[number], stage.system.platform_of(number)
    arrival, departure = now + int(timing.arrival[index]), now + int(timing.departure[index])
    dwell = min(departure - arrival, call.max_dwell_s)
    onward, runs = stage.index.get(call.next), call.profiles.run_s if call.profiles else ()
    profile = call.profile if onward is None else int(timing.profile[onward])
    return DwellOrder(
        line=platform.line.id,
        train=call.train,
        direction=platform.direction,
        station=platform.station,
        arrival=max(0, arrival),
        departure=departure,
        delay_s=departure - call.departure,
        dwell_s=dwell,
        dwell_change_s=dwell - call.departure + call.arrival,
        held_s=departure - arrival - dwell,
        profile=profile + 1 if runs else None,
        run_s=runs[profile] if runs else None,
        run_change_s=runs[profile] - runs[call.profile] if runs else None,
    )
