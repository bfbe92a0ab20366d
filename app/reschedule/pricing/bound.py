"""Moving the prices, by subgradient steps with momentum, and the bound that each set of prices gives."""

import time
from collections.abc import Callable

import numpy as np

from app.railway.budget import Budget
from app.reschedule.cpsat.scope import future_events, real_events
from app.reschedule.pricing.market import FREE, Grid, build_market
from app.reschedule.pricing.paths import IMPOSSIBLE, Floats, Pass, price_paths
from app.reschedule.tables import CANCELLED, Ints, Mask, Solution, Tables

MOST_ROUNDS = 600
_ROUNDS_WANTED, _FEWEST_ROUNDS = 200, 15
_STEPS_S = (5, 10, 15, 20, 30, 60)
_MARGIN_S = 900
_SECONDS_PER_BAND = 1e-8
"""Of one event, in one round: roughly, to choose the step by."""
_MOMENTUM, _PRICE_STEP, _UNIT_STEP, _PROPORTIONAL_STEP = 0.8, 3, 0.6, 0.1
"""The first two steps are in delays of one step at one event. A unit's price adds up over the day, so it moves less."""


class Relaxation:
    """Sized after a known solution: prices are needed only where and while its trains are late."""

    def __init__(self, tables: Tables, bidders: Mask, grid: Grid, reach_s: int) -> None:
        events, trains = tables.events, tables.trains
        self._tables, self.market = tables, build_market(tables, bidders, grid)
        self._users = self.market.within.T.tocsr()
        delay_s = np.maximum(0, events.earliest - events.planned) * real_events(tables)
        running = np.maximum(
            trains.least_cost, trains.rate * np.bincount(np.repeat(tables.calls.train, 2), delay_s, len(trains))
        )
        self._savings = np.where(trains.may_cancel, trains.cancel_cost - running, IMPOSSIBLE)
        self._least = float(np.where(bidders, running, trains.least_cost).sum())
        length = int((2 * trains.last + 1 - trains.resume)[bidders].max(initial=0))
        bands = int(_lag_spans(tables)[bidders].max(initial=0) + reach_s) // grid.step + 2
        by_row, by_state = (len(self.market.capacity), grid.size + 1), (length, 2, bands)
        self._pass = Pass(
            grid=grid,
            uses=self.market.uses,
            bidders=np.flatnonzero(bidders),
            reach_s=reach_s,
            sums=np.zeros(by_row),
            steps=np.zeros(by_row),
            cells=np.full(len(events), -1),
            holds=np.zeros(len(events), np.int64),
            delays=np.zeros(len(trains)),
            values=np.zeros(by_state),
            sources=np.zeros(by_state, np.int32),
            chosen=np.zeros(by_state, np.int32),
            merged=np.zeros(bands),
            window=np.zeros(bands + 1, np.int64),
        )

    def at(self, prices: Floats) -> tuple[float, Floats]:
        """The bound, and by how much each capacity is overdrawn."""
        look, capacity = self._pass, self.market.capacity
        np.cumsum(self.market.within @ prices, axis=1, out=look.sums[:, 1:])
        look.steps[:] = 0
        paid = price_paths(self._tables, look, self._savings)
        overdrawn: Floats = self._users @ np.cumsum(look.steps, axis=1)[:, :-1] - capacity
        overdrawn[FREE] = 0
        worth = float((prices * capacity).sum())
        # The last term allows for rounding in the two large sums.
        return self._least + paid - worth - 1e-9 * worth, overdrawn


def _lag_spans(tables: Tables) -> Ints:
    lags, ends = tables.events.earliest - tables.events.least_elapsed, 2 * tables.trains.last
    return np.asarray(lags[ends] - lags[np.minimum(tables.trains.resume, ends)])


def relax(tables: Tables, known: Solution, seconds: float) -> Relaxation | None:
    """With the finest step that the time allows. None if no train is in another's way, or the case is too large."""
    events, calls, trains, now = tables.events, tables.calls, tables.trains, int(tables.rules[0].now)
    train = np.repeat(calls.train, 2)
    time_of = np.where(known.unit[train] == CANCELLED, events.earliest, known.time)
    late = future_events(tables) & (time_of > events.planned)
    if not late.any():
        return None
    reach_s, end = int((time_of - events.earliest)[late].max()) + _MARGIN_S, int(time_of[late].max()) + _MARGIN_S
    meets = np.isin(calls.station, calls.station[np.flatnonzero(late) >> 1]) & (events.earliest[1::2] < end)
    bidders = (np.bincount(calls.train, meets & ~calls.left, len(trains)) > 0) & ~trains.must_cancel
    bidders &= trains.resume <= 2 * trains.last
    # Updating the prices of one station takes about as long as the paths through forty events.
    event_seconds = ((2 * trains.last + 1 - trains.resume) * (reach_s + _lag_spans(tables) / 2))[bidders].sum()
    event_seconds += 40 * len(np.unique(calls.station[bidders[calls.train]])) * (end - now)
    rules = tables.rules[0]
    headways = [headway for headway in (rules.departure_headway, rules.arrival_headway) if headway]
    steps = [step for step in _STEPS_S if step <= 15 or all(headway % step <= headway / 8 for headway in headways)]
    rounds = {step: seconds * step / max(_SECONDS_PER_BAND * event_seconds, 1e-9) for step in steps}
    step = next((step for step in steps if rounds[step] >= _ROUNDS_WANTED), steps[-1])
    if rounds[step] < _FEWEST_ROUNDS or not bidders.any():
        return None
    return Relaxation(tables, bidders, Grid(now, step, (end - now) // step + 1), reach_s)


def raise_prices(
    tables: Tables, known: Solution, budget: Budget, cpu_s: float, bounded: Callable[[float], None]
) -> None:
    """For `cpu_s` of this thread's time at most. `bounded` hears of the best bound now and then, and at the end."""
    began = time.thread_time()
    if (relaxation := relax(tables, known, cpu_s)) is None:
        return
    market = relaxation.market
    steps = np.where(market.of_units, _UNIT_STEP, _PRICE_STEP)[:, None] * market.grid.step * tables.trains.rate.mean()
    prices, drift, best = np.zeros_like(market.capacity), np.zeros_like(market.capacity), 0.0
    for number in range(MOST_ROUNDS):
        left = 1 - max(number / MOST_ROUNDS, (time.thread_time() - began) / cpu_s)
        if left <= 0 or not budget.remaining:
            break
        bound, overdrawn = relaxation.at(prices)
        best = max(best, bound)
        if number % 50 == 49:
            bounded(best)
        drift = _MOMENTUM * drift + (1 - _MOMENTUM) * np.clip(overdrawn, -2, 3)
        prices = np.maximum(0, prices + left * (steps + _PROPORTIONAL_STEP * prices) * drift)
    bounded(best)


def load_pricing(empty: Tables) -> None:
    relaxation = Relaxation(empty, np.zeros(0, bool), Grid(0, 1, 1), 0)
    relaxation.at(np.zeros_like(relaxation.market.capacity))
