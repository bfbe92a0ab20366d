"""How much of a case a model may change."""

from dataclasses import dataclass, replace

import numpy as np

from app.reschedule.tables import CANCELLED, FOREVER, NONE, Ints, Mask, Solution, Tables


@dataclass(frozen=True)
class Scope:
    low: Ints
    high: Ints
    """The range of each event."""
    free_calls: Mask
    """Calls that may change their track, and whether they stand."""
    free_trains: Mask
    """Trains that may change their unit, be cancelled or be reinstated."""
    present: Mask
    """Trains that the model knows of at all."""
    current: Solution | None
    """The hint, and the value of whatever is not free."""
    exact: bool = False
    """An optimal plan lies within these ranges, so the model's bound holds for the case."""
    with_tracks: bool = True
    with_units: bool = True
    must_run: Mask | None = None
    """Free trains that are not to be cancelled. A train that may be slows the solver tenfold."""
    borrows: bool = False
    """Trains that are not present still bring their units, as early as they could."""
    withheld: int = NONE
    """A train whose unit nobody may take."""


def real_events(tables: Tables) -> Mask:
    """An origin has no arrival, and a terminus no departure."""
    return ~np.column_stack((tables.calls.first, tables.calls.last)).ravel()


def future_events(tables: Tables) -> Mask:
    future: Mask = np.arange(len(tables.events)) >= np.repeat(tables.trains.resume[tables.calls.train], 2)
    return future & real_events(tables)


def whole_scope(tables: Tables, current: Solution | None = None, cost: float = np.inf) -> Scope:
    """Everything is free, within ranges that no plan of at most that cost exceeds."""
    events, trains = tables.events, tables.trains
    train = np.repeat(tables.calls.train, 2)
    high = np.minimum(events.latest, _horizon(tables))
    spare_cost = max(0, cost - trains.least_cost.sum()) + 1e-3
    if np.isfinite(cost):
        # An event that is d late makes each later one of its train late by d less the slack in between.
        to_come = np.maximum(1, 2 * trains.last[train] + 1 - np.arange(len(events)))
        slack = events.start_sum - to_come * (events.earliest - events.least_elapsed)
        with np.errstate(divide="ignore"):
            seconds = spare_cost / trains.rate[train]
        high = np.minimum(high, events.earliest + np.minimum(FOREVER, (seconds + slack) / to_come).astype(np.int64) + 1)
    if current is not None:
        high = np.maximum(high, current.time * (current.unit[train] != CANCELLED))
    high = np.where(future_events(tables), high, np.minimum(events.earliest, events.latest))
    all_calls, all_trains = np.ones(len(tables.calls), bool), np.ones(len(trains), bool)
    must_run = trains.cancel_cost - trains.least_cost > spare_cost
    return Scope(events.earliest.copy(), high, all_calls, all_trains, all_trains, current, True, must_run=must_run)


def group_scope(tables: Tables, group: Mask, current: Solution, excess: float) -> Scope:
    """The group with the railway to itself, which costs it no more than any plan of the case does.

    `excess` is what the group's trains cost in `current`, above their least.
    """
    scope = whole_scope(tables, current, tables.trains.least_cost.sum() + excess)
    high = np.where(np.repeat(group[tables.calls.train], 2), scope.high, scope.low)
    return replace(scope, high=high, present=group, borrows=not group.all())


def _horizon(tables: Tables) -> int:
    """Time enough for all trains to run one after another once every disruption and pin is past."""
    rules, events, calls = tables.rules[0], tables.events, tables.calls
    ends = (events.earliest, events.in_force, tables.restrictions.end, tables.closures.end, [rules.opposite_until])
    last = max(int(np.max(times, initial=0)) for times in ends)
    margin = rules.departure_headway + rules.arrival_headway + rules.opposing_headway + rules.clearance + 1
    per_call = np.abs(calls.run_planned) + calls.dwell + calls.before + calls.after + rules.turnaround * calls.last
    slowest = tables.restrictions.run[tables.restrictions.run < FOREVER].max(initial=0)
    needed = (per_call + margin + rules.start_extra + rules.stop_extra)[~calls.left].sum()
    return int(min(rules.horizon, last + slowest + needed))


def narrowed(tables: Tables, scope: Scope, reach_s: int) -> Scope:
    """No event more than `reach_s` later than now planned, or than its earliest where there is no plan."""
    around = scope.low if scope.current is None else np.maximum(scope.low, scope.current.time)
    high = np.minimum(scope.high, around + reach_s)
    return replace(scope, high=high, exact=scope.exact and bool((high == scope.high)[real_events(tables)].all()))


def with_deadlines(tables: Tables, scope: Scope, deadlines: Ints) -> Scope:
    """Keep the times by which trains between stations are to be in the next one."""
    high, bound = scope.high.copy(), np.flatnonzero(deadlines < FOREVER)
    arrivals = tables.trains.resume[bound]
    high[arrivals] = np.minimum(high[arrivals], deadlines[bound])
    return replace(scope, high=high, exact=scope.exact and bool((high == scope.high).all()))
