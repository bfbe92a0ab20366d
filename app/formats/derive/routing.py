"""The graph of sections. A hop is a section unless it only skips stations that other trains call at."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from itertools import pairwise
from statistics import median

from app.formats.derive.hops import Hop, crow_flies_km, observe_hops
from app.formats.draft import Draft, DraftCall, Pair, require_within_limits, unordered
from app.formats.plain_text import counted
from app.formats.report import Notes

# How much longer than a hop a way through other stations may be and still be the same railway: (in time, in distance).
# More is allowed where one train runs all of that way, and most where there is nothing but time to go by.
_RUN_BY_ONE_TRAIN = 1.8, 1.6
_RUN_BY_ONE_TRAIN_NO_DISTANCES = 2.5, math.inf
_PIECED_TOGETHER = 1.4, 1.25
_MOST_STOP_LOSS_S = 300
_TIME_RESOLUTION_S = 60

Path = tuple[str, ...]
Graph = dict[str, list[str]]


def route_trains(draft: Draft, notes: Notes) -> bool:
    """Gives every train a call at each station on its way. Returns whether that took any new section."""
    patterns = list(dict.fromkeys(tuple(call.station for call in train.calls) for train in draft.trains))
    if all(unordered(*ends) in draft.sections for pattern in patterns for ends in pairwise(pattern)):
        return False
    router = _Router(draft, patterns)
    skipping: Counter[Pair] = Counter()
    total = 0
    for train in draft.trains:
        calls = [train.calls[0]]
        for start, end in pairwise(train.calls):
            if between := router.path(start.station, end.station)[1:-1]:
                skipping[unordered(start.station, end.station)] += 1
                calls += map(DraftCall, between)
            calls.append(end)
        train.calls = calls
        require_within_limits(0, total := total + len(calls), advice=", with the stations that trains run through")
    for ends, runs in skipping.items():
        through = ", ".join(router.path(*ends)[1:-1])
        notes.assumed("route", f"{'–'.join(ends)} without a stop runs through {through} ({counted(runs, 'run')})")
    given = len(draft.sections)
    _add_sections(draft)
    if new := len(draft.sections) - given:
        notes.assumed("sections", f"{counted(new, 'section')} between stations that trains call at one after the other")
    return bool(new)


def _add_sections(draft: Draft) -> None:
    """Down is the way of rising kilometres, or else chosen so that through trains keep their direction."""
    patterns = list(dict.fromkeys(tuple(call.station for call in train.calls) for train in draft.trains))
    users: dict[Pair, list[int]] = defaultdict(list)
    for number, pattern in enumerate(patterns):
        for ends in pairwise(pattern):
            users[unordered(*ends)].append(number)
    queued = {number for ends in draft.sections for number in users.get(ends, ())}
    queue = sorted(queued, reverse=True)
    unconnected = iter(range(len(patterns)))
    while queue or len(queued) < len(patterns):
        if not queue:
            queue.append(next(number for number in unconnected if number not in queued))
            queued.add(queue[0])
        runs = list(pairwise(patterns[queue.pop()]))
        known = (draft.sections[unordered(*run)].from_ == run[0] for run in runs if unordered(*run) in draft.sections)
        down = next(known, True)
        for start, end in runs:
            if (ends := unordered(start, end)) not in draft.sections:
                start_km, end_km = draft.stations[start].km, draft.stations[end].km
                if start_km is not None and end_km is not None and start_km != end_km:
                    down = start_km < end_km
                draft.section(*((start, end) if down else (end, start)))
                queue += [number for number in users[ends] if number not in queued]
                queued.update(users[ends])
            down = draft.sections[ends].from_ == start


def _graph(edges: Iterable[Pair]) -> Graph:
    graph: Graph = defaultdict(list)
    for one, other in edges:
        graph[one].append(other)
        graph[other].append(one)
    return graph


def _shortest(graph: Graph, ends: Pair, step: Callable[[str | None, str, str], float], most: float) -> Path | None:
    """`step` prices going on from a station, given the one before it."""
    came_from: dict[str, str | None] = {}
    frontier: list[tuple[float, str, str]] = [(0, ends[0], "")]
    while frontier:
        cost, station, before = heapq.heappop(frontier)
        if station in came_from:
            continue
        came_from[station] = before or None
        if station == ends[1]:
            path = [station]
            while earlier := came_from[path[-1]]:
                path.append(earlier)
            return tuple(reversed(path))
        for onward in graph.get(station, ()):
            if onward not in came_from and (total := cost + step(before or None, station, onward)) < most:
                heapq.heappush(frontier, (total, onward, station))
    return None


class _Router:
    def __init__(self, draft: Draft, patterns: list[Path]) -> None:
        self._draft, self._patterns = draft, patterns
        self._hops: dict[Pair, Hop] = observe_hops(draft)
        self._graph = _graph(self._hops)
        self._stop_loss_s = min(_MOST_STOP_LOSS_S, median(hop.time_s for hop in self._hops.values()) / 4)
        self._paths: dict[Pair, Path] = {ends: ends for ends in draft.sections}
        self._beyond: dict[Pair, set[str]] = defaultdict(set)
        """For a station and one neighbour, the neighbours on its other side."""
        self._callers: dict[Pair, list[frozenset[str]]] = defaultdict(list)
        """For a hop, the stations of each train that makes it."""
        for pattern in patterns:
            stations = frozenset(pattern)
            for ends in pairwise(pattern):
                self._callers[unordered(*ends)].append(stations)
            for before, station, after in zip(pattern, pattern[1:], pattern[2:], strict=False):
                self._beyond[station, before].add(after)
                self._beyond[station, after].add(before)
        self._follow_given_sections()
        self._detours = self._ways_run_by_one_train()
        for ends in self._hops:
            if ends not in self._paths and ends not in self._detours and (way := self._way_pieced_together(ends)):
                self._detours[ends] = way
        for ends in sorted(self._hops, key=lambda ends: -self._hops[ends].time_s):
            self._resolve(ends)

    def path(self, start: str, end: str) -> Path:
        return self._paths[start, end] if start < end else self._paths[end, start][::-1]

    def _follow_given_sections(self) -> None:
        sections, graph = self._draft.sections, _graph(self._draft.sections)

        def length(_: str | None, one: str, other: str) -> float:
            return sections[unordered(one, other)].length_km or 1

        for ends in self._hops:
            if ends not in sections and ends[1] in graph and (path := _shortest(graph, ends, length, math.inf)):
                self._paths[ends] = path

    def _km(self, one: str, other: str) -> float | None:
        stations = self._draft.stations
        straight = crow_flies_km(stations[one].position, stations[other].position)
        return self._hops[unordered(one, other)].km if straight is None else straight

    def _time_s(self, way: Path) -> float:
        """What a train that does not stop would take."""
        times = [self._hops[unordered(*ends)].time_s for ends in pairwise(way)]
        return times[0] + sum(max(time - self._stop_loss_s, time / 2) for time in times[1:])

    def _doubles_back(self, way: Path) -> bool:
        """A station that a train calls at before or after a hop does not lie inside it; a circle line shows why."""
        callers, between = self._callers[unordered(way[0], way[-1])], way[1:-1]
        return len(set(way)) < len(way) or not all(stations.isdisjoint(between) for stations in callers)

    def _is_same_railway(self, way: Path, by_one_train: bool) -> bool:
        if self._doubles_back(way):
            return False
        direct_km, lengths = self._km(way[0], way[-1]), [self._km(*ends) for ends in pairwise(way)]
        measured = bool(direct_km) and None not in lengths
        in_time, in_distance = _PIECED_TOGETHER
        if by_one_train:
            in_time, in_distance = _RUN_BY_ONE_TRAIN if measured else _RUN_BY_ONE_TRAIN_NO_DISTANCES
        if direct_km and measured and sum(length or 0 for length in lengths) > in_distance * direct_km:
            return False
        return self._time_s(way) <= in_time * max(self._hops[unordered(way[0], way[-1])].time_s, _TIME_RESOLUTION_S)

    def _ways_run_by_one_train(self) -> dict[Pair, Path]:
        ways: dict[Pair, set[Path]] = defaultdict(set)
        for pattern in self._patterns:
            last_seen: dict[str, int] = {}
            for index, station in enumerate(pattern):
                for other in self._graph[station]:
                    if last_seen.get(other, index) < index - 1 and unordered(other, station) not in self._paths:
                        way = pattern[last_seen[other] : index + 1]
                        ways[unordered(other, station)].add(way if other < station else way[::-1])
                last_seen[station] = index
        likely = {ends: [way for way in found if self._is_same_railway(way, True)] for ends, found in ways.items()}
        return {ends: min(found, key=lambda way: (self._time_s(way), way)) for ends, found in likely.items() if found}

    def _way_pieced_together(self, ends: Pair) -> Path | None:
        """Out of shorter hops, with no reversal on the way."""
        direct_s = self._hops[ends].time_s

        def step(before: str | None, station: str, onward: str) -> float:
            time_s = self._hops[unordered(station, onward)].time_s
            if time_s >= direct_s or (before and self._reverses(before, station, onward)):
                return math.inf
            return max(time_s - self._stop_loss_s, time_s / 2)

        way = _shortest(self._graph, ends, step, _PIECED_TOGETHER[0] * direct_s)
        return way if way and self._is_same_railway(way, False) else None

    def _reverses(self, before: str, station: str, onward: str) -> bool:
        ahead = self._beyond.get((station, before), set())
        if onward in ahead:
            return False
        if not ahead.isdisjoint(self._beyond.get((station, onward), ())):
            return True
        here, one, other = (self._draft.stations[name].position for name in (station, before, onward))
        back, on, across = crow_flies_km(one, here), crow_flies_km(here, other), crow_flies_km(one, other)
        return back is not None and on is not None and across is not None and across**2 < back**2 + on**2

    def _resolve(self, start: Pair) -> None:
        """Expands a hop down to sections. A hop whose way would lead back through itself is a section."""
        stack, opened = [start], set()
        while stack:
            ends = stack[-1]
            way = None if ends in self._paths else self._detours.get(ends)
            waiting = [part for run in pairwise(way or ()) if (part := unordered(*run)) not in self._paths]
            if waiting and ends not in opened:
                opened.add(ends)
                if opened.isdisjoint(waiting):
                    stack += waiting
                    continue
            stack.pop()
            path: Path = ends[:1]
            if way and not waiting:
                path += tuple(station for run in pairwise(way) for station in self.path(*run)[1:])
            self._paths.setdefault(ends, path if len(path) > 2 and not self._doubles_back(path) else ends)
