"""Windows: a few trains around one place and time are free, the late ones near them may shift, the rest is fixed."""

import random

import numpy as np

from app.reschedule.cpsat.scope import Scope, future_events
from app.reschedule.tables import CANCELLED, Mask, Solution, Tables

_FREE_REACH_S = 1200
_NUDGE_S = 150
_NUDGED_PER_FREE_TRAIN = 3


def open_events(tables: Tables) -> Mask:
    return np.asarray(future_events(tables) & ~np.repeat(tables.trains.must_cancel[tables.calls.train], 2))


def window(tables: Tables, current: Solution, size: int, draw: random.Random) -> Scope:
    """`size` is the number of free trains."""
    events, calls, trains = tables.events, tables.calls, tables.trains
    train = np.repeat(calls.train, 2)
    cancelled = current.unit == CANCELLED
    future = open_events(tables)
    time = np.where(cancelled[train], events.earliest, current.time)
    late = np.flatnonzero(future & ((time > events.earliest) | cancelled[train]))
    centre = int(draw.choice(late if len(late) else np.flatnonzero(future)))
    # Nearness to the centre is time apart at its station, among trains that could meet it there.
    here = future & np.repeat(calls.station == calls.station[centre >> 1], 2)
    if draw.random() < 0.8:
        here &= np.repeat(calls.side == calls.side[centre >> 1], 2) | tables.lines.single.any()
    distance = np.full(len(trains), np.inf)
    np.minimum.at(distance, train[here], np.abs(time[here] - time[centre]))
    nearest = np.argsort(distance, kind="stable")[: np.isfinite(distance).sum()]
    free_trains, nudged = np.zeros(len(trains), bool), np.zeros(len(trains), bool)
    free_trains[nearest[:size]] = nudged[nearest[: size * _NUDGED_PER_FREE_TRAIN]] = True
    since = time[centre] - draw.choice((3600, 7200, 10**6))
    reach = np.where(free_trains[train], _FREE_REACH_S, _NUDGE_S * (nudged & ~cancelled)[train])
    reach *= future & ((time >= since) | cancelled[train])
    low = np.where(reach > 0, np.maximum(events.earliest, time - reach), time)
    high = np.where(reach > 0, np.minimum(events.latest, time + reach), time)
    free_calls = (reach == _FREE_REACH_S).reshape(-1, 2).any(axis=1)
    return Scope(low, high, free_calls, free_trains, ~cancelled | free_trains, current, must_run=~cancelled)


def tidying(tables: Tables, current: Solution) -> Scope:
    """Times stay; only tracks and units that are off the timetable may change."""
    running = current.unit != CANCELLED
    free_calls = (tables.options.tie[current.option] > 0) & running[tables.calls.train]
    return Scope(
        current.time, current.time, free_calls, running & (current.unit != tables.trains.feeder), running, current
    )
