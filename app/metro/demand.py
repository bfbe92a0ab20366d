"""Demand as rates and shares on each platform: as given, derived from journeys, or generated."""

import math
import random
from collections import defaultdict

from app.metro.assignment import Routes
from app.metro.case import MetroCase, MetroDemand, PlatformDemand, TransferDemand
from app.metro.network import Network
from app.metro.timetable import NONE, Call
from app.railway.errors import BadInputError

PEAK_LOAD_FACTOR = 0.95
"""Synthetic demand fills the busiest section to this share of its capacity: a peak hour."""
_TYPICAL_JOURNEY_S = 1800
_CENTRE_OVER_EDGE = 10
_BALANCING_ROUNDS = 5
_AROUND_PERIOD_S = 1800

Journeys = dict[str, dict[str, float]]
"""Per hour, by destination and then origin."""


def platform_demand(
    case: MetroCase, network: Network, calls: list[Call], start: int, end: int, live: bool = False
) -> MetroDemand:
    """`live` advice is still needed when some lines have closed for the night, so their journeys are left out."""
    demand = case.demand
    if demand.platforms:
        return demand
    frequencies = _frequencies(network, calls, start - _AROUND_PERIOD_S, end + _AROUND_PERIOD_S)
    routes = Routes(network, frequencies)
    if demand.journeys:
        journeys = _given(demand, routes, Routes(network, [1.0] * len(frequencies)) if live else routes)
    else:
        journeys = _generated(network, routes, frequencies)
    flows = routes.load(journeys)
    arriving = {network.platforms[number].onward: flows[link] for number, link in routes.riding.items()}
    platforms, alighting = [], []
    for number, platform in enumerate(network.platforms):
        on_board = arriving.get(number, 0)
        alighting.append(on_board - (flows[routes.staying[number]] if number in routes.staying else 0))
        platforms.append(
            PlatformDemand(
                line=platform.line.id,
                station=platform.station,
                direction=platform.direction,
                arrivals_per_hour=_within_limit(flows[routes.boarding[number]]) if number in routes.boarding else 0,
                alighting_share=round(max(0, alighting[-1]) / on_board, 5) if on_board else 0,
            )
        )
    transfers = [
        TransferDemand(
            line=platforms[feeder].line,
            station=platforms[feeder].station,
            direction=platforms[feeder].direction,
            to_line=platforms[onward].line,
            to_direction=platforms[onward].direction,
            share=share,
        )
        for (feeder, onward), link in sorted(routes.changing.items())
        # Rounded down, so that the shares of one platform cannot add up to more than 1.
        if flows[link] and (share := math.floor(1e5 * flows[link] / max(flows[link], alighting[feeder])) / 1e5)
    ]
    synthetic = demand.synthetic or not demand.journeys
    return MetroDemand(synthetic=synthetic, scale=demand.scale, platforms=platforms, transfers=transfers)


def _within_limit(per_hour: float) -> float:
    if per_hour > 1_000_000:
        raise BadInputError("demand.journeys: more than the limit of 1,000,000 passengers an hour on one platform")
    return round(per_hour, 2)


def _frequencies(network: Network, calls: list[Call], since: int, until: int) -> list[float]:
    times: list[list[int]] = [[] for _ in network.platforms]
    for call in calls:
        if since <= call.departure < until and call.next != NONE:
            times[call.platform].append(call.departure)
    frequencies = []
    for platform, found in zip(network.platforms, times, strict=True):
        regular = not platform.line.trips and len(found) > 1
        frequencies.append((len(found) - 1) / (found[-1] - found[0]) if regular else len(found) / (until - since))
    return frequencies


def _given(demand: MetroDemand, routes: Routes, possible: Routes) -> Journeys:
    """Those that `routes` serves. One that not even `possible` serves is an error."""
    journeys: Journeys = defaultdict(lambda: defaultdict(float))
    problems = []
    for journey in demand.journeys:
        if journey.per_hour and journey.from_ != journey.to:
            if routes.seconds(journey.from_, journey.to) < math.inf:
                journeys[journey.to][journey.from_] += journey.per_hour
            elif possible.seconds(journey.from_, journey.to) == math.inf:
                problems.append(
                    f"demand.journeys: no train around the period leads from {journey.from_} to {journey.to}"
                )
    if problems:
        raise BadInputError(problems)
    return journeys


def _generated(network: Network, routes: Routes, frequencies: list[float]) -> Journeys:
    """A gravity model, with stations sized so that each line is about as full as the others at its busiest."""
    draw = random.Random(0)
    size = {station: draw.uniform(0.5, 1.5) for station in network.at_station}
    near = {
        end: {start: math.exp(-routes.seconds(start, end) / _TYPICAL_JOURNEY_S) for start in size if start != end}
        for end in size
    }
    # People live everywhere and work at the stations that are easiest to reach, which makes the morning's tide.
    by_reach = sorted(size, key=lambda station: sum(near[station].values()))
    jobs = {station: _CENTRE_OVER_EDGE ** (rank / len(size)) for rank, station in enumerate(by_reach)}
    pull = {}
    for end in size:
        pull[end] = {start: jobs[end] / jobs[start] ** 0.5 * by for start, by in near[end].items()}
    for _ in range(_BALANCING_ROUNDS):
        journeys = {end: {start: size[start] * size[end] * by for start, by in pull[end].items()} for end in size}
        flows = routes.load(journeys)
        fullest: dict[int, float] = defaultdict(float)
        for number, link in routes.riding.items():
            platform = network.platforms[number]
            room = 3600 * frequencies[number] * platform.line.capacity
            fullest[platform.line_number] = max(fullest[platform.line_number], flows[link] / room)
        if not (peak := max(fullest.values(), default=0)):
            return {}
        for station, numbers in network.at_station.items():
            size[station] *= (peak / (max(fullest[network.platforms[n].line_number] for n in numbers) or peak)) ** 0.7
    scale = PEAK_LOAD_FACTOR / peak
    return {end: {start: people * scale for start, people in origins.items()} for end, origins in journeys.items()}
