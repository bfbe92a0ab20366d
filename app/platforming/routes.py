"""A station's routes: those that it lists, and the rest derived from the leads of its throats."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from app.platforming.case import EVENTS
from app.platforming.station import MAX_CIRCUITS_IN_ROUTE, MAX_ROUTES, Line, Route, Station, Throat
from app.railway.errors import BadInputError
from app.railway.fields import Event
from app.railway.limits import MAX_NAME_LENGTH

_CANDIDATES = 12
"""Paths kept from each circuit to each track. A throat full of crossovers has exponentially many."""
_MOST_PATHS = 500_000
"""Tried in one station. A large throat takes some thousands."""

Path = tuple[str, ...]


@dataclass(frozen=True)
class Timing:
    lock_ahead_s: int
    run_s: int
    clear_s: tuple[int, ...]
    """When each circuit is released, from the start of the move."""


class Routes:
    """Facts about a station that has passed validation, from which both the checker and the solvers start."""

    def __init__(self, station: Station) -> None:
        self.station = station
        self.lines = {line.id: line for line in station.lines}
        self.tracks = {track.id: track for track in station.tracks}
        self._throats = {throat.id: throat for throat in station.throats}
        self._between: dict[tuple[Event, str, str], list[Route]] = defaultdict(list)
        for route in station.routes:
            self._between[route.event, route.line, route.track].append(route)
        self.by_id = {route.id: route for route in station.routes}
        listed, self._paths_tried = set(self._between), 0
        for throat in station.throats:
            for route in self._derived(throat):
                if (route.event, route.line, route.track) not in listed:
                    self._add(route)
        self.timing = cache(self._timing)

    def between(self, event: Event, line: str, track: str) -> list[Route]:
        """The usual route comes first."""
        return self._between.get((event, line, track), [])

    def throat(self, route: Route) -> Throat:
        return self._throats[self.lines[route.line].throat]

    def is_shunt(self, route: Route) -> bool:
        return self.lines[route.line].depot

    def _timing(self, route_id: str, through: bool) -> Timing:
        route, rules = self.by_id[route_id], self.station.rules
        throat, shunt = self.throat(route), self.is_shunt(route)
        usual = rules.shunt_s if shunt else (through and throat.through_run_s) or throat.run_s
        run = route.run_s or usual
        ahead = 0 if shunt else {"arrival": rules.arrival_lock_ahead_s}.get(route.event, rules.departure_lock_ahead_s)
        count = len(route.circuits)
        clear = route.clear_s or [-(-run * place // count) for place in range(1, count + 1)]
        if rules.release == "whole":
            clear = [max([run, *clear])] * count
        return Timing(ahead if route.lock_ahead_s is None else route.lock_ahead_s, run, tuple(clear))

    def _add(self, route: Route) -> None:
        if self.by_id.setdefault(route.id, route) is not route:
            raise BadInputError(f"two routes would be called {route.id}; rename the route, its line or its track")
        if len(self.by_id) > MAX_ROUTES:
            raise BadInputError(f"the throats give more than the limit of {MAX_ROUTES:,} routes; lower alternatives")
        self._between[route.event, route.line, route.track].append(route)

    def _count_paths(self, count: int) -> None:
        self._paths_tried += count
        if self._paths_tried > _MOST_PATHS:
            raise BadInputError(
                f"the leads give more than the limit of {_MOST_PATHS:,} paths from circuits to tracks; list the routes"
            )

    def _derived(self, throat: Throat) -> Iterator[Route]:
        inwards = _paths_inwards(throat, set(self.tracks), self._count_paths)
        for line in self.station.lines:
            for event in EVENTS if line.throat == throat.id else ():
                gates = line.entry if event == "arrival" else line.exit
                for track in self.tracks:
                    paths = sorted((path for gate in gates for path in inwards.get(gate, {}).get(track, ())), key=len)
                    for number, path in enumerate(_without_detours(paths)[: self.station.alternatives], 1):
                        yield _route(event, line, track, number, path)


def _route(event: Event, line: Line, track: str, number: int, path: Path) -> Route:
    name = f"{line.id}>{track}" if event == "arrival" else f"{track}>{line.id}"
    name += f"#{number}" * (number > 1)
    if len(path) > MAX_CIRCUITS_IN_ROUTE or len(name) > MAX_NAME_LENGTH:
        limits = f"{MAX_CIRCUITS_IN_ROUTE} circuits, or {MAX_NAME_LENGTH} characters in its name"
        raise BadInputError(f"route {name[:80]} would pass the limit of {limits}")
    circuits = list(path if event == "arrival" else reversed(path))
    return Route(id=name, event=event, line=line.id, track=track, circuits=circuits)


def _paths_inwards(throat: Throat, tracks: set[str], count: Callable[[int], None]) -> dict[str, dict[str, list[Path]]]:
    """From each circuit, the shortest ways to each track."""
    onward: dict[str, list[str]] = defaultdict(list)
    for outer, inner in dict.fromkeys(link for lead in throat.leads for link in pairwise(lead)):
        onward[outer].append(inner)
    try:
        innermost_first = list(TopologicalSorter(onward).static_order())
    except CycleError as error:
        loop = " > ".join(reversed(error.args[1]))
        raise BadInputError(f"throat {throat.id}: the leads loop ({loop}); write each from the outside in") from None
    found: dict[str, dict[str, list[Path]]] = {}
    for name in innermost_first:
        paths: dict[str, list[Path]] = defaultdict(list, {name: [()]} if name in tracks else {})
        for inner in onward.get(name, ()):
            for track, rests in found[inner].items():
                paths[track] += [(name, *rest[:MAX_CIRCUITS_IN_ROUTE]) for rest in rests]
        count(sum(map(len, paths.values())))
        found[name] = {track: _without_detours(sorted(ways, key=len))[:_CANDIDATES] for track, ways in paths.items()}
    return found


def _without_detours(shortest_first: list[Path]) -> list[Path]:
    """A path over all the circuits of a shorter one avoids nothing."""
    if len(shortest_first) < 2:
        return shortest_first
    kept: dict[Path, frozenset[str]] = {}
    for path in shortest_first:
        if len(kept) == _CANDIDATES:
            break
        if not any(map((circuits := frozenset(path)).issuperset, kept.values())):
            kept[path] = circuits
    return list(kept)
