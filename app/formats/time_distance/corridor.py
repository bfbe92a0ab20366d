"""The path through the network that a diagram shows, from its top row to its bottom row."""

import heapq
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from app.railway.case import Case
from app.railway.errors import BadInputError, did_you_mean
from app.railway.incident import Delay, Disruption, TrackClosure
from app.railway.timetable import Train

Link = frozenset[str]
Stretch = list[tuple[int, int]]
"""A part of a train's run that follows the corridor: each call's index, and its row."""


class Corridor:
    """A station may have several rows, as at both ends of a loop; a section is there once at most."""

    def __init__(self, stations: Sequence[str]) -> None:
        self.stations = list(stations)
        self.legs: dict[tuple[str, str], tuple[int, int]] = {}
        """The rows between which a train runs from one station to the next."""
        self.rows: dict[str, list[int]] = {}
        for row, (upper, lower) in enumerate(pairwise(stations)):
            self.legs[upper, lower], self.legs[lower, upper] = (row, row + 1), (row + 1, row)
        for row, station in enumerate(stations):
            self.rows.setdefault(station, []).append(row)

    def stretches(self, train: Train) -> list[Stretch]:
        found: list[Stretch] = []
        for index, (start, end) in enumerate(pairwise(train.calls)):
            if rows := self.legs.get((start.station, end.station)):
                if not found or found[-1][-1] != (index, rows[0]):
                    found.append([(index, rows[0])])
                found[-1].append((index + 1, rows[1]))
        return found

    def includes(self, place: Sequence[str]) -> bool:
        """A place is one station, or the two ends of a section."""
        return (place[0], place[1]) in self.legs if len(place) == 2 else any(name in self.rows for name in place)


def place_of(disruption: Disruption) -> Sequence[str]:
    return [disruption.station] if isinstance(disruption, Delay | TrackClosure) else disruption.section


def choose_corridor(case: Case, via: Sequence[str], troubles: Sequence[Sequence[str]]) -> Corridor:
    """The shortest way by two or more given stations; or else the main line through the one given, or the trouble."""
    if not case.network.sections:
        raise BadInputError("network.sections: there are none, so there is no line to draw")
    graph = _Graph(case)
    for name in via:
        graph.require(name)
    if len(via) > 1:
        return Corridor(graph.way_by(via))
    places = [place for place in (via, *troubles) if place and graph.neighbours.get(place[0])]
    return Corridor(graph.main_line(places))


class _Graph:
    def __init__(self, case: Case) -> None:
        self.sections = case.network.sections_by_ends()
        self.neighbours: dict[str, list[str]] = {station.id: [] for station in case.network.stations}
        for start, end in self.sections:
            self.neighbours[start].append(end)
        self.routes = Counter(tuple(call.station for call in train.calls) for train in case.timetable.trains)

    def require(self, name: str) -> None:
        if name not in self.neighbours:
            raise BadInputError(f"via: unknown station {name}{did_you_mean(name, self.neighbours, cutoff=0.5)}")
        if not self.neighbours[name]:
            raise BadInputError(f"via: no section leads to {name}")

    def way_by(self, via: Sequence[str]) -> list[str]:
        way = [via[0]]
        for goal in via[1:]:
            if goal == way[-1]:
                raise BadInputError(f"via: {goal} is given twice in a row; for a loop, name a station on it between")
            way += self._shortest(way[-1], goal, used={frozenset(ends) for ends in pairwise(way)})
        return way

    def _shortest(self, start: str, goal: str, used: set[Link]) -> list[str]:
        """By running time, which a case always has. The start is left out."""
        came_from: dict[str, str] = {}
        queue = [(0, start, start)]
        while queue and goal not in came_from:
            seconds, here, previous = heapq.heappop(queue)
            if here not in came_from:
                came_from[here] = previous
                for onward in self.neighbours[here]:
                    if frozenset((here, onward)) not in used:
                        run_s = self.sections[here, onward][0].min_run_s.down
                        heapq.heappush(queue, (seconds + run_s + 1, onward, here))
        if goal not in came_from:
            advice = " without going back over a section; give the stations in line order" if used else ""
            raise BadInputError(f"via: no way leads from {start} to {goal}{advice}")
        way = [goal]
        while came_from[way[-1]] != start:
            way.append(came_from[way[-1]])
        return way[::-1]

    def _traffic(self, by: Link | None = None) -> Counter[Link]:
        """Trains on each section; with `by`, only those that also use that one."""
        traffic: Counter[Link] = Counter()
        for route, trains in self.routes.items():
            links = {frozenset(ends) for ends in pairwise(route)}
            if by is None or by in links:
                traffic.update(dict.fromkeys(links, trains))
        return traffic

    def main_line(self, places: Sequence[Sequence[str]]) -> list[str]:
        """Grows from a section at the first place, each way, as the trains on that section go."""
        traffic = self._traffic()
        wanted = set(places[0]) if places else set()
        line = list(max((ends for ends in self.sections if wanted <= set(ends)), key=lambda e: traffic[frozenset(e)]))
        followed = self._traffic(by=frozenset(line))
        troubled = {frozenset(place) for place in places}
        through = {(frozenset((a, c)), b) for r in self.routes for a, b, c in zip(r, r[1:], r[2:], strict=False)}
        visited = set(line)
        for _ in range(2):
            while line[0] != line[-1]:
                previous, here = line[-2:]
                ranks = {
                    onward: (link in troubled, followed[link], traffic[link])
                    for onward in self.neighbours[here]
                    if onward not in visited or (onward == line[0] and len(line) > 2)
                    # At a junction, a branch that no train runs through to is another line.
                    if len(self.neighbours[here]) == 2 or (frozenset((previous, onward)), here) in through
                    for link in [frozenset((here, onward))]
                }
                if not ranks:
                    break
                line.append(max(ranks, key=ranks.__getitem__))
                visited.add(line[-1])
            line.reverse()
        if line[0] == line[-1]:
            # A loop is cut open opposite the trouble, so that the queues on both sides of it are in one piece.
            line = line[len(line) // 2 : -1] + line[: len(line) // 2 + 1]
        downs = sum(self.sections[ends][1] == "down" for ends in pairwise(line))
        return line if 2 * downs >= len(line) - 1 else line[::-1]
