"""The optimiser's forecast of passengers for given times, and what those times then cost."""

from dataclasses import dataclass

import numpy as np

from app.metro.optimiser.stage import Array, Stage
from app.metro.optimiser.timing import Timing
from app.metro.timetable import NONE

_PLATFORM_SPACING = 10**8
# How the optimiser allows for disturbances that have not happened. All of it vanishes if none are expected.
_AIM_EARLY = 1.5
"""In mean losses per call. Disturbances only ever delay, so trains that aim at the timetable are late on average."""
_RESERVE_DWELL = 0.6
"""In mean losses per call, over the planned dwell. A dwell that is cut in advance cannot absorb the next delay."""
_RESERVE_WEIGHT = 1 / 6
"""Against deviation, for each second of mean loss."""
_RISKS_PER_RUN = 2
"""The run itself, and the dwell after it."""


@dataclass(frozen=True)
class Flows:
    load: Array
    """On the run to each call."""
    found: Array
    """Left on the platform by the train ahead."""
    left: Array
    spare: Array
    """Room on leaving."""
    people: Array
    """In each group that changes lines."""
    caught: Array
    """The call that each group takes; NONE if it is beyond the horizon."""
    missed: Array
    """The call before that at the platform."""


class Forecast:
    """Holds what does not change within a stage: who is where now, and the groups that will change lines."""

    def __init__(self, stage: Stage, reference: Timing) -> None:
        self.stage = stage
        system, seen = stage.system, stage.snapshot.passengers
        self._on_board = [seen.on_board.get(number, 0.0) for number in stage.numbers]
        self._staying = np.where(stage.arrived, 1, 1 - np.array(system.alighting_share)[stage.platform])
        self._left = np.array(seen.left)[stage.platform]
        self._next = [stage.index.get(system.calls[number].next, NONE) for number in stage.numbers]
        groups = [
            (NONE, platform, group.ready - stage.snapshot.now, group.people)
            for platform, walking in enumerate(seen.changing)
            for group in walking
        ]
        self._feeds: list[list[tuple[int, float]]] = [[] for _ in stage.numbers]
        for index, platform in enumerate(stage.platform.tolist()):
            for change in () if stage.steps[index].arrived else system.changes[platform]:
                self._feeds[index].append((len(groups), change.share * system.alighting_share[platform]))
                groups.append((index, change.platform, change.walk_s, 0.0))
        table = np.array(groups).reshape(-1, 4)
        self.feeder, self.platform, self.walk = table[:, :3].astype(int).T
        """For a group that has alighted, `feeder` is NONE and `walk` is when it reaches the platform."""
        self._people = table[:, 3].tolist()
        self.closing = self._closing(reference)
        self._platform_closing = np.full(len(system.changes), -np.inf)
        last = stage.closing_headway > 0
        self._platform_closing[stage.platform[last]] = self.closing[last]
        headway = np.zeros(len(system.changes))
        np.maximum.at(headway, stage.platform, np.maximum(stage.planned_headway, stage.closing_headway))
        self.usual_wait = headway[self.platform] / 2
        self.confidence = self._confidence(reference)
        case, mean_loss = system.case, system.case.disturbances.mean_loss_s
        self.aim = stage.planned - min(case.rules.max_early_s, _AIM_EARLY * mean_loss)
        self.safe_dwell = stage.planned - stage.planned_arrival + _RESERVE_DWELL * mean_loss
        self.reserve_weight = _RESERVE_WEIGHT * mean_loss * case.weights.deviation * (stage.previous != NONE)

    def _closing(self, reference: Timing) -> Array:
        """When the first train beyond the horizon leaves. Without it, the last in the horizon would gain by rushing."""
        stage, calls = self.stage, self.stage.system.calls
        headway = [calls[calls[number].behind].min_headway_s for number in stage.numbers]
        return np.asarray(np.maximum(stage.planned + stage.closing_headway, reference.departure + headway))

    def _confidence(self, reference: Timing) -> Array:
        """How likely a connection is to come about as forecast: neither train is upset by a large part of a headway."""
        stage, given = self.stage, self.stage.system.case.disturbances
        runs: list[int] = []
        for step in stage.steps:
            runs.append(0 if step.arrived else 1 + (0 if step.previous == NONE else runs[step.previous]))
        caught, missed = self._connect(reference)
        exposed = np.array([*runs, 0])
        harm = np.minimum(1, given.max_run_s / np.maximum(1, self.usual_wait))
        risks = _RISKS_PER_RUN * (exposed[self.feeder] + exposed[np.where(caught == NONE, missed, caught)])
        return np.asarray((1 - given.rate * harm) ** risks)

    def ready(self, arrival: Array) -> Array:
        return np.asarray(self.walk + np.where(self.feeder == NONE, 0, arrival[self.feeder]))

    def leaves(self, flows: Flows, departure: Array) -> Array:
        """When each group's train leaves; minus infinity if none is in sight."""
        return np.where(flows.caught == NONE, self._platform_closing[self.platform], departure[flows.caught])

    def _connect(self, timing: Timing) -> tuple[Array, Array]:
        keys = self.stage.platform * _PLATFORM_SPACING + timing.departure
        order = np.argsort(keys)
        position = np.searchsorted(keys[order], self.platform * _PLATFORM_SPACING + self.ready(timing.arrival))
        calls, platforms = np.append(order, NONE), np.append(self.stage.platform[order], NONE)
        first, before = (np.where(platforms[at] == self.platform, calls[at], NONE) for at in (position, position - 1))
        return first, before

    def headways(self, timing: Timing) -> Array:
        return np.where(self.stage.has_ahead, timing.departure - self.stage.ahead_departure(timing.departure), 0)

    def intervals(self, timing: Timing) -> Array:
        """For how long passengers gather: the headway, unless the platform has been counted since the last train."""
        stage = self.stage
        since = np.where(stage.ahead == NONE, stage.counted_at, timing.departure[stage.ahead])
        return np.asarray((timing.departure - since) * stage.gathers)

    def load(self, timing: Timing) -> Flows:
        stage = self.stage
        caught, missed = self._connect(timing)
        joining = [*(stage.arrivals_per_s * self.intervals(timing)).tolist(), 0.0]
        takes, people, load = caught.tolist(), self._people[:], self._on_board[:]
        for group, count in enumerate(people):
            joining[takes[group]] += count

        def alight(index: int) -> None:
            for group, share in self._feeds[index]:
                people[group] = load[index] * share
                joining[takes[group]] += people[group]

        for index in np.flatnonzero(stage.previous == NONE).tolist():
            alight(index)
        found, left, spare = self._left.tolist(), [0.0] * stage.size, [0.0] * stage.size
        ahead, staying, room = stage.ahead.tolist(), self._staying.tolist(), stage.room.tolist()
        for index in np.argsort(timing.departure, kind="stable").tolist():
            if ahead[index] != NONE:
                found[index] = left[ahead[index]]
            wanting = found[index] + joining[index] + load[index] * staying[index]
            leaving = min(wanting, room[index])
            left[index], spare[index] = wanting - leaving, room[index] - leaving
            if (onward := self._next[index]) != NONE:
                load[onward] = leaving
                alight(onward)
        return Flows(np.array(load), np.array(found), np.array(left), np.array(spare), np.array(people), caught, missed)

    def cost(self, timing: Timing, flows: Flows) -> float:
        stage, weights = self.stage, self.stage.system.case.weights
        headway, interval = self.headways(timing), self.intervals(timing)
        closing = np.where(stage.closing_headway > 0, self.closing - timing.departure, 0)
        deviation = (timing.departure - self.aim) ** 2.0
        deviation += (headway - stage.planned_headway) ** 2.0 + (closing - stage.closing_headway) ** 2.0
        waiting = stage.arrivals_per_s / 2 * (interval**2.0 + closing**2.0)
        waiting += flows.found * interval + flows.left * np.maximum(closing, 0)
        wait = self.leaves(flows, timing.departure) - self.ready(timing.arrival)
        wait = self.confidence * np.where(wait >= 0, wait, self.usual_wait) + (1 - self.confidence) * self.usual_wait
        energy = (stage.empty_t + stage.passenger_t * flows.load) * timing.kwh_per_tonne
        energy += self.auxiliary_kwh_per_s(flows) * (timing.arrival - timing.arrival[stage.previous])
        return float(
            weights.deviation * deviation.sum()
            + weights.waiting_per_s * (waiting.sum() + (flows.people * wait).sum())
            + weights.energy * energy.sum()
            + (self.reserve_weight * (timing.departure - timing.arrival - self.safe_dwell) ** 2).sum()
        )

    def auxiliary_kwh_per_s(self, flows: Flows) -> Array:
        stage = self.stage
        return np.where(stage.previous == NONE, 0, stage.auxiliary_kw + stage.passenger_kw * flows.load) / 3600
