"""The facts that the simulator and the controllers both start from: platforms, planned calls and demand."""

from dataclasses import dataclass
from typing import NamedTuple

from app.metro.case import MetroCase
from app.metro.demand import platform_demand
from app.metro.network import Network, Platform, build_network
from app.metro.timetable import Call, build_calls
from app.railway.clock import short_clock
from app.railway.errors import BadInputError


class Change(NamedTuple):
    platform: int
    share: float
    walk_s: int


@dataclass(frozen=True)
class System:
    case: MetroCase
    """With its demand as rates and shares."""
    network: Network
    calls: list[Call]
    start: int
    end: int
    arrivals_per_s: list[float]
    """By platform, as are the next two."""
    alighting_share: list[float]
    changes: list[list[Change]]

    def platform_of(self, call: int) -> Platform:
        return self.network.platforms[self.calls[call].platform]


def build_system(case: MetroCase, now: int | None = None) -> System:
    """For the case's period, or for one stage from `now`."""
    start = case.period.start if now is None else now
    end = start + (case.period.duration_s if now is None else case.control.stage_s)
    network = build_network(case)
    calls = build_calls(case, network, start, end)
    if now is None and not any(start <= call.departure < end for call in calls):
        raise BadInputError(f"period: no train runs between {short_clock(start)} and {short_clock(end)}")
    demand = platform_demand(case, network, calls, start, end, live=now is not None)
    rates, shares = [0.0] * len(network.platforms), [0.0] * len(network.platforms)
    for entry in demand.platforms:
        rates[network.number(entry)] = entry.arrivals_per_hour * demand.scale / 3600
        shares[network.number(entry)] = entry.alighting_share
    for number, platform in enumerate(network.platforms):
        if platform.onward is None:
            shares[number] = 1
    changes: list[list[Change]] = [[] for _ in network.platforms]
    for way in demand.transfers:
        feeder, onward = network.number(way), network.numbers[way.to_line, way.station, way.to_direction]
        changes[feeder].append(Change(onward, way.share, network.walk_s(feeder, onward)))
    return System(case.model_copy(update={"demand": demand}), network, calls, start, end, rates, shares, changes)
