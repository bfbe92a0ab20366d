"""What must hold between the parts of a metro case. Each message names the thing."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise

from app.metro.case import AtPlatform, MetroCase
from app.metro.limits import MAX_PLATFORMS
from app.metro.lines import MetroLine
from app.metro.profiles import DIRECTIONS, line_profiles
from app.railway.clock import format_clock
from app.railway.errors import BadInputError, repeated

Served = dict[str, set[str]]
"""The stations of each line."""

_ROUNDING = 1e-6


def require_sound(case: MetroCase) -> None:
    if (platforms := 2 * sum(len(line.stations) for line in case.lines)) > MAX_PLATFORMS:
        raise BadInputError(f"lines: {platforms:,} platforms are more than the limit of {MAX_PLATFORMS:,}")
    if problems := list(islice(_problems(case), 1000)):
        raise BadInputError(problems)
    for line in case.lines:
        if line.sections:
            line_profiles(line, case.train)


def _problems(case: MetroCase) -> Iterator[str]:
    yield from (f"lines: two are called {name}" for name in repeated(line.id for line in case.lines))
    for line in case.lines:
        for rule in (_stations, _sections, _service):
            yield from (f"line {line.id}{problem}" for problem in rule(line))
    served = {line.id: {station.id for station in line.stations} for line in case.lines}
    for check in (_interchanges, _demand, _state):
        yield from check(case, served)
    if case.control.horizon_s < case.control.stage_s:
        yield f"control.horizon_s: {case.control.horizon_s} s is shorter than a stage of {case.control.stage_s} s"
    if not (case.weights.deviation or case.weights.waiting or case.weights.energy):
        yield "weights: all three are 0, so there is nothing to optimise"


def _stations(line: MetroLine) -> Iterator[str]:
    for name in repeated(station.id for station in line.stations):
        yield f": calls at {name} twice; for a loop, list each station once and set loop"
    if line.loop and len(line.stations) < 3:
        yield ": a loop needs at least three stations"
    for position, station in enumerate(line.stations):
        if station.metres_from_previous is None and (position or line.loop):
            yield f", station {station.id}: metres_from_previous is missing"
        elif station.metres_from_previous is not None and not (position or line.loop):
            yield f", station {station.id}: the first station has metres_from_previous only on a loop"


def _sections(line: MetroLine) -> Iterator[str]:
    lengths = {(start, end): metres for direction in DIRECTIONS for start, end, metres in line.hops(direction)}
    for start, end in repeated((section.from_, section.to) for section in line.sections):
        yield f", section {start} to {end}: is given twice"
    for section in line.sections:
        name = f", section {section.from_} to {section.to}"
        if (metres := lengths.get((section.from_, section.to))) is None:
            yield f"{name}: these are not neighbouring stations of the line"
            continue
        for seconds in repeated(profile.run_s for profile in section.profiles):
            yield f"{name}: two profiles take {seconds} s"
        for what, steps in (("speed_limits", section.speed_limits), ("gradients", section.gradients)):
            if any(start >= end for start, end in pairwise([*(step.from_m for step in steps), metres])):
                yield f"{name}: from_m of the {what} must rise, and stay under the section's {metres:g} m"


def _service(line: MetroLine) -> Iterator[str]:
    if not line.trips and not line.peak_headway_s:
        yield ": needs peak_headway_s or trips"
    if not line.trips and line.peak_headway_s and (line.min_headway_s or 0) > line.peak_headway_s:
        yield f": min_headway_s of {line.min_headway_s} s is longer than the planned {line.peak_headway_s} s"
    yield from (f": two trips are called {name}" for name in repeated(trip.id for trip in line.trips))
    positions = {way: {station.id: at for at, station in enumerate(line.order(way))} for way in DIRECTIONS}
    for trip in line.trips:
        if (position := positions[trip.direction].get(trip.from_)) is None:
            yield f", trip {trip.id}: the line does not call at {trip.from_}"
        elif not line.loop and len(trip.departures) > (room := len(line.stations) - position):
            yield f", trip {trip.id}: has {len(trip.departures)} departures for {room} stations"
        for earlier, later in pairwise(trip.departures):
            if later <= earlier:
                yield f", trip {trip.id}: {format_clock(later)} is not after {format_clock(earlier)}"


def _calls_at(served: Served, line: str, station: str, where: str) -> Iterator[str]:
    if line not in served:
        yield f"{where}: there is no line {line}"
    elif station not in served[line]:
        yield f"{where}: line {line} does not call at {station}"


def _interchanges(case: MetroCase, served: Served) -> Iterator[str]:
    for way in case.transfers:
        where = f"transfers, at {way.station} from {way.from_} to {way.to}"
        yield from _calls_at(served, way.from_, way.station, where)
        yield from _calls_at(served, way.to, way.station, where)
    for station, start, end in repeated((way.station, way.from_, way.to) for way in case.transfers):
        yield f"transfers, at {station} from {start} to {end}: is given twice"


def _name(place: AtPlatform) -> str:
    return f"{place.station} on line {place.line} {place.direction}"


def _platforms(places: Iterable[AtPlatform], served: Served, where: str) -> Iterator[str]:
    names = []
    for place in places:
        names.append(_name(place))
        yield from _calls_at(served, place.line, place.station, where)
    yield from (f"{where}: {name} is given twice" for name in repeated(names))


def _demand(case: MetroCase, served: Served) -> Iterator[str]:
    demand = case.demand
    if demand.journeys and (demand.platforms or demand.transfers):
        yield "demand: give either journeys, or platforms and transfers"
    elif demand.transfers and not demand.platforms:
        yield "demand.transfers: needs demand.platforms, which says how many alight"
    yield from _platforms(demand.platforms, served, "demand.platforms")
    ends = {(line.id, line.order(way)[-1].id, way) for line in case.lines if not line.loop for way in DIRECTIONS}
    for entry in demand.platforms:
        if entry.arrivals_per_hour and (entry.line, entry.station, entry.direction) in ends:
            yield f"demand.platforms: passengers arrive at {_name(entry)}, where every train ends"
    shares: dict[str, float] = defaultdict(float)
    for way in demand.transfers:
        where = f"demand.transfers, from {_name(way)}"
        shares[where] += way.share
        yield from _calls_at(served, way.line, way.station, where)
        yield from _calls_at(served, way.to_line, way.station, where)
        if way.share and (way.to_line, way.station, way.to_direction) in ends:
            yield f"{where}: every train of line {way.to_line} {way.to_direction} ends there"
        if (way.to_line, way.to_direction) == (way.line, way.direction):
            yield f"{where}: leads to the same platform"
    yield from (
        f"{at}: the shares add up to {sum_:g}, more than 1" for at, sum_ in shares.items() if sum_ > 1 + _ROUNDING
    )
    stations = set().union(*served.values())
    for name in dict.fromkeys(name for journey in demand.journeys for name in (journey.from_, journey.to)):
        if name not in stations:
            yield f"demand.journeys: no line calls at {name}"


def _state(case: MetroCase, served: Served) -> Iterator[str]:
    if not (state := case.state):
        return
    yield from _platforms(state.platforms, served, "state.platforms")
    for entry in state.platforms:
        if (entry.last_departure or 0) > state.now:
            yield f"state.platforms: last_departure of {_name(entry)} is after now"
    for line, name in repeated((train.line, train.train) for train in state.trains):
        yield f"state.trains: train {name} of line {line} is given twice"
    for train in state.trains:
        where = f"state.trains, train {train.train} of line {train.line}"
        yield from _calls_at(served, train.line, train.station, where)
        if not (times := [time for time in (train.arrival, train.departure) if time is not None]):
            yield f"{where}: needs its arrival at {train.station}, or its departure"
        elif max(times) > state.now:
            yield f"{where}: {format_clock(max(times))} is after now, {format_clock(state.now)}"
        elif times != sorted(times):
            yield f"{where}: leaves {train.station} before it arrives"
