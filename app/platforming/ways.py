"""A route as the solvers see it, and the differences in time that two routes forbid."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from app.platforming.case import StationCase
from app.platforming.result import Cause
from app.platforming.routes import Routes
from app.platforming.station import Route

Gap = tuple[int, int]
"""An open interval: both ends are allowed."""


@dataclass(eq=False, slots=True)
class Way:
    """One way into or out of a track. Times are relative to the arrival or the departure."""

    route: Route | None = None
    locks: dict[str, Gap] = field(default_factory=dict)
    starts: int = 0
    track_s: int = 0
    """How long before an arrival, or after a departure, the move itself needs the track."""
    hold_s: int = 0
    """The same, with the clearance."""
    throat: str | None = None
    stream: tuple[object, ...] | None = None
    """Moves of one stream keep the headway."""
    headway_s: int = 0
    margin_s: int = 0
    out_of_depot: bool = False
    guards: frozenset[int] = frozenset()
    """The separations that it is on its own side of."""
    closed: list[tuple[int, int, str]] = field(default_factory=list)
    """Times of day that a closed circuit forbids."""
    known_gaps: dict["Way", tuple[Gap, ...]] = field(default_factory=dict, repr=False)

    @property
    def reach(self) -> int:
        """It can conflict with another move only within the sum of their reaches."""
        return max(self.headway_s, self.margin_s, -self.starts, *(abs(t) for lock in self.locks.values() for t in lock))

    def gaps(self, other: "Way") -> tuple[Gap, ...]:
        """The values that the other move's time less this one's must avoid, in rising order."""
        if (found := self.known_gaps.get(other)) is None:
            found = self.known_gaps[other] = _merged(gap for gap, _, _ in self.clashes(other))
        return found

    def clashes(self, other: "Way") -> Iterable[tuple[Gap, Cause, str | None]]:
        shared = [circuit for circuit in self.locks if circuit in other.locks]
        for circuit in shared:
            (locked, released), (other_locked, other_released) = self.locks[circuit], other.locks[circuit]
            yield (locked - other_released, released - other_locked), "route", circuit
        if self.headway_s and self.stream == other.stream:
            yield (-self.headway_s, self.headway_s), "headway", None
        if shared or (self.throat == other.throat and not self.guards & other.guards):
            if self.out_of_depot and other.margin_s:
                yield (self.starts, other.margin_s), "shunt_margin", self.throat
            if other.out_of_depot and self.margin_s:
                yield (-self.margin_s, -other.starts), "shunt_margin", self.throat


def _merged(gaps: Iterable[Gap]) -> tuple[Gap, ...]:
    merged: list[Gap] = []
    for low, high in sorted(gaps):
        if merged and low < merged[-1][1]:
            merged[-1] = merged[-1][0], max(high, merged[-1][1])
        else:
            merged.append((low, high))
    return tuple(merged)


def way_over(route: Route, through: bool, case: StationCase, routes: Routes) -> Way:
    rules, timing, arrives = case.station.rules, routes.timing(route.id, through), route.event == "arrival"
    starts = -timing.run_s if arrives else 0
    locked = starts - timing.lock_ahead_s
    locks = {circuit: (locked, starts + clear) for circuit, clear in zip(route.circuits, timing.clear_s, strict=True)}
    throat, yard = routes.throat(route), routes.tracks[route.track].yard
    way = Way(route, locks, starts, -locked if arrives else route.track_clear_s, throat=throat.id)
    way.hold_s = max(way.track_s, rules.track_clearance_s) if arrives else way.track_s
    if routes.is_shunt(route):
        way.out_of_depot = arrives
    else:
        way.stream, way.headway_s = (route.event, yard, throat.end), rules.headway_s
        way.margin_s = rules.arrival_margin_s if arrives else rules.departure_margin_s
    way.guards = frozenset(
        number
        for number, separation in enumerate(case.station.separations)
        if {route.id, route.track, yard} & set(separation.shunts if way.out_of_depot else separation.trains)
    )
    way.closed = sorted(
        (closure.start - locks[closure.circuit][1], closure.end - locked, closure.circuit)
        for closure in case.closures
        if closure.circuit in locks
    )
    return way
