"""The planned calls around a period, each linked to its train's other calls and to the train ahead."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from app.metro.case import MetroCase, MetroRules
from app.metro.limits import MAX_CALLS
from app.metro.lines import MetroLine, MetroTrip
from app.metro.network import Network, Platform
from app.metro.profiles import DIRECTIONS, Profiles
from app.railway.clock import format_clock
from app.railway.errors import BadInputError
from app.railway.fields import Direction

NONE = -1
WARM_UP_S = 2 * 3600
"""Trains run to time for this long before the period, so that they and the platforms have their usual loads."""
_AFTER_HORIZON_S = 1800
_USUAL_MIN_HEADWAY_S = 120
_MIN_HEADWAY_SHARE = 0.8


@dataclass(slots=True)
class Call:
    train: str
    platform: int
    arrival: int
    departure: int
    profiles: Profiles | None
    """To the next call; None where the train ends."""
    profile: int = 0
    previous: int = NONE
    next: int = NONE
    ahead: int = NONE
    """The call before this one at the platform."""
    behind: int = NONE
    min_dwell_s: int = 0
    max_dwell_s: int = 0
    min_headway_s: int = 0
    clearance_s: int = 0


def build_calls(case: MetroCase, network: Network, start: int, end: int) -> list[Call]:
    """In order of departure, so that each call comes after those it depends on."""
    since, until = start - WARM_UP_S, end + case.control.horizon_s + _AFTER_HORIZON_S
    trains: list[list[Call]] = []
    count = 0
    for line in case.lines:
        for train in _listed(line, network, since, until) if line.trips else _regular(line, network, since, until):
            trains.append([call for call in train if since <= call.departure <= until])
            if (count := count + len(trains[-1])) > MAX_CALLS:
                raise BadInputError(f"more than the limit of {MAX_CALLS:,} calls in and around the period; shorten it")
    calls = sorted((call for train in trains for call in train), key=lambda call: call.departure)
    numbers = {id(call): number for number, call in enumerate(calls)}
    for train in trains:
        for call, onward in pairwise(train):
            call.next, onward.previous = numbers[id(onward)], numbers[id(call)]
    last = [NONE] * len(network.platforms)
    for number, call in enumerate(calls):
        call.ahead, last[call.platform] = last[call.platform], number
        if call.ahead != NONE:
            calls[call.ahead].behind = number
    _set_limits(calls, network, case.rules)
    return calls


def _listed(line: MetroLine, network: Network, since: int, until: int) -> Iterator[list[Call]]:
    running = (trip for trip in line.trips if trip.departures[0] <= until and trip.departures[-1] >= since)
    return (trip_calls(line, trip, network) for trip in running)


def trip_calls(line: MetroLine, trip: MetroTrip, network: Network) -> list[Call]:
    """A trip gives departures only. It takes the slowest profile that leaves time for the dwell."""
    number = network.numbers[line.id, trip.from_, trip.direction]
    platform = network.platforms[number]
    calls = [Call(trip.id, number, trip.departures[0] - platform.dwell_s, trip.departures[0], None)]
    for departure in trip.departures[1:]:
        assert platform.onward is not None and platform.profiles
        left, profiles, number = calls[-1], platform.profiles, platform.onward
        platform = network.platforms[number]
        left.profiles, left.profile = profiles, profiles.slowest_within(departure - left.departure - platform.dwell_s)
        if (arrival := left.departure + profiles.run_s[left.profile]) >= departure:
            raise BadInputError(
                f"line {line.id}, trip {trip.id}: leaves {platform.station} at {format_clock(departure)}, "
                f"but its fastest profile arrives at {format_clock(arrival)}"
            )
        calls.append(Call(trip.id, number, arrival, departure, None))
    return calls


def _regular(line: MetroLine, network: Network, since: int, until: int) -> Iterator[list[Call]]:
    assert line.peak_headway_s
    for direction in DIRECTIONS:
        numbers = [network.numbers[line.id, station.id, direction] for station in line.order(direction)]
        pattern, time = [], -network.platforms[numbers[0]].dwell_s
        for number in numbers:
            platform = network.platforms[number]
            pattern.append((number, platform, time + platform.dwell_s))
            time += platform.dwell_s + (platform.profiles.run_s[platform.profiles.planned] if platform.profiles else 0)
        lap = time + pattern[0][1].dwell_s
        if line.loop:
            # A whole number of trains circles the loop, so the headway is the nearest that divides the lap.
            fleet = max(1, round(lap / line.peak_headway_s))
            for train in range(fleet):
                first = line.offset_s + round(train * lap / fleet)
                laps = range((since - first) // lap, (until - first) // lap + 1)
                yield [call for turn in laps for call in _run(direction, train, pattern, first + turn * lap)]
        else:
            headway = line.peak_headway_s
            earliest = max(0, math.floor((since - lap - line.offset_s) / headway))
            for train in range(earliest, (until - line.offset_s) // headway + 1):
                yield _run(direction, train, pattern, line.offset_s + train * headway)


def _run(direction: Direction, train: int, pattern: list[tuple[int, Platform, int]], start: int) -> list[Call]:
    name = f"{direction[0].upper()}{train + 1}"
    return [
        Call(name, number, start + after - at.dwell_s, start + after, at.profiles, at.profiles.planned)
        if at.profiles
        else Call(name, number, start + after - at.dwell_s, start + after, None)
        for number, at, after in pattern
        if start + after >= at.dwell_s
    ]


def _set_limits(calls: list[Call], network: Network, rules: MetroRules) -> None:
    """Where the timetable plans less than a rule, that is the minimum for those trains."""
    shortest: dict[int, int] = {}
    for call in calls:
        dwell = call.departure - call.arrival
        call.min_dwell_s = max(dwell - rules.max_dwell_cut_s, min(dwell, rules.min_dwell_s))
        call.max_dwell_s = dwell + rules.max_dwell_extension_s
        if call.ahead != NONE:
            ahead, platform = calls[call.ahead], network.platforms[call.platform]
            if call.arrival < ahead.departure:
                raise BadInputError(
                    f"{platform}: train {call.train} is planned to arrive at {format_clock(max(0, call.arrival))}, "
                    f"before {ahead.train} has left"
                )
            call.clearance_s = min(rules.platform_clearance_s, call.arrival - ahead.departure)
            call.min_headway_s = gap = call.departure - ahead.departure
            shortest[platform.line_number] = min(gap, shortest.get(platform.line_number, gap))
    usual = {line: min(_USUAL_MIN_HEADWAY_S, round(_MIN_HEADWAY_SHARE * gap)) for line, gap in shortest.items()}
    for call in calls:
        if call.ahead != NONE:
            platform = network.platforms[call.platform]
            call.min_headway_s = min(call.min_headway_s, platform.line.min_headway_s or usual[platform.line_number])
