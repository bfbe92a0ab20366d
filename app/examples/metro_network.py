"""A generated metro: a ring and three lines across it. Its stations, distances and demand are all synthetic."""

import random
from itertools import combinations

from app.metro.case import MeasuredState, MetroCase, TrainState
from app.metro.lines import Interchange, LineStation, MetroLine
from app.metro.network import build_network
from app.metro.timetable import NONE, build_calls

_STATIONS = {
    "Red": "Westfield, Orchard, Mill Lane, West Gate, Museum, Central, Exchange, East Gate, Foundry, Docks, Harbour",
    "Blue": "Hillcrest, University, Observatory, North Gate, Library, Central, Market, South Gate, Stadium, Airport",
    "Green": "Lakeside, Pinewood, Hospital, Theatre, Museum, Market, Old Quay, Arsenal, Tech Park",
    "Ring": "North Gate, Gardens, Zoo, East Gate, Old Quay, Bridge, South Gate, Brewery, Canal, West Gate, Hospital",
}
_COLOURS_AND_HEADWAYS = ("#C8423B", 150), ("#2F6DB5", 165), ("#2E8B57", 195), ("#B8860B", 180)
_LOST_S = {"Red": 90, "Blue": 60, "Ring": 75}


def four_lines() -> MetroCase:
    draw, lines = random.Random(1), []
    for (name, stops), (colour, headway) in zip(_STATIONS.items(), _COLOURS_AND_HEADWAYS, strict=True):
        loop = name == "Ring"
        stations = [
            LineStation(id=stop, metres_from_previous=draw.randrange(800, 1900, 10) if position or loop else None)
            for position, stop in enumerate(stops.split(", "))
        ]
        lines.append(MetroLine(id=name, colour=colour, loop=loop, peak_headway_s=headway, stations=stations))
    transfers = [
        Interchange.model_validate(
            {"station": at.id, "from": one.id, "to": other.id, "walk_s": draw.randint(6, 18) * 10}
        )
        for one, other in combinations(lines, 2)
        for at in one.stations
        if any(at.id == shared.id for shared in other.stations)
    ]
    return MetroCase(name="Four synthetic lines", lines=lines, transfers=transfers)


def with_late_trains(case: MetroCase) -> MetroCase:
    """On three lines, the first down train that is under way has lost time."""
    now, network = case.period.start, build_network(case)
    calls = build_calls(case, network, now, now)
    late: dict[str, TrainState] = {}
    for call in sorted(calls, key=lambda call: call.platform):
        at = network.platforms[call.platform]
        if at.line.id in _LOST_S and call.next != NONE and call.departure < now <= calls[call.next].arrival:
            report = TrainState(
                line=at.line.id,
                train=call.train,
                station=at.station,
                departure=call.departure,
                lost_s=_LOST_S[at.line.id],
            )
            late.setdefault(at.line.id, report)
    return case.model_copy(update={"state": MeasuredState(now=now, trains=list(late.values()))})
