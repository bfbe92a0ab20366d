"""The case in numbers and arrays, for the methods. Costs are the objective times `per_objective`."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from app.lineplan.case import MAX_FLEET, LinePlanCase

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Route = tuple[int, ...]

MOST_CHANGES = 100_000
"""Ways of changing train, over all pairs, that are priced at each step."""


class Pattern(NamedTuple):
    """A route, starting at its lower-numbered end, and the stops on it."""

    route: Route
    stops: Route


Service = dict[Pattern, int]
"""How many trains run to each pattern."""


def one_way(route: Route) -> Route:
    return route if route[0] < route[-1] else route[::-1]


def pattern_of(route: Route, stops: set[int]) -> Pattern:
    route = one_way(route)
    return Pattern(route, (route[0], *(station for station in route[1:-1] if station in stops), route[-1]))


@dataclass(frozen=True, slots=True)
class Shape:
    """What follows from a pattern. A hop joins two consecutive stops, and a ride any two."""

    sections: Ints
    stops: Ints
    stop_positions: Ints
    hop_of: Ints
    """For each section."""
    section_shares: Floats
    """Of the route's length."""
    hop_shares: Floats
    train_cost: float
    boards: Ints
    """For each ride, the number of the stop where it starts; `alights` where it ends."""
    alights: Ints
    legs: Ints
    """For each ride, its two stations as one number."""
    ride_costs: Floats


class Tally(NamedTuple):
    stopping: Floats
    """The trains that stop at each station."""
    running: Floats
    """The trains that run over each section."""
    trains: int
    cost: float


