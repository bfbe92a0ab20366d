"""A stage with its flows held, as a convex quadratic programme in which a run may take any time between profiles.

Each call has three variables: its arrival, its departure and the time of the profile that leads to it. Each is
counted from the timing that the flows came from, which is therefore a feasible point at zero.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
from scipy import sparse

from app.metro.optimiser.flows import Flows, Forecast
from app.metro.optimiser.quadratic import Quadratic
from app.metro.optimiser.stage import Array
from app.metro.optimiser.timing import Timing, extremes
from app.metro.profiles import Profiles
from app.metro.timetable import NONE

VARIABLES_PER_CALL = 3
ROWS_PER_CALL = 4


@dataclass(frozen=True)
class Connections:
    """The groups whose train is in sight, and by how long they make it."""

    feeder: Array
    caught: Array
    slack: Array
    weight: Array


class Programmes:
    """Makes the programmes of one stage."""

    def __init__(self, forecast: Forecast) -> None:
        self._forecast, self._stage = forecast, forecast.stage
        stage = forecast.stage
        self._earliest, self._latest = extremes(stage)
        self._arrival, self._departure, self._run = (3 * np.arange(stage.size) + offset for offset in range(3))
        self._left_previous = _variable(self._departure, stage.previous)
        self._left_ahead = _variable(self._departure, stage.ahead)
        self._decided = stage.previous != NONE
        self._dwell = self._differences(self._departure, self._arrival)
        self._headway = self._differences(self._departure, self._left_ahead)
        signal_wait = self._differences(self._arrival, self._left_previous) - self._differences(self._run)
        clearance = self._differences(self._arrival, self._left_ahead)
        by_call = np.arange(ROWS_PER_CALL * stage.size).reshape(ROWS_PER_CALL, -1).T.ravel()
        self._rows = sparse.vstack([self._dwell, signal_wait, self._headway, clearance], format="csr")[by_call]
        self._curves = np.array([_under(step.profiles) if step.profiles else (0, 0, 0) for step in stage.steps])

    def by_line(self, timing: Timing, flows: Flows) -> list[Quadratic]:
        """The two trains of a connection each get half of its slack, so the lines can be solved apart."""
        whole, links = self._programme(timing, flows, covering=False), self._connections(timing, flows)
        for_feeder = np.where(links.feeder == NONE, 0, np.where(links.caught == NONE, links.slack, links.slack // 2))
        fed, caught = links.feeder != NONE, links.caught != NONE
        np.minimum.at(whole.highest, self._arrival[links.feeder[fed]], for_feeder[fed])
        np.maximum.at(whole.lowest, self._departure[links.caught[caught]], (for_feeder - links.slack)[caught])
        edges = [0, *(np.flatnonzero(np.diff(self._stage.line)) + 1).tolist(), self._stage.size]
        return [
            whole.part(
                slice(VARIABLES_PER_CALL * a, VARIABLES_PER_CALL * b), slice(ROWS_PER_CALL * a, ROWS_PER_CALL * b)
            )
            for a, b in pairwise(edges)
        ]

    def relaxation(self, timing: Timing, flows: Flows) -> Quadratic:
        """Of the whole network: every timing that keeps these connections is in it, at no more than its cost."""
        links = self._connections(timing, flows)
        rows = self._differences(_variable(self._departure, links.caught), _variable(self._arrival, links.feeder))
        return self._programme(timing, flows, covering=True).with_rows(rows, -links.slack)

    def _connections(self, timing: Timing, flows: Flows) -> Connections:
        forecast = self._forecast
        slack = forecast.leaves(flows, timing.departure) - forecast.ready(timing.arrival)
        kept = (slack >= 0) & (flows.people > 0)
        weight = flows.people * forecast.confidence
        return Connections(forecast.feeder[kept], flows.caught[kept], slack[kept], weight[kept])

    def _programme(self, timing: Timing, flows: Flows, *, covering: bool) -> Quadratic:
        """A train may exceed its dwell, or stop outside a station, only when the train ahead forces it to.

        That is not convex. So it may wait as long as it ever could be forced to (`covering`), or as long as it is now.
        """
        stage = self._stage
        early, late = (self._earliest, self._latest) if covering else (timing, timing)
        shortest_run = stage.fastest if covering else timing.run_s
        ahead_now, ahead_late = stage.ahead_departure(timing.departure), stage.ahead_departure(late.departure)
        dwell = timing.departure - timing.arrival
        blocked_until = np.maximum(ahead_late + stage.min_headway, stage.not_before)
        longest_dwell = np.maximum(stage.max_dwell, blocked_until - early.arrival)

        waited = timing.arrival - np.where(self._decided, timing.departure[stage.previous] + timing.run_s, stage.due)
        soonest = np.where(self._decided, early.departure[stage.previous] + shortest_run, stage.due)
        longest_wait = np.where(stage.arrived, 0, np.maximum(0, ahead_late + stage.clearance - soonest))
        free = np.full(stage.size, np.inf)
        behind = stage.ahead != NONE
        lower = [
            stage.min_dwell - dwell,
            -waited,
            np.where(behind, stage.min_headway - timing.departure + ahead_now, -free),
            np.where(behind, stage.clearance - timing.arrival + ahead_now, -free),
        ]
        upper = [longest_dwell - dwell, longest_wait - waited, free, free]
        at = np.column_stack([timing.arrival, timing.departure, timing.run_s]).ravel()
        lowest = np.column_stack([self._earliest.arrival, self._earliest.departure, stage.fastest]).ravel()
        highest = np.column_stack([self._latest.arrival, self._latest.departure, stage.slowest]).ravel()
        curvature, slope, value = self._objective(timing, flows)
        bounds = np.column_stack(lower).ravel(), np.column_stack(upper).ravel()
        return Quadratic(curvature, slope, value, self._rows, *bounds, lowest - at, highest - at)

    def _objective(self, timing: Timing, flows: Flows) -> tuple[sparse.csr_matrix, Array, float]:
        stage, forecast, weights = self._stage, self._forecast, self._stage.system.case.weights
        last, closing = stage.closing_headway > 0, forecast.closing - timing.departure
        deviation, waiting, rate = 2 * weights.deviation, weights.waiting_per_s, stage.arrivals_per_s
        tonnes = weights.energy * (stage.empty_t + stage.passenger_t * flows.load)
        square, linear, constant = self._curves.T
        own, slope = np.zeros(3 * stage.size), np.zeros(3 * stage.size)
        own[self._departure] = deviation + last * (deviation + waiting * rate)
        slope[self._departure] = deviation * (timing.departure - forecast.aim) - last * (
            deviation * (closing - stage.closing_headway) + waiting * (rate * closing + flows.left * (closing >= 0))
        )
        own[self._run], slope[self._run] = 2 * tonnes * square, tonnes * (2 * square * timing.run_s + linear)
        stiffness = deviation * stage.has_ahead + waiting * rate * stage.gathers
        curvature = sparse.diags(own) + self._headway.T @ sparse.diags(stiffness) @ self._headway
        slope += self._headway.T @ (
            deviation * (forecast.headways(timing) - stage.planned_headway)
            + waiting * (rate * forecast.intervals(timing) + flows.found * stage.gathers)
        )
        reserve = 2 * forecast.reserve_weight
        curvature += self._dwell.T @ sparse.diags(reserve) @ self._dwell
        slope += self._dwell.T @ (reserve * (timing.departure - timing.arrival - forecast.safe_dwell))
        auxiliary = weights.energy * forecast.auxiliary_kwh_per_s(flows)
        slope[self._arrival] += auxiliary
        np.subtract.at(slope, self._arrival[stage.previous], auxiliary)
        links = self._connections(timing, flows)
        np.add.at(slope, self._departure[links.caught], waiting * links.weight * (links.caught != NONE))
        np.subtract.at(slope, self._arrival[links.feeder], waiting * links.weight * (links.feeder != NONE))
        understated = timing.kwh_per_tonne - (square * timing.run_s + linear) * timing.run_s - constant
        return curvature.tocsr(), slope, forecast.cost(timing, flows) - float((tonnes * understated).sum())

    def _differences(self, plus: Array, minus: Array | None = None) -> sparse.csr_matrix:
        """A row for each pair of variables, of which either may be NONE."""
        columns = np.concatenate([plus, plus[:0] if minus is None else minus])
        rows, signs = (
            np.arange(len(columns)) % max(1, len(plus)),
            np.where(np.arange(len(columns)) < len(plus), 1.0, -1),
        )
        kept = columns != NONE
        return sparse.csr_matrix((signs[kept], (rows[kept], columns[kept])), shape=(len(plus), 3 * self._stage.size))


def _variable(variables: Array, calls: Array) -> Array:
    return np.where(calls == NONE, NONE, variables[calls])


@lru_cache(maxsize=8192)
def _under(profiles: Profiles) -> tuple[float, float, float]:
    """A convex parabola of energy over running time that lies close under every profile, which keeps the bound true."""
    seconds, energy = np.array(profiles.run_s, dtype=float), np.array(profiles.kwh_per_tonne)
    middle = seconds - seconds.mean()
    square = max(0.0, np.polyfit(middle, energy, 2)[0]) if len(seconds) > 2 else 0.0
    rest = energy - square * seconds**2
    linear = np.polyfit(middle, rest, 1)[0] if len(seconds) > 1 else 0.0
    return square, linear, (rest - linear * seconds).min()
