"""Unit diagrams and terminal platforms for a generated timetable."""

from collections import defaultdict
from dataclasses import dataclass

from app.railway.network import Network, Rules
from app.railway.timetable import Train

TURNAROUND_MARGIN_S = 180
LONGEST_PLATFORM_TURN_S = 1800
"""A unit with longer to wait goes to the sidings."""


def link_units(trains: list[Train], rules: Rules) -> list[Train]:
    """Each train takes the unit that came in last and has turned, so that units left over rest between the peaks."""
    trains = sorted(trains, key=lambda train: train.calls[0].first_time)
    waiting: dict[tuple[str, str | None], list[Train]] = defaultdict(list)
    onward: dict[str, str] = {}
    for train in trains:
        here = waiting[train.calls[0].station, train.unit_type]
        latest = train.calls[0].first_time - rules.turnaround_s - TURNAROUND_MARGIN_S
        if turned := [feeder for feeder in here if feeder.calls[-1].last_time <= latest]:
            feeder = max(turned, key=lambda feeder: feeder.calls[-1].last_time)
            here.remove(feeder)
            onward[feeder.id] = train.id
        waiting[train.calls[-1].station, train.unit_type].append(train)
    return [train.model_copy(update={"next": onward.get(train.id)}) for train in trains]


@dataclass(frozen=True)
class _Stand:
    """A unit at a platform: after its arrival, before its departure, or from one to the other."""

    station: str
    start: int
    end: int
    ends: list[tuple[str, int]]
    """Each a train, and 0 for its origin or -1 for its terminus."""


def platform_terminals(trains: list[Train], network: Network) -> list[Train]:
    """Starting and ending trains take the two-way platform that has been free for longest."""
    free_since = {
        station.id: {track.id: 0 for track in station.tracks if track.direction == "both"}
        for station in network.stations
    }
    calls = {train.id: list(train.calls) for train in trains}
    for stand in sorted(_stands(trains, network.rules), key=lambda stand: stand.start):
        platforms = free_since[stand.station]
        track = min(platforms, key=platforms.__getitem__)
        platforms[track] = stand.end
        for name, end in stand.ends:
            calls[name][end] = calls[name][end].model_copy(update={"track": track})
    return [train.model_copy(update={"calls": calls[train.id]}) for train in trains]


def _stands(trains: list[Train], rules: Rules) -> list[_Stand]:
    leaves = {train.id: train.calls[0].first_time for train in trains}
    stands, turning = [], set()
    for train in trains:
        station, arrival = train.calls[-1].station, train.calls[-1].last_time
        if train.next and leaves[train.next] - arrival <= LONGEST_PLATFORM_TURN_S:
            stands.append(_Stand(station, arrival, leaves[train.next], [(train.id, -1), (train.next, 0)]))
            turning.add(train.next)
        else:
            stands.append(_Stand(station, arrival, arrival + rules.terminus_occupation_s, [(train.id, -1)]))
    return stands + [
        _Stand(train.calls[0].station, leaves[train.id] - rules.origin_occupation_s, leaves[train.id], [(train.id, 0)])
        for train in trains
        if train.id not in turning
    ]