class Problem:
    def __init__(self, case: LinePlanCase) -> None:
        self.case, self.settings, self.weights = case, case.settings, case.weights
        self.names = [station.id for station in case.stations]
        self.number = {name: number for number, name in enumerate(self.names)}
        self.size = len(self.names)
        self.tracks = np.array([station.tracks for station in case.stations], dtype=float)
        self.least_stopping = np.array([station.least_trains for station in case.stations])
        self.turning = [number for number, station in enumerate(case.stations) if station.turns]
        self.km = np.array([section.length_km for section in case.sections])
        self.run_s = np.array([case.run_s(section) for section in case.sections], dtype=float)
        self.least_running = np.array([section.least_trains for section in case.sections])
        self.most_running = np.array([MAX_FLEET if s.most_trains is None else s.most_trains for s in case.sections])
        self.network: nx.Graph[int] = nx.empty_graph(self.size)
        for index, section in enumerate(case.sections):
            ends = self.number[section.from_], self.number[section.to]
            self.network.add_edge(*ends, index=index, km=section.length_km, s=case.run_s(section))
        self.fastest: Floats = nx.floyd_warshall_numpy(self.network, weight="s")

        self.pairs = list(case.pairs().values())
        self.origins = np.array([self.number[pair.from_] for pair in self.pairs], dtype=np.intp)
        self.destinations = np.array([self.number[pair.to] for pair in self.pairs], dtype=np.intp)
        self.demand = np.array([pair.passengers for pair in self.pairs])
        self.pair_legs = self.leg(self.origins, self.destinations)
        self._set_costs()
        self._list_changes()
        self.shape = lru_cache(maxsize=4096)(self._shape)

    def leg(self, here: Ints, there: Ints) -> Ints:
        """No train serves a leg from a station to itself."""
        legs: Ints = np.minimum(here, there) * self.size + np.maximum(here, there)
        return legs

    def _set_costs(self) -> None:
        # The weights are scaled to add up to ten, which keeps the linear programme well conditioned.
        weights, settings = self.weights, self.settings
        scale = 10 / (weights.profit + weights.time + weights.balance + weights.unserved or 1)
        fares = settings.fare_per_km * nx.floyd_warshall_numpy(self.network, weight="km")
        fares, seconds = fares[self.origins, self.destinations], self.fastest[self.origins, self.destinations]
        all_fares, all_seconds = float(fares @ self.demand), float(seconds @ self.demand)
        self.per_objective = scale * (float(self.demand.sum()) or 1)
        self.per_money = self.per_objective * weights.profit / all_fares if all_fares else 0
        self.per_second = self.per_objective * weights.time / all_seconds if all_seconds else 0
        self.left_behind_costs: Floats = scale * weights.unserved + self.per_money * fares + self.per_second * seconds
        self.fastest_cost = self.per_second * all_seconds
        # A change is never free, or with no weight on time passengers would change for nothing.
        self.change_cost = self.per_second * settings.change_s + 1e-6
        self.fault_cost = 20.0 * settings.seats
        """For each train too many or too few: more than a trainload left behind."""

    def _list_changes(self) -> None:
        """For each pair, the stations worth changing at: junctions and ends of lines first, then by the detour."""
        minor = np.array([len(self.network[station]) < 3 for station in range(self.size)])
        minor[self.turning] = False
        most = MOST_CHANGES // max(1, len(self.pairs))
        found = []
        for origin, destination in zip(self.origins, self.destinations, strict=True):
            detour = (self.fastest[origin] + self.fastest[destination]) / self.fastest[origin, destination]
            detour[[origin, destination]] = np.inf
            near = np.flatnonzero(detour <= self.settings.max_detour + 1e-9)
            # The origin stands for "nowhere", so that no pair's list is empty.
            found.append([*near[np.lexsort((detour[near], minor[near]))[:most]], origin])
        self.change_stations = np.array([station for near in found for station in near], dtype=np.intp)
        self.change_pairs = np.repeat(np.arange(len(found)), [len(near) for near in found])
        self.change_starts = np.searchsorted(self.change_pairs, np.arange(len(found)))
        self.first_legs = self.leg(self.origins[self.change_pairs], self.change_stations)
        self.second_legs = self.leg(self.change_stations, self.destinations[self.change_pairs])

    def sections_on(self, route: Route) -> Ints:
        return np.array([self.network[here][there]["index"] for here, there in pairwise(route)], dtype=np.intp)

    def _shape(self, pattern: Pattern) -> Shape:
        sections, stops = self.sections_on(pattern.route), np.array(pattern.stops, dtype=np.intp)
        positions = np.array([pattern.route.index(stop) for stop in pattern.stops], dtype=np.intp)
        hop_km = np.add.reduceat(self.km[sections], positions[:-1])
        clock = np.append(0, np.cumsum(np.add.reduceat(self.run_s[sections], positions[:-1]) + self.settings.stop_s))
        boards, alights = _rides(len(stops))
        money = self.settings.cost_per_train_km * hop_km.sum() + self.settings.cost_per_stop * len(stops)
        return Shape(
            sections=sections,
            stops=stops,
            stop_positions=positions,
            hop_of=np.repeat(np.arange(len(hop_km)), np.diff(positions)),
            section_shares=self.km[sections] / hop_km.sum(),
            hop_shares=hop_km / hop_km.sum(),
            train_cost=float(self.per_money * money),
            boards=boards,
            alights=alights,
            legs=self.leg(stops[boards], stops[alights]),
            ride_costs=self.per_second * (clock[alights] - clock[boards] - self.settings.stop_s),
        )

    def tally(self, service: Service) -> Tally:
        return self.tally_after(Tally(np.zeros(self.size), np.zeros(len(self.km)), 0, 0), service, service)

    def tally_after(self, before: Tally, changes: Service, service: Service) -> Tally:
        """The changes, which may take trains away, have led to the service."""
        stopping, running, cost = before.stopping.copy(), before.running.copy(), before.cost
        for pattern, trains in changes.items():
            shape = self.shape(pattern)
            stopping[shape.stops] += trains
            running[shape.sections] += trains
            lines = (pattern in service) - (service.get(pattern, 0) > trains)
            cost += trains * shape.train_cost + lines * self.per_money * self.settings.cost_per_line
        return Tally(stopping, running, before.trains + sum(changes.values()), cost)

    def faults(self, tally: Tally) -> float:
        """By how many trains the limits are missed."""
        return float(
            max(0, tally.trains - self.settings.fleet)
            + np.maximum(0, self.least_stopping - tally.stopping).sum()
            + np.maximum(0, np.maximum(self.least_running - tally.running, tally.running - self.most_running)).sum()
        )

    def operating(self, tally: Tally) -> float:
        """The cost that does not depend on who rides."""
        imbalance = self.per_objective * self.weights.balance * self._imbalance(tally.stopping)
        return tally.cost + imbalance + self.fault_cost * self.faults(tally) - self.fastest_cost

    def _imbalance(self, stopping: Floats) -> float:
        loads = stopping / self.tracks * (self.tracks.sum() / max(1, stopping.sum()))
        away = loads - loads.sum() / self.size
        spread = float(away @ away / (self.size - 1)) ** 0.5
        if self.weights.balance_figure == "paper" and spread > 1e-12:
            return float(spread / np.ptp(loads))
        return float(spread)


@lru_cache(maxsize=512)
def _rides(stops: int) -> tuple[Ints, Ints]:
    boards, alights = np.triu_indices(stops, 1)
    return boards, alights
