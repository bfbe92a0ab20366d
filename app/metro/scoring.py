"""The figures of a simulated run, worked out from its log alone."""

import math
from collections.abc import Sequence

from app.metro.result import Figures
from app.metro.simulator import Log
from app.metro.system import System
from app.metro.timetable import NONE


def score(system: System, log: Log, numbers: Sequence[int]) -> Figures:
    """Over these calls and the runs that lead to them, so that every strategy is charged for the same work."""
    squares = off_time = off_headway = waited = joined = left_behind = traction = auxiliary = fullest = 0.0
    latest = 0
    for number in numbers:
        call, platform, boarding = system.calls[number], system.platform_of(number), log.boarding[number]
        late = (log.departure[number] or 0) - call.departure
        uneven = (
            0 if call.ahead == NONE else late - (log.departure[call.ahead] or 0) + system.calls[call.ahead].departure
        )
        squares += late**2 + uneven**2
        off_time, off_headway, latest = off_time + abs(late), off_headway + abs(uneven), max(latest, late)
        waited, joined = waited + boarding.waited_s, joined + boarding.joined
        left_behind, fullest = left_behind + boarding.left_behind, max(fullest, boarding.load / platform.line.capacity)
        if call.previous in log.boarding:
            train, load, profiles = (
                platform.train,
                log.boarding[call.previous].load,
                system.calls[call.previous].profiles,
            )
            assert profiles
            tonnes = (train.mass_kg + load * train.passenger_kg) / 1000
            traction += tonnes * profiles.kwh_per_tonne[log.profile[call.previous]]
            hours = ((log.arrival[number] or 0) - (log.arrival[call.previous] or 0)) / 3600
            auxiliary += (train.auxiliary_kw + load * train.auxiliary_w_per_passenger / 1000) * hours
    weights, count = system.case.weights, max(1, len(numbers))
    return Figures(
        cost=round(
            weights.deviation * squares + weights.waiting_per_s * waited + weights.energy * (traction + auxiliary), 2
        ),
        deviation_s=round(math.sqrt(squares / count), 3),
        timetable_deviation_s=round(off_time / count, 3),
        headway_deviation_s=round(off_headway / count, 3),
        max_delay_s=latest,
        waiting_s=round(waited / joined, 3) if joined else 0,
        passengers=round(joined, 1),
        left_behind=round(left_behind, 1),
        max_load_factor=round(fullest, 3),
        energy_kwh=round(traction + auxiliary, 3),
        auxiliary_kwh=round(auxiliary, 3),
    )
