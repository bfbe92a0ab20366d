"""Plain throats for a station of which a rescheduling case knows only the tracks and the neighbours."""

from collections.abc import Collection
from itertools import product

from app.platforming.station import Line, Rules, Station, Throat, Track
from app.railway import network as line_network
from app.railway.fields import Direction

_LONGEST_RULE_S = 3600
_USUAL_RUN_S = 60
_SIDES: tuple[Direction, Direction] = ("up", "down")


def assumed_layout(
    network: line_network.Network, station: line_network.Station, passed: Collection[str], stopped: Collection[str]
) -> Station:
    """Each end has an up and a down road, a crossover each way, and a fan from each road to its side's tracks.

    A train that keeps to its own road meets no rule that the line does not have; one that crosses blocks the other
    road. `passed` and `stopped` are the tracks that the plan runs through and stops on.
    """
    rules = network.rules
    headway = min(rules.arrival_headway_s, rules.departure_headway_s, _LONGEST_RULE_S)
    clearance = min(rules.track_clearance_s, _LONGEST_RULE_S)
    run = max(1, min(_USUAL_RUN_S, headway // 2, clearance // 2))
    tracks = [
        Track(id=t.id, main="pass" in t.uses or t.id in passed, platform="stop" in t.uses or t.id in stopped)
        for t in station.tracks
    ]
    throats, lines = [], []
    for end in _SIDES:
        ends = network.sections_by_ends().items()
        neighbours = [there for (here, there), (_, direction) in ends if here == station.id and direction == end]
        inward: Direction = "up" if end == "down" else "down"
        name = {(side, step): f"{end[0]}{side[0]}{step}".upper() for side, step in product(_SIDES, (1, 2, 3))}
        while set(name.values()) & {track.id for track in tracks}:
            name = {key: f"{circuit}'" for key, circuit in name.items()}
        leads = [[name[inward, 1], name[end, 1]], [name[end, 2], name[inward, 2]]]
        for position, track in enumerate(station.tracks):
            side = _SIDES[2 * position >= len(tracks)] if track.direction == "both" else track.direction
            leads.append([name[side, 1], name[side, 2], name[side, 3], track.id])
        # A side without tracks is only a way to the crossovers.
        used = {lead[0] for lead in leads[2:]}
        if name[inward, 1] not in used:
            del leads[1]
        if name[end, 1] not in used:
            leads[0:2] = [[name[end, 1], name[end, 2], name[inward, 2]]]
        if neighbours:
            throats.append(Throat(id=f"{end} end", end=end, leads=leads, run_s=run))
        lines += [Line(id=n, throat=f"{end} end", entry=[name[inward, 1]], exit=[name[end, 1]]) for n in neighbours]
    own = Rules(headway_s=headway, track_clearance_s=clearance, arrival_lock_ahead_s=run, departure_lock_ahead_s=run)
    return Station(id=station.id, tracks=tracks, throats=throats, lines=lines, rules=own)
