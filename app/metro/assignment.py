"""Journeys between stations as flows on platforms, by Spiess and Florian's optimal strategies.

A passenger takes the first train of any line that is worth waiting for, so lines that share a route share its load.
"""

import heapq
import math
from collections.abc import Mapping
from typing import NamedTuple

from app.metro.network import Network

CHANGE_PENALTY_S = 120
"""What passengers will add to a journey to avoid one change, beyond its walk and wait."""


class Link(NamedTuple):
    start: int
    end: int
    seconds: float
    frequency: float
    """Trains per second for a link that boards one; infinite for any other."""


class Strategy(NamedTuple):
    steps: list[tuple[int, int, int, float]]
    """Link, start, end and the share of the start's passengers, in an order in which flows can be pushed on."""
    seconds: list[float]
    """From each node to the destination."""


class Routes:
    """Each platform has three nodes: on board arriving, on board leaving, and changing. Each station has one."""

    def __init__(self, network: Network, frequencies: list[float]) -> None:
        self._network, size = network, len(network.platforms)
        self.entrance = {station: 3 * size + number for number, station in enumerate(network.at_station)}
        self.links: list[Link] = []
        self.boarding: dict[int, int] = {}
        self.riding: dict[int, int] = {}
        self.staying: dict[int, int] = {}
        self.changing: dict[tuple[int, int], int] = {}
        for number, platform in enumerate(network.platforms):
            arriving, leaving = number, size + number
            self._link(arriving, 2 * size + number, CHANGE_PENALTY_S)
            if platform.onward is None or not platform.profiles or not (frequency := frequencies[number]):
                continue
            self.riding[number] = self._link(
                leaving, platform.onward, platform.profiles.run_s[platform.profiles.planned]
            )
            self.staying[number] = self._link(arriving, leaving, platform.dwell_s)
            self.boarding[number] = self._link(self.entrance[platform.station], leaving, 0, frequency)
            for feeder in network.at_station[platform.station]:
                if network.platforms[feeder].line is not platform.line:
                    walk = network.walk_s(feeder, number)
                    self.changing[feeder, number] = self._link(2 * size + feeder, leaving, walk, frequency)
        self._into: list[list[int]] = [[] for _ in range(3 * size + len(self.entrance))]
        for number, link in enumerate(self.links):
            self._into[link.end].append(number)
        self._strategies: dict[str, Strategy] = {}

    def _link(self, start: int, end: int, seconds: float, frequency: float = math.inf) -> int:
        self.links.append(Link(start, end, seconds, frequency))
        return len(self.links) - 1

    def seconds(self, origin: str, destination: str) -> float:
        """Infinite if there is no way."""
        return self._strategy(destination).seconds[self.entrance[origin]]

    def load(self, journeys: Mapping[str, Mapping[str, float]]) -> list[float]:
        """The flow on each link, from journeys by destination and then origin."""
        flows = [0.0] * len(self.links)
        for destination, origins in journeys.items():
            present = [0.0] * len(self._into)
            for origin, people in origins.items():
                present[self.entrance[origin]] = people
            for link, start, end, share in self._strategy(destination).steps:
                if people := present[start] * share:
                    flows[link] += people
                    present[end] += people
        return flows

    def _strategy(self, destination: str) -> Strategy:
        if destination in self._strategies:
            return self._strategies[destination]
        links, into = self.links, self._into
        seconds, frequencies = [math.inf] * len(into), [0.0] * len(into)
        queue: list[tuple[float, int]] = []
        for node in self._network.at_station[destination]:
            seconds[node] = 0
            queue += [(links[link].seconds, link) for link in into[node]]
        heapq.heapify(queue)
        chosen = []
        while queue:
            through, link = heapq.heappop(queue)
            start, _, _, frequency = links[link]
            if through >= seconds[start]:
                continue
            chosen.append(link)
            before = frequencies[start]
            if frequency == math.inf:
                seconds[start] = through
            elif not before:
                seconds[start] = through + 0.5 / frequency
            else:
                seconds[start] = (before * seconds[start] + frequency * through) / (before + frequency)
            frequencies[start] = before + frequency
            for earlier in into[start]:
                heapq.heappush(queue, (seconds[start] + links[earlier].seconds, earlier))
        steps = [
            (link, start, end, 1.0 if frequency == math.inf else frequency / frequencies[start])
            for link in reversed(chosen)
            for start, end, _, frequency in [links[link]]
        ]
        self._strategies[destination] = Strategy(steps, seconds)
        return self._strategies[destination]
