"""The speed profiles among which a train chooses on each section."""

import math
from dataclasses import dataclass

import numpy as np

from app.metro.lines import MetroLine, MetroSection, RollingStock
from app.metro.physics import Tradeoff, Way, tradeoffs
from app.railway.errors import BadInputError
from app.railway.fields import Direction

DIRECTIONS: tuple[Direction, Direction] = ("down", "up")
PLANNED_OVER_FASTEST = 1.08
_SLOWER_THAN_PLANNED = (1.05, 1.1)
_LONGEST_RUN_S = 3600


@dataclass(frozen=True)
class Profiles:
    """Fastest first."""

    run_s: tuple[int, ...]
    kwh_per_tonne: tuple[float, ...]
    planned: int

    def slowest_within(self, seconds: float) -> int:
        """The fastest, if none is fast enough."""
        index = len(self.run_s) - 1
        while index and self.run_s[index] > seconds:
            index -= 1
        return index


def line_profiles(line: MetroLine, train: RollingStock) -> dict[tuple[str, str], Profiles]:
    """By the stations from and to. Raises BadInputError for a run that the train cannot make."""
    given = {(section.from_, section.to): section for section in line.sections}
    ways = {
        (start, end): _way(metres, line.top_speed_kmh, given.get((start, end)), given.get((end, start)))
        for direction in DIRECTIONS
        for start, end, metres in line.hops(direction)
    }
    distinct = list(dict.fromkeys(ways.values()))
    curves = dict(zip(distinct, tradeoffs(line.train or train, line.capacity, distinct), strict=True))
    found, problems = {}, []
    for (start, end), way in ways.items():
        try:
            found[start, end] = _candidates(curves[way], given.get((start, end)))
        except ValueError as error:
            problems.append(f"line {line.id}, section {start} to {end}: {error}")
    if problems:
        raise BadInputError(problems)
    return found


def _way(metres: float, top_speed: float, own: MetroSection | None, opposite: MetroSection | None) -> Way:
    limits = [(limit.from_m, limit.kmh) for limit in own.speed_limits] if own else []
    gradients = [(slope.from_m, slope.permille) for slope in own.gradients] if own else []
    if opposite:
        limits = limits or _mirrored([(one.from_m, one.kmh) for one in opposite.speed_limits], metres, top_speed)
        gradients = gradients or _mirrored([(one.from_m, -one.permille) for one in opposite.gradients], metres, 0)
    return Way(metres, top_speed, tuple(limits), tuple(gradients))


def _mirrored(steps: list[tuple[float, float]], metres: float, before_first: float) -> list[tuple[float, float]]:
    if steps and steps[0][0] > 0:
        steps = [(0, before_first), *steps]
    ends = [start for start, _ in steps[1:]] + [metres]
    return [(metres - end, value) for (_, value), end in zip(steps, ends, strict=False)][::-1]


def _candidates(curve: Tradeoff, section: MetroSection | None) -> Profiles:
    if not len(curve.seconds) or curve.seconds[0] > _LONGEST_RUN_S:
        raise ValueError("a full train stalls, cannot stop or needs over an hour; check its forces and the gradients")
    fastest = math.ceil(curve.seconds[0])
    planned = section.run_s if section else None
    table = sorted((one.run_s, one.kwh_per_tonne) for one in section.profiles) if section else []
    for what, seconds in (("the profile", table[0][0] if table else None), ("the planned run", planned)):
        # The steps of the calculation cost up to about 1%, which must not turn a true figure away.
        if seconds and seconds < math.floor(0.99 * curve.seconds[0]):
            raise ValueError(f"{what} of {seconds} s is faster than the train, which needs {fastest} s when full")
    if table:
        times, energies = zip(*table, strict=True)
        if planned and planned not in times:
            raise ValueError(f"no profile takes the planned {planned} s")
        return Profiles(times, energies, times.index(planned) if planned else len(times) // 2)
    if planned:
        # A timetable much slower than the physics tells of limits that the case does not list.
        fastest = min(planned, max(fastest, round(planned / PLANNED_OVER_FASTEST)))
    planned = planned or round(fastest * PLANNED_OVER_FASTEST)
    slower = (round(planned * factor) for factor in _SLOWER_THAN_PLANNED)
    runs = sorted({fastest, (fastest + planned) // 2, planned, *slower})
    drawn = np.interp(runs, curve.seconds, curve.kwh_per_tonne)
    return Profiles(tuple(runs), tuple(drawn.tolist()), runs.index(planned))
