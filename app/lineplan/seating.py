"""Who rides which train of a given service, and what the service then costs."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from app.lineplan.problem import Floats, Ints, Pattern, Problem, Service, Tally
from app.lineplan.programme import Journey, OutOfTimeError, Programme
from app.lineplan.tolls import Journeys, Tariff
from app.railway.budget import Budget

MOST_SEATING_S = 120
"""Without one seating there is nothing to show, so the first may take this long whatever the time limit."""
MANY_PAIRS = 700
"""From here on a new programme solves faster than the last one changed, and is not taken to the last digit."""


@dataclass(frozen=True)
class Seated:
    service: Service
    tally: Tally
    cost: float
    """With penalties, unless it is `valid`."""
    valid: bool
    shortfalls: list[Pattern]
    """The lines below the least load factor."""
    taken: list[Journey]
    riding: Floats
    """The passengers on each section."""
    tariff: Tariff
    cheapest: Journeys
    gap: float
    """The most that other places to change could save."""

    def changes(self, cheapest: Journeys) -> Ints:
        """Those that are in use, and those that look best."""
        used = [journey.change for journey in self.taken if journey.change is not None]
        return np.union1d(np.array(used, dtype=np.intp), cheapest.changes())


class Seater:
    def __init__(self, problem: Problem) -> None:
        self.problem, self._large = problem, len(problem.pairs) > MANY_PAIRS
        self._programme: Programme | None = None

    def seat(self, service: Service, budget: Budget) -> Seated:
        """The best seating, or the best in the time."""
        changes = Tariff(self.problem, {}).estimate(service, {})[1].changes()
        return self._improve(self._read(service, *self._solve(service, changes, MOST_SEATING_S)), budget)

    def seat_below(self, limit: float, service: Service, changes: Ints, budget: Budget) -> Seated | None:
        """None unless, with the places to change that it knows and is given, passengers cost less than the limit."""
        try:
            programme, cost = self._solve(service, changes, budget.remaining)
        except OutOfTimeError:
            return None
        return self._improve(self._read(service, programme, cost), budget) if cost < limit else None

    def _solve(self, service: Service, changes: Ints, seconds: float) -> tuple[Programme, float]:
        programme, self._programme = self._programme, None
        if programme is None or self._large or not programme.has_room_for(service):
            programme = Programme(self.problem, service)
        cost = programme.solve(service, changes, seconds)
        self._programme = programme
        return programme, cost

    def _improve(self, seated: Seated, budget: Budget) -> Seated:
        """Lets in further places to change until the tolls show that none would help."""
        enough = self.problem.per_objective * (2e-3 if self._large else 1e-7)
        tried = np.array([], dtype=np.intp)
        with suppress(OutOfTimeError):
            while seated.gap > enough and budget.remaining:
                if len(changes := np.union1d(tried, seated.changes(seated.cheapest))) == len(tried):
                    break
                before, tried = seated.cost, changes
                seated = self._read(seated.service, *self._solve(seated.service, tried, budget.remaining))
                if self._large and before - seated.cost < enough:
                    break
        return seated

    def _read(self, service: Service, programme: Programme, cost: float) -> Seated:
        problem, tally = self.problem, self.problem.tally(service)
        tariff = Tariff(problem, {pattern: programme.toll(pattern) for pattern in service})
        bound, cheapest = tariff.estimate(service, {})
        shortfalls = [pattern for pattern in service if programme.shortfall(pattern) > 1e-6]
        return Seated(
            service=service,
            tally=tally,
            cost=cost + problem.operating(tally),
            valid=not problem.faults(tally) and not shortfalls,
            shortfalls=shortfalls,
            taken=list(programme.journeys()),
            riding=programme.riding(),
            tariff=tariff,
            cheapest=cheapest,
            gap=cost - bound,
        )
