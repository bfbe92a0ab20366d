"""A quick estimate of what a service costs its passengers, without seating them.

Each pair takes its cheapest journey as if seats had no limit, but pays a toll wherever they are scarce. With the
seating programme's dual prices as tolls this is its Lagrangian bound: exact for the service that they came from, and
too low rather than too high for its neighbours.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from app.lineplan.problem import Floats, Ints, Pattern, Problem, Service


@dataclass(frozen=True, slots=True)
class Toll:
    """By section, so that a pattern can take it over from the one that it was made from."""

    per_passenger: Floats
    per_train: Floats
    """What one more train's seats would be worth."""


class Journeys:
    """The cheapest way for each pair to travel."""

    def __init__(self, problem: Problem, legs: list[Ints], costs: list[Floats]) -> None:
        self._problem = problem
        by_leg = np.full(problem.size**2, np.inf)
        if legs:
            np.minimum.at(by_leg, np.concatenate(legs), np.concatenate(costs))
        self._by_change = by_leg[problem.first_legs] + by_leg[problem.second_legs]
        self._changing = np.minimum.reduceat(self._by_change, problem.change_starts)
        self._otherwise = np.minimum(by_leg[problem.pair_legs], problem.left_behind_costs)
        self.costs: Floats = np.minimum(self._otherwise, self._changing + problem.change_cost)

    def changes(self) -> Ints:
        """The best change of each pair that does best to change, as an index into the problem's list."""
        pairs = self._problem.change_pairs
        best = np.flatnonzero(self._by_change == np.where(self.costs < self._otherwise, self._changing, np.nan)[pairs])
        return best[np.diff(pairs[best], prepend=-1) > 0]


class Tariff:
    def __init__(self, problem: Problem, tolls: Mapping[Pattern, Toll | None]) -> None:
        self._problem, self.tolls = problem, tolls
        self._priced = {pattern: self._price(pattern, toll) for pattern, toll in tolls.items()}

    def _price(self, pattern: Pattern, toll: Toll | None) -> tuple[Ints, Floats, float]:
        shape = self._problem.shape(pattern)
        if toll is None:
            return shape.legs, shape.ride_costs, 0
        paid = np.append(0, np.cumsum(toll.per_passenger[shape.sections]))[shape.stop_positions]
        costs = shape.ride_costs + paid[shape.alights] - paid[shape.boards]
        return shape.legs, costs, float(toll.per_train[shape.sections].sum())

    def train_worth(self, pattern: Pattern) -> float:
        return self._priced[pattern][2]

    def estimate(self, service: Service, parents: Mapping[Pattern, Pattern]) -> tuple[float, Journeys]:
        priced = [
            self._priced.get(pattern) or self._price(pattern, self.tolls.get(parents.get(pattern, pattern)))
            for pattern in service
        ]
        journeys = Journeys(self._problem, [found[0] for found in priced], [found[1] for found in priced])
        refund = sum(trains * found[2] for trains, found in zip(service.values(), priced, strict=True))
        return float((journeys.costs * self._problem.demand).sum()) - refund, journeys
