"""A feed's stops as stations and tracks."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass

from app.formats.derive.hops import crow_flies_km
from app.formats.draft import Draft, DraftTrack, unused_name
from app.formats.gtfs.feed import Feed
from app.formats.plain_text import counted
from app.formats.text import clean, folded

_SAME_STATION_KM = 0.4
_LONGEST_NAME = 120


@dataclass(slots=True)
class Stop:
    id: str
    name: str
    position: tuple[float, float] | None
    parent: str
    platform: str
    station: str = ""


def read_stops(feed: Feed) -> dict[str, Stop]:
    rows = feed.rows("stops", "stop_id", "stop_name stop_lat stop_lon parent_station platform_code")
    stops = {}
    for place, (stop_id, name, latitude, longitude, parent, platform) in rows:
        position = _position(latitude, longitude)
        if position is None and (latitude or longitude):
            feed.notes.dropped(
                "position", f"{latitude[:30]}, {longitude[:30]} is no place for the stop {stop_id}", place
            )
        if not stop_id or stop_id in stops:
            feed.notes.dropped("row", f"the stop_id {stop_id!r} is {'repeated' if stop_id else 'empty'}", place)
            continue
        stops[stop_id] = Stop(stop_id, clean(name) or stop_id, position, parent, clean(platform))
    return stops


def _position(latitude: str, longitude: str) -> tuple[float, float] | None:
    try:
        north, east = (float(clean(text).replace(",", ".").replace("−", "-")) for text in (latitude, longitude))
    except ValueError:
        return None
    return (north, east) if (north or east) and math.fabs(north) <= 90 and math.fabs(east) <= 180 else None


def make_stations(stops: dict[str, Stop], routes_at: dict[str, set[str]], draft: Draft, feed: Feed) -> None:
    """Gives each stop in `routes_at` its station. Stations go by name, which is what a dispatcher knows them by."""
    owners = {stop_id: _outermost(stops[stop_id], stops) for stop_id in routes_at}
    merged = _join_twins([stop for stop_id, stop in owners.items() if stop.id == stop_id], routes_at)
    if merged:
        text = f"{counted(len(merged), 'stop')} with no parent station joined a nearby one of the same name and route"
        feed.notes.assumed("station", f"{text}: {', '.join(merged)}", "stops.txt")
    heads = {stop_id: merged.get(owner.id, owner) for stop_id, owner in owners.items()}
    distinct = {head.id: head for head in heads.values()}
    namesakes = Counter(head.name for head in distinct.values())
    for head in distinct.values():
        suffix = f" ({head.id[:60]})" if namesakes[head.name] > 1 else ""
        head.station = unused_name(head.name[:_LONGEST_NAME] + suffix, draft.stations)
        draft.station(head.station).position = head.position
    for stop_id, head in heads.items():
        stop, station = stops[stop_id], draft.stations[head.station]
        stop.station, station.position = head.station, station.position or stop.position
        if stop.platform:
            station.tracks.setdefault(stop.platform, DraftTrack(stop_id=stop_id))


def _outermost(stop: Stop, stops: dict[str, Stop]) -> Stop:
    for _ in range(2):  # A boarding area lies in a platform, and that in a station.
        stop = stops.get(stop.parent, stop)
    return stop


def _join_twins(lone: list[Stop], routes_at: dict[str, set[str]]) -> dict[str, Stop]:
    """Many feeds give each direction its own stop, and no station. Another line's stop of that name stays apart."""
    firsts: dict[str, list[Stop]] = defaultdict(list)
    merged = {}
    for stop in lone:
        for first in firsts[folded(stop.name)]:
            near = (crow_flies_km(stop.position, first.position) or 0) <= _SAME_STATION_KM
            if near and routes_at[stop.id] & routes_at[first.id]:
                merged[stop.id] = first
                break
        else:
            firsts[folded(stop.name)].append(stop)
    return merged
