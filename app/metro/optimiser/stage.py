"""The calls that one stage decides, as arrays. Times are in seconds from now."""

from bisect import bisect_right
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.metro.profiles import Profiles
from app.metro.snapshot import Snapshot
from app.metro.system import System
from app.metro.timetable import NONE

Array = NDArray[Any]
LONG_AGO = -1_000_000


@dataclass(frozen=True, slots=True)
class Step:
    """What a pass over the calls needs of one. Indices are the stage's own."""

    previous: int
    """NONE unless the run to this call is still to be decided."""
    profiles: Profiles | None
    """Of that run."""
    due: int
    """Otherwise, when the train gets there."""
    arrived: bool
    ahead: int
    ahead_left: int
    """Where the train ahead has left already."""
    clearance_s: int
    min_headway_s: int
    min_dwell_s: int
    max_dwell_s: int
    not_before: int


class Stage:
    """Sorted by line and then by planned departure, so each line is one slice and a call follows those it needs."""

    def __init__(self, system: System, snapshot: Snapshot) -> None:
        self.system, self.snapshot = system, snapshot
        self.numbers = _in_horizon(system, snapshot)
        self.index = {number: index for index, number in enumerate(self.numbers)}
        self.steps: list[Step] = []
        for number in self.numbers:
            self.steps.append(self._step(number))
        calls, now = [system.calls[number] for number in self.numbers], snapshot.now
        platforms = [system.network.platforms[call.platform] for call in calls]
        self.size = len(calls)
        self.platform = np.array([call.platform for call in calls], dtype=int)
        self.line = np.array([platform.line_number for platform in platforms], dtype=int)
        self.planned_arrival = np.array([call.arrival - now for call in calls], dtype=int)
        self.planned = np.array([call.departure - now for call in calls], dtype=int)
        self.planned_headway = np.array(
            [0 if call.ahead == NONE else call.departure - system.calls[call.ahead].departure for call in calls]
        )
        beyond = [call.behind != NONE and call.behind not in self.index for call in calls]
        self.closing_headway = (
            np.array([system.calls[call.behind].departure - call.departure for call in calls]) * beyond
        )
        """For a platform's last call in the horizon, the planned interval to the train after it."""
        self.has_ahead = self.planned_headway > 0
        counted = [snapshot.passengers.counted_at[call.platform] for call in calls]
        self.counted_at = np.array([(time or 0) - now for time in counted], dtype=int)
        self.gathers = self.has_ahead | np.array([time is not None for time in counted], dtype=bool)
        """False for the first train of the day, which nobody has been waiting for."""
        self.arrivals_per_s = np.array(system.arrivals_per_s)[self.platform]
        self.room = np.array([0 if c.next == NONE else p.line.capacity for c, p in zip(calls, platforms, strict=True)])
        self.empty_t = np.array([platform.train.mass_kg / 1000 for platform in platforms])
        self.passenger_t = np.array([platform.train.passenger_kg / 1000 for platform in platforms])
        self.auxiliary_kw = np.array([platform.train.auxiliary_kw for platform in platforms])
        self.passenger_kw = np.array([platform.train.auxiliary_w_per_passenger / 1000 for platform in platforms])
        self.previous, self.ahead, self.ahead_left = map(self.column, ("previous", "ahead", "ahead_left"))
        self.min_dwell, self.max_dwell = self.column("min_dwell_s"), self.column("max_dwell_s")
        self.min_headway, self.clearance = self.column("min_headway_s"), self.column("clearance_s")
        self.due, self.not_before = self.column("due"), self.column("not_before")
        self.arrived = self.column("arrived").astype(bool)
        self.profile_count = np.array([len(step.profiles.run_s) if step.profiles else 0 for step in self.steps])
        self.fastest = np.array([step.profiles.run_s[0] if step.profiles else 0 for step in self.steps])
        self.slowest = np.array([step.profiles.run_s[-1] if step.profiles else 0 for step in self.steps])

    def column(self, name: str) -> Array:
        return np.array([getattr(step, name) for step in self.steps], dtype=int)

    def ahead_departure(self, departure: Array) -> Array:
        return np.where(self.ahead == NONE, self.ahead_left, departure[self.ahead])

    def _step(self, number: int) -> Step:
        calls, seen, now = self.system.calls, self.snapshot, self.snapshot.now
        call, arrival, lost = calls[number], seen.arrival[number], seen.lost_s.get(number, 0)
        previous, profiles, due = self.index.get(call.previous, NONE), None, 0
        if previous != NONE:
            profiles = calls[call.previous].profiles
            assert profiles
            unhurried = self.steps[previous].not_before + profiles.run_s[-1]
        elif arrival is not None:
            unhurried = due = arrival - now
        elif call.previous == NONE:
            unhurried = due = max(0, call.arrival - now)
        else:
            under_way = calls[call.previous].profiles
            assert under_way
            run = under_way.run_s[seen.profile[call.previous]]
            unhurried = due = max(0, (seen.departure[call.previous] or 0) + run + lost - now)
        # A train that is already earlier than allowed is held as long as the dwell limit lets it be.
        not_before = min(call.departure - self.system.case.rules.max_early_s - now, unhurried + call.max_dwell_s)
        left = None if call.ahead == NONE else seen.departure[call.ahead]
        return Step(
            previous,
            profiles,
            due,
            arrival is not None,
            self.index.get(call.ahead, NONE),
            LONG_AGO if left is None else left - now,
            call.clearance_s,
            call.min_headway_s,
            call.min_dwell_s,
            call.max_dwell_s,
            max(not_before, 0 if arrival is None else lost),
        )


def _in_horizon(system: System, snapshot: Snapshot) -> list[int]:
    """Also the far end of every run that may begin in this stage, however long it is."""
    case, calls, chosen = system.case, system.calls, set()
    may_begin = snapshot.now + case.control.stage_s + case.rules.max_early_s
    horizon = max(snapshot.now + case.control.horizon_s, may_begin + _longest_dwell(system))
    wanted = []
    for number in range(bisect_right(calls, horizon, key=lambda call: call.departure)):
        if snapshot.departure[number] is None:
            wanted += [number, calls[number].next] if calls[number].arrival <= may_begin else [number]
    while wanted:
        number = wanted.pop()
        if number != NONE and number not in chosen and snapshot.departure[number] is None:
            chosen.add(number)
            wanted += [calls[number].previous, calls[number].ahead]
    return sorted(chosen, key=lambda number: (system.platform_of(number).line_number, number))


def _longest_dwell(system: System) -> int:
    return max(platform.dwell_s for platform in system.network.platforms)
