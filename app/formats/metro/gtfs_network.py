"""A GTFS feed as a metro case, with its own trips."""

import re
from bisect import bisect, insort
from collections import defaultdict
from datetime import date
from itertools import pairwise, permutations
from statistics import median, median_low

from app.formats import gtfs
from app.formats.derive.hops import crow_flies_km
from app.formats.documents import parse_document
from app.formats.draft import UNTIMED, Draft, DraftTrain, unordered, unused_name
from app.formats.json_text import Json
from app.formats.metro.gtfs_patterns import Pattern, patterns_of
from app.formats.metro.native import parse_metro
from app.formats.plain_text import counted
from app.formats.report import Notes
from app.metro.case import MetroCase
from app.metro.lines import MetroLine, MetroTrip, RollingStock
from app.metro.network import Network, build_network
from app.metro.profiles import line_profiles
from app.metro.timetable import trip_calls
from app.railway.errors import BadInputError

ASSUMED_DWELL_S = 30
_SHORTEST_DWELL_S = 20
_TOP_SPEEDS_KMH = (80, 100, 130, 160, 200, 250, 320)
_ROUNDING_S = 30
_WINDING = 1.1
_USUAL_M_PER_S = 10
_INTERCHANGE_KM = 0.5


def read_feed(feed: gtfs.Feed, routes: set[str], day: date | None) -> tuple[Json, dict[str, str]]:
    """The case, and the station of each stop_id."""
    draft, notes = gtfs.read_gtfs(feed, routes, day), feed.notes
    _join_interchanges(draft, notes)
    by_route: dict[str, list[DraftTrain]] = defaultdict(list)
    for train in draft.trains:
        _fill_times(train)
        by_route[train.trip.route or "" if train.trip else ""].append(train)
    looks = {row[0]: row[1:] for _, row in feed.rows("routes", "route_id", "route_short_name route_color")}
    patterns: dict[str, Pattern] = {}
    lines = []
    for route, trains in by_route.items():
        name, colour = looks.get(route, ["", ""])
        for pattern in patterns_of(name or route, trains, notes):
            patterns[line := unused_name((name or route)[:150], patterns)] = pattern
            lines.append(_line(line, pattern, draft))
            if re.fullmatch(r"[0-9A-Fa-f]{6}", colour):
                lines[-1]["colour"] = f"#{colour}"
    if not lines:
        raise BadInputError("the GTFS feed has no trip that runs along a line or round a loop")
    notes.assumed(
        "metro",
        f"GTFS has no trains, so each line has the default train and capacity, a top speed that fits its times, and "
        f"dwells of {ASSUMED_DWELL_S} s where the feed has none; a length that it lacks is the straight line plus 10%",
    )
    network = build_network(parse_metro({"lines": [line | {"peak_headway_s": 600} for line in lines]}))
    for line, entry in zip(dict.fromkeys(platform.line.id for platform in network.platforms), lines, strict=True):
        entry["trips"] = _trips(line, patterns[line], network, notes)
    codes = {call.stop_id: call.station for train in draft.trains for call in train.calls if call.stop_id}
    return {"name": feed.agency()[0], "lines": lines, "transfers": _walks(feed, codes, patterns)}, codes


def _join_interchanges(draft: Draft, notes: Notes) -> None:
    """The importer keeps apart two lines' stops of one name, by a suffix in brackets. Here they are an interchange."""
    heads: dict[str, list[str]] = defaultdict(list)
    renamed = {}
    for name, station in draft.stations.items():
        namesakes = heads[re.sub(r" \([^()]*\)$", "", name)]
        distances = {head: crow_flies_km(station.position, draft.stations[head].position) for head in namesakes}
        if head := next((head for head, km in distances.items() if km is not None and km <= _INTERCHANGE_KM), None):
            renamed[name] = head
        else:
            namesakes.append(name)
    for train in draft.trains:
        for call in train.calls:
            call.station = renamed.get(call.station, call.station)
    if renamed:
        notes.assumed("station", f"an interchange with a nearby stop of the same name: {', '.join(renamed)}")


def _fill_times(train: DraftTrain) -> None:
    timed = [index for index, call in enumerate(train.calls) if call.departure != UNTIMED]
    for start, end in pairwise(timed):
        left, span = train.calls[start].departure, train.calls[end].arrival - train.calls[start].departure
        for step, call in enumerate(train.calls[start + 1 : end], 1):
            call.arrival = call.departure = left + span * step // (end - start)
    train.calls = train.calls[timed[0] : timed[-1] + 1] if timed else []


