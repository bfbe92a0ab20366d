"""A lower bound on the cost: each train alone, plus the queue that the headway forces at each blockage."""

import numpy as np
from numpy.typing import NDArray
from ortools.graph.python import min_cost_flow

from app.reschedule.tables import FOREVER, Ints, Tables

_LONGEST_QUEUE = 250
_PRECISION = 1000


def lower_bound(tables: Tables) -> float:
    calls, trains = tables.calls, tables.trains
    bound = float(trains.least_cost.sum())
    counted = np.array(trains.must_cancel)
    for line, (first, end, _) in enumerate(tables.lines.tolist()):
        if first == end or not (tables.restrictions.run[first:end] == FOREVER).any():
            continue
        for heading in np.unique(calls.heading[calls.line == line]):
            legs = np.flatnonzero(
                (calls.line == line) & (calls.heading == heading) & ~calls.left & ~counted[calls.train]
            )
            legs = legs[np.unique(calls.train[legs], return_index=True)[1]]
            rules = tables.rules[0]
            queues = [
                _queue(tables, 2 * legs + 1, rules.departure_headway),
                _queue(tables, 2 * legs + 2, rules.arrival_headway),
            ]
            extra, queued = max(queues, key=lambda queue: queue[0])
            # A train's delay may be the same delay at two blockages, so it counts in one queue only.
            counted[queued] = True
            bound += extra
    return bound


def _queue(tables: Tables, events: Ints, headway: int) -> tuple[float, Ints]:
    """What it must cost, over their least, for these events to take turns; and the trains concerned."""
    earliest = tables.events.earliest
    events = events[np.argsort(earliest[events], kind="stable")]
    held = np.flatnonzero(earliest[events] > tables.events.planned[events])
    events = events[held[0] :][:_LONGEST_QUEUE] if len(held) else events[:0]
    turns = _turns(tables, events, headway)
    waiting = np.flatnonzero(turns > earliest[events])
    if not len(waiting):
        return 0, events[:0]
    events, turns = events[: waiting[-1] + 1], turns[: waiting[-1] + 1]
    costs = np.array([_cost_of_waiting(tables, event, turns) for event in events.tolist()])
    return _cheapest_assignment(costs), tables.calls.train[events >> 1]


def _turns(tables: Tables, events: Ints, headway: int) -> Ints:
    """The earliest time of the first, second, … of the events, whichever trains those are."""
    planned = np.sort(tables.events.planned[events])
    # Only a pair that the timetable has closer than the headway may be; suppose that those pairs come first.
    distinct = np.unique(planned)
    gaps = np.minimum(headway, np.diff(distinct, prepend=-FOREVER))[np.searchsorted(distinct, planned)]
    span = np.concatenate(([0], np.cumsum(np.sort(gaps))))
    ready = tables.events.earliest[events]
    return np.array([(ready[: turn + 1] + span[turn::-1]).max() for turn in range(len(events))], np.int64)


def _cost_of_waiting(tables: Tables, event: int, turns: Ints) -> NDArray[np.float64]:
    train = tables.trains[tables.calls.train[event >> 1]]
    ahead = tables.events[event : 2 * train.last + 1]
    times = turns[:, None] + (ahead.least_elapsed - ahead.least_elapsed[0])
    extra: NDArray[np.float64] = train.rate * np.maximum(0, times - ahead.earliest).sum(axis=1)
    # A cancelled train takes no turn; the trains that run then take the earliest, and it can have one left over.
    return np.minimum(extra, train.cancel_cost - train.least_cost) if train.may_cancel else extra


def _cheapest_assignment(costs: NDArray[np.float64]) -> float:
    size, flow = len(costs), min_cost_flow.SimpleMinCostFlow()
    scale = min(_PRECISION, 2**40 / max(1.0, costs.max()))
    trains, turns = np.divmod(np.arange(size * size), size)
    prices = np.floor(costs.ravel() * scale).astype(np.int64)
    flow.add_arcs_with_capacity_and_unit_cost(trains, size + turns, np.ones_like(trains), prices)
    flow.set_nodes_supplies(np.arange(2 * size), np.repeat([1, -1], size))
    return float(flow.optimal_cost() / scale) if flow.solve() == flow.OPTIMAL else 0
