"""A full, synthetic day on the Beijing–Tianjin line."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import cycle, pairwise
from typing import Any

from app.examples.demo_line import FAST_UNIT, STOPPING_UNIT, demo_network
from app.examples.demo_units import link_units, platform_terminals
from app.examples.example import Example
from app.formats.native import write_case
from app.railway.case import Case
from app.railway.clock import parse_clock
from app.railway.fields import Direction
from app.railway.incident import Blockage, Incident
from app.railway.network import Network, Station
from app.railway.policy import OppositeTracks, Policy, Weights
from app.railway.timetable import Call, Timetable, Train

DESCRIPTION = (
    "Stations, distances and running times are those of the real line. Everything else is synthetic: the trains, "
    "their numbers, the unit diagrams, the spare units and the track layout are generated, and none is a real train."
)


@dataclass(frozen=True)
class Service:
    series: int
    """Its trains are numbered from here: odd going down, even going up."""
    unit_type: str
    stops: tuple[str, ...]


NON_STOP = Service(2000, FAST_UNIT, ("北京南", "天津"))
SEMI_FAST = Service(2200, FAST_UNIT, ("北京南", "武清", "天津"))
COAST_FAST = Service(2500, STOPPING_UNIT, ("北京南", "天津", "塘沽", "滨海"))
COAST_STOPPING = Service(2600, STOPPING_UNIT, ("北京南", "武清", "天津", "军粮城北", "塘沽", "滨海"))
SERVICES_IN_TURN = (NON_STOP, SEMI_FAST, COAST_FAST, NON_STOP, SEMI_FAST, NON_STOP, COAST_STOPPING)

TRAINS_BY_HOUR = dict(enumerate((6, 9, 9, 9, 7, 7, 6, 6, 7, 7, 9, 9, 9, 8, 7, 6, 4), start=6))
"""Each way, with a morning and an evening peak."""
FIRST_MINUTE: dict[Direction, int] = {"down": 0, "up": 8}
HUB = "天津"
"""Up trains are spaced evenly from here, where those from the coast join the rest."""
HUB_DWELL_S = 180
RECOVERY_S = 15
"""Added to each run, so that a late train can make up time."""
PLANNED_HEADWAY_S = 240
"""A minute over the headway, and enough for a dwell and the track clearance."""


def demo_day() -> Case:
    network = demo_network()
    trains = link_units([*_trains(network, "down"), *_trains(network, "up")], network.rules)
    now = parse_clock("08:30")
    return Case(
        name="Beijing–Tianjin (synthetic day)",
        description=DESCRIPTION,
        network=network,
        timetable=Timetable(time_zone="Asia/Shanghai", trains=platform_terminals(trains, network)),
        incident=Incident(now=now, disruptions=[Blockage(section=("永乐", "武清"), start=now + 600, end=now + 3600)]),
        # With a train every few minutes, passengers lose little by taking the next: cancelling is a real choice.
        policy=Policy(
            max_extra_run_s=300,
            opposite_tracks=OppositeTracks(until=parse_clock("26:00")),
            weights=Weights(cancelled_call=120),
        ),
    )


def _trains(network: Network, direction: Direction) -> Iterator[Train]:
    """Each runs at its wished time, or as much later as keeps it clear of the trains before it."""
    wished = [
        hour * 3600 + (FIRST_MINUTE[direction] + 60 * n // count) * 60
        for hour, count in TRAINS_BY_HOUR.items()
        for n in range(count)
    ]
    ahead: dict[str, Call] = {}
    numbered: Counter[Service] = Counter()
    for time, service in zip(wished, cycle(SERVICES_IN_TURN)):
        pattern = _calls(network, direction, service)
        start = time - next(call.last_time for call in pattern if direction == "down" or call.station == HUB)
        for call in pattern:
            if before := ahead.get(call.station):
                clear = max(before.first_time - call.first_time, before.last_time - call.last_time) + PLANNED_HEADWAY_S
                start = max(start, _whole_minute(clear))
        calls = [call.model_copy(update={event: start + at for event, at in call.events()}) for call in pattern]
        ahead |= {call.station: call for call in calls}
        number = service.series + 2 * numbered[service] + (1 if direction == "down" else 2)
        numbered[service] += 1
        yield Train(id=f"C{number}", unit_type=service.unit_type, calls=calls)


def _whole_minute(seconds: int) -> int:
    return -(-seconds // 60) * 60


def _calls(network: Network, direction: Direction, service: Service) -> list[Call]:
    """For a train that leaves at 00:00."""
    rules, stations, sections = network.rules, network.stations_by_id(), network.sections_by_ends()
    names = list(stations)
    route = names[: names.index(service.stops[-1]) + 1][:: 1 if direction == "down" else -1]
    calls = [Call(station=route[0], departure=0, track=_track(stations[route[0]], direction, stops=True))]
    for previous, station in pairwise(route):
        stops = station in service.stops
        arrival = calls[-1].last_time + getattr(sections[previous, station][0].min_run_s, direction) + RECOVERY_S
        arrival += rules.start_extra_s * (previous in service.stops)
        departure = arrival
        if stops:
            arrival = _whole_minute(arrival + rules.stop_extra_s)
            departure = arrival + (HUB_DWELL_S if station == HUB else rules.min_dwell_s)
        track = _track(stations[station], direction, stops)
        calls.append(
            Call(station=station, arrival=arrival, departure=None if station == route[-1] else departure, track=track)
        )
    return calls


def _track(station: Station, direction: Direction, stops: bool) -> str:
    use = "stop" if stops else "pass"
    return next(track.id for track in station.tracks if use in track.uses and track.direction in (direction, "both"))


EXAMPLES: dict[str, Example[Any]] = {
    "beijing-tianjin-day": Example("solve", demo_day, write_case, "250 synthetic trains with unit diagrams; a blockage")
}