def _line(name: str, pattern: Pattern, draft: Draft) -> Json:
    gaps, last_runs, lengths, dwells = defaultdict(list), defaultdict(list), defaultdict(list), defaultdict(list)
    for working in pattern.workings:
        for left, call in pairwise(working.calls):
            if call is working.calls[-1]:
                last_runs[left.station, call.station].append(call.arrival - left.departure)
            else:
                gaps[left.station, call.station].append(call.departure - left.departure)
                dwells[call.station].append(call.departure - call.arrival)
            if left.km is not None and call.km is not None and call.km > left.km:
                lengths[unordered(left.station, call.station)].append(1000 * (call.km - left.km))
    dwell = {stop: min(600, median_low(dwells[stop] or [0])) or ASSUMED_DWELL_S for stop in pattern.stations}
    runs = {hop: median_low(found) for hop, found in last_runs.items()}
    runs |= {(start, end): median_low(found) - dwell[end] for (start, end), found in gaps.items()}
    stations: list[Json] = [{"id": stop, "dwell_s": dwell[stop]} for stop in pattern.stations]
    for position in range(not pattern.loop, len(stations)):
        start, end = pattern.stations[position - 1], pattern.stations[position]
        straight = crow_flies_km(draft.stations[start].position, draft.stations[end].position)
        guess = 1000 * _WINDING * straight if straight else _USUAL_M_PER_S * runs.get((start, end), 100)
        stations[position]["metres_from_previous"] = max(50, round(median(lengths[unordered(start, end)] or [guess])))
    line: Json = {"id": name, "loop": pattern.loop, "stations": stations}
    for line["top_speed_kmh"] in _TOP_SPEEDS_KMH:
        checked: MetroLine = parse_document(MetroCase, {"lines": [line]}).lines[0]
        usual = {hop: found.run_s[found.planned] for hop, found in line_profiles(checked, RollingStock()).items()}
        if sum(usual[hop] > run + _ROUNDING_S for hop, run in runs.items()) <= len(runs) / 10:
            break
    line["sections"] = [{"from": a, "to": b, "run_s": max(run, usual[a, b])} for (a, b), run in runs.items()]
    return line


def _trips(name: str, pattern: Pattern, network: Network, notes: Notes) -> list[Json]:
    """Feeds round to the minute, so a departure that no train could make is put off until it can."""
    trips, moved, furthest, clashing = [], 0, 0, []
    taken: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for working in sorted(pattern.workings, key=lambda working: working.calls[0].departure):
        platform = network.platforms[network.numbers[name, working.calls[0].station, working.direction]]
        departures = [working.calls[0].departure]
        for call in working.calls[1:]:
            assert platform.profiles and platform.onward is not None
            fastest, platform = platform.profiles.run_s[0], network.platforms[platform.onward]
            given = call.arrival + platform.dwell_s if call is working.calls[-1] else call.departure
            departures.append(max(given, departures[-1] + fastest + min(platform.dwell_s, _SHORTEST_DWELL_S)))
            moved, furthest = moved + (departures[-1] > given), max(furthest, departures[-1] - given)
        fields = {"id": working.id[:200], "direction": working.direction, "from": working.calls[0].station}
        trip = MetroTrip.model_construct(**fields, departures=departures)  # type: ignore[arg-type]
        calls = trip_calls(platform.line, trip, network)
        if any(_overlaps(taken[call.platform], call.arrival, call.departure) for call in calls):
            clashing.append(working.id)
            continue
        for planned in calls:
            insort(taken[planned.platform], (planned.arrival, planned.departure))
        trips.append(trip.model_dump(mode="json"))
    if moved:
        text = f"{counted(moved, 'departure')} put off by up to {furthest} s, since no train could make them"
        notes.repaired("time", f"line {name}: {text}")
    if clashing:
        text = f"{counted(len(clashing), 'trip')} at a platform together with another, such as {clashing[0]}"
        notes.dropped("train", f"line {name}: {text}")
    return trips


def _overlaps(spans: list[tuple[int, int]], start: int, end: int) -> bool:
    at = bisect(spans, (start, end))
    return any(start < other_end and other_start < end for other_start, other_end in spans[max(0, at - 1) : at + 1])


def _walks(feed: gtfs.Feed, codes: dict[str, str], patterns: dict[str, Pattern]) -> list[Json]:
    """A timed transfer (type 1) is across the platform."""
    seconds: dict[str, int] = {}
    for _, (start, end, kind, least) in feed.rows(
        "transfers", "from_stop_id to_stop_id", "transfer_type min_transfer_time"
    ):
        given = least.isdecimal() and len(least) < 5
        if start in codes and codes[start] == codes.get(end) and (given or kind == "1"):
            seconds[codes[start]] = max(seconds.get(codes[start], 0), min(3600, int(least)) if given else 0)
    return [
        {"station": station, "from": one, "to": other, "walk_s": walk}
        for station, walk in seconds.items()
        for one, other in permutations([name for name, line in patterns.items() if station in line.stations], 2)
    ]
