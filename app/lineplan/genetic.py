"""The paper's method: a genetic algorithm chooses the trains, and a particle swarm their stops and so their passengers.

The paper's sizes ask for 375 million evaluations, so they are cut to suit seconds. To make up for that, it starts
from the default method's first service, keeps its best individual, and lets children inherit their trains' stops.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from app.lineplan.loading import loaded_cost
from app.lineplan.problem import Floats, Problem, Route, Service, pattern_of
from app.lineplan.seating import Seated, Seater
from app.railway.budget import Budget

POPULATION, PARTICLES, FLIGHTS = 3, 2, 2
"""In runs of ten seconds these did better than 8, 3, 2 or 20, 4, 4."""
INERTIA, LEARNING = 0.6, 2
MUTATIONS = 0.5
"""Trains that a child gains on average, and as many that it loses."""
IDLE_GENERATIONS = 3_000

Trains = dict[int, Floats]
"""The genes that are set, each a train on a route, with its pull at each station. Above a half, it stops."""


@dataclass(frozen=True)
class _Individual:
    trains: Trains
    cost: float


def evolve(seater: Seater, routes: list[Route], start: Seated, budget: Budget, offer: Callable[[Seated], None]) -> None:
    """The best of each generation is seated by the linear programme, which is never worse than its own loading."""
    breeder = _Breeder(seater.problem, routes, start.service, budget)
    population, idle = [breeder.founder] * POPULATION, 0
    while budget.remaining and idle < IDLE_GENERATIONS:
        elite = population[0]
        children = [breeder.child(population) for _ in range(POPULATION - 1) if budget.remaining]
        population = sorted([elite, *children], key=lambda individual: individual.cost)
        idle = idle + 1 if population[0] is elite else 0
        if not idle:
            offer(seater.seat(breeder.service(population[0].trains), budget))


class _Breeder:
    def __init__(self, problem: Problem, routes: list[Route], start: Service, budget: Budget) -> None:
        self._problem, self._routes, self._budget = problem, routes, budget
        self._chance = np.random.default_rng(budget.seed)
        self._slots = 2 * max(start.values(), default=0) + 2
        self._known: dict[int, float] = {}
        trains: Trains = {}
        for pattern, count in start.items():
            for _ in range(count):
                pull = self._chance.uniform(0, 0.5, len(pattern.route)) + 0.5 * np.isin(pattern.route, pattern.stops)
                trains[self._free_gene(trains, routes.index(pattern.route))] = pull
        self.founder = _Individual(trains, self._cost(trains))

    def _free_gene(self, trains: Trains, route: int) -> int:
        genes = range(route * self._slots, (route + 1) * self._slots)
        return next((gene for gene in genes if gene not in trains), genes[-1])

    def service(self, trains: Trains) -> Service:
        return Counter(
            pattern_of(route, {station for station, at in zip(route, pull.tolist(), strict=True) if at > 0.5})
            for gene, pull in trains.items()
            for route in [self._routes[gene // self._slots]]
        )

    def _cost(self, trains: Trains) -> float:
        problem, service = self._problem, self.service(trains)
        if (key := hash(frozenset(service.items()))) not in self._known:
            self._known[key] = problem.operating(problem.tally(service)) + loaded_cost(problem, service)
        return self._known[key]

    def child(self, population: list[_Individual]) -> _Individual:
        chance = self._chance
        # A roulette on the distance above the best, since the costs themselves differ too little to select by.
        above = np.array([individual.cost for individual in population]) - population[0].cost
        fitness = 1 / (above + np.median(above) / 2 + 1e-9)
        mother, father = (population[at].trains for at in chance.choice(len(population), 2, p=fitness / fitness.sum()))
        first, last = sorted(chance.integers(len(self._routes) * self._slots + 1, size=2))
        trains = {gene: pull for gene, pull in mother.items() if not first <= gene < last}
        trains |= {gene: pull for gene, pull in father.items() if first <= gene < last}
        # Few genes are set, so one rate for all of them would only ever add trains.
        for _ in range(min(len(trains), chance.poisson(MUTATIONS))):
            del trains[int(chance.choice(list(trains)))]
        for route in chance.integers(len(self._routes), size=chance.poisson(MUTATIONS)).tolist():
            trains[self._free_gene(trains, route)] = chance.uniform(0.3, 1, len(self._routes[route]))
        return self._swarm(trains)

    def _swarm(self, trains: Trains) -> _Individual:
        if not trains:
            return _Individual(trains, self._cost(trains))
        chance, cuts = self._chance, np.cumsum([len(pull) for pull in trains.values()])[:-1]

        def at(position: Floats) -> Trains:
            return dict(zip(trains, np.split(position, cuts), strict=True))

        positions = np.tile(np.concatenate(list(trains.values())), (PARTICLES, 1))
        moving = chance.random(positions.shape) < 4 / positions.shape[1]
        velocities = chance.uniform(-1, 1, positions.shape) * moving
        bests, costs = positions.copy(), np.full(PARTICLES, self._cost(trains))
        for _ in range(FLIGHTS if self._budget.remaining else 0):
            own, social = LEARNING * chance.random((2, *positions.shape))
            velocities = INERTIA * velocities + own * (bests - positions) + social * (bests[costs.argmin()] - positions)
            positions = np.clip(positions + velocities, 0, 1)
            for particle, position in enumerate(positions):
                if (cost := self._cost(at(position))) < costs[particle]:
                    bests[particle], costs[particle] = position, cost
        return _Individual(at(bests[costs.argmin()]), float(costs.min()))
