"""From wished-for times to times that trains can keep: whole seconds, real profiles, headways."""

from dataclasses import dataclass

import numpy as np

from app.metro.optimiser.stage import Array, Stage
from app.metro.timetable import NONE


@dataclass(frozen=True)
class Timing:
    arrival: Array
    departure: Array
    profile: Array
    """Of the run to each call, as are the next two; 0 where that is not for the stage to decide."""
    run_s: Array
    kwh_per_tonne: Array


def realise(stage: Stage, arrive_by: Array, leave_at: Array, *, hold_freely: bool = False) -> Timing:
    """Each run takes the slowest profile that arrives in time, or a slower one if no dwell could last long enough."""
    arrivals: list[int] = []
    departures: list[int] = []
    runs: list[tuple[int, int, float]] = []
    for step, latest, wanted in zip(
        stage.steps, arrive_by.tolist(), np.rint(leave_at).astype(int).tolist(), strict=True
    ):
        ahead_left = step.ahead_left if step.ahead == NONE else departures[step.ahead]
        wanted = max(wanted, step.not_before)
        if profiles := step.profiles:
            left, seconds = departures[step.previous], profiles.run_s
            profile = profiles.slowest_within(max(latest, ahead_left + step.clearance_s) - left)
            while (
                not hold_freely and profile < len(seconds) - 1 and left + seconds[profile] + step.max_dwell_s < wanted
            ):
                profile += 1
            arrival = left + seconds[profile]
            runs.append((profile, seconds[profile], profiles.kwh_per_tonne[profile]))
        else:
            arrival = step.due
            runs.append((0, 0, 0))
        if not step.arrived:
            arrival = max(arrival, ahead_left + step.clearance_s)
        ready = min(max(wanted, arrival + step.min_dwell_s), arrival + step.max_dwell_s)
        arrivals.append(arrival)
        departures.append(max(ready, step.not_before, ahead_left + step.min_headway_s))
    table = np.array(runs).reshape(-1, 3)
    return Timing(np.array(arrivals), np.array(departures), table[:, 0].astype(int), table[:, 1], table[:, 2])


def recovering(stage: Stage) -> Timing:
    """Every train makes for its timetable."""
    return realise(stage, stage.planned_arrival, stage.planned)


def extremes(stage: Stage) -> tuple[Timing, Timing]:
    """No dwells and profiles bring any event before the first of these or after the second."""
    never = np.full(stage.size, 10**7)
    return realise(stage, -never, -never, hold_freely=True), realise(stage, never, never)
