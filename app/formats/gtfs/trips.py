"""A feed's trips on one date as trains."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import astuple
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from app.formats.draft import UNTIMED, Draft, DraftCall, DraftTrain, require_within_limits
from app.formats.gtfs.calendar import Calendar
from app.formats.gtfs.feed import Feed
from app.formats.gtfs.stop_times import FEWER_ROUTES, gtfs_time, read_calls, whole_number
from app.formats.gtfs.stops import make_stations, read_stops
from app.formats.plain_text import counted
from app.formats.text import clean
from app.formats.times import drop_outer_times, put_in_order
from app.railway.clock import short_clock
from app.railway.errors import BadInputError
from app.railway.limits import MAX_NAME_LENGTH
from app.railway.timetable import Trip


class _Trip(NamedTuple):
    place: str
    route: str
    id: str
    service: str
    number: str
    block: str


def read_gtfs(feed: Feed, routes: set[str], day: date | None) -> Draft:
    draft = Draft()
    trips = _trips_on(feed, routes, day, draft)
    stops = read_stops(feed)
    calls = read_calls(feed, trips, stops)
    routes_at: dict[str, set[str]] = defaultdict(set)
    for trip_id, found in calls.items():
        for call in found:
            routes_at[call.station].add(trips[trip_id].route)
    make_stations(stops, routes_at, draft, feed)
    repeats = _frequencies(feed, calls)
    numbers = Counter(trip.number for trip in trips.values())
    blocks: dict[str, list[DraftTrain]] = defaultdict(list)
    patterns = []
    for trip in trips.values():
        # Staff know a train by its number, but only one that is unique can name it.
        name = trip.number if trip.number and numbers[trip.number] == 1 and trip.number not in trips else trip.id
        train = DraftTrain(name, trip.place, calls.get(trip.id, []), trip=Trip(id=trip.id, route=trip.route))
        for call in train.calls:
            call.station, call.track = stops[call.station].station, stops[call.station].platform or None
        for call in train.calls[:1] + train.calls[-1:]:
            call.stop = False  # A train stands at its ends anyway.
        patterns.append(train)
    drop_outer_times(patterns, feed.notes, "stop_times.txt")
    for trip, train in zip(trips.values(), patterns, strict=True):
        if not put_in_order(train, feed.notes):
            continue
        if trip.id in repeats:
            draft.trains += _repeated(train, trip, repeats[trip.id])
            if trip.block:
                text = f"trip {trip.id} repeats at a frequency, so its block does not say which train follows which"
                feed.notes.dropped("unit_link", text, trip.place)
        else:
            draft.trains.append(train)
            if trip.block and any(call.arrival != UNTIMED for call in train.calls):
                blocks[trip.block].append(train)
    for block in blocks.values():
        for train, onward in pairwise(sorted(block, key=DraftTrain.first_time)):
            train.next = onward.id
    if not draft.trains:
        raise BadInputError(["no trip is left to import", *map(str, feed.notes.all)])
    return draft


def _trips_on(feed: Feed, routes: set[str], day: date | None, draft: Draft) -> dict[str, _Trip]:
    trips: dict[str, _Trip] = {}
    optional = "trip_short_name block_id trip_headsign"
    rows = feed.rows(
        "trips", "route_id trip_id service_id", optional, only=routes, known=feed.ids("routes", "route_id")
    )
    for place, (route, trip_id, service, number, block, headsign) in rows:
        number = number or (headsign if headsign.isdecimal() else "")  # Some railways put the number there.
        if not (0 < len(trip_id) <= MAX_NAME_LENGTH and 0 < len(route) <= MAX_NAME_LENGTH):
            raise BadInputError(f"{place}: trip_id and route_id must have 1 to {MAX_NAME_LENGTH} characters")
        if trip_id in trips:
            feed.notes.dropped("train", f"trip {trip_id} repeats {trips[trip_id].place}", place)
        else:
            trips[trip_id] = _Trip(place, route, trip_id, service, clean(number), block)
    if not trips:
        raise BadInputError("trips.txt: the chosen routes have no trips")
    services = Counter(trip.service for trip in trips.values())
    if not feed.has("calendar") and not feed.has("calendar_dates"):
        feed.notes.assumed("date", "the feed has no calendar, so every trip is taken to run on one day")
        return trips
    calendar = Calendar(feed, services)
    for service, count in services.items():
        if not calendar.knows(service):
            text = f"{counted(count, 'trip')} of the service {service}, which is in no calendar"
            feed.notes.dropped("train", text, "trips.txt")
    if day is None and (day := calendar.typical_day()):
        text = f"{day:%A} {day} is taken as a typical day; --date chooses another, {calendar.period()}"
        feed.notes.assumed("date", text)
    if day is None or not (running := calendar.services_on(day)):
        when = f"on {day}" if day else "on any date"
        raise BadInputError(f"no chosen route runs {when}; their calendar, for --date, runs {calendar.period()}")
    draft.rest["timetable"] = {"service_date": day}
    today = {trip_id: trip for trip_id, trip in trips.items() if trip.service in running}
    if len(today) < len(trips):
        feed.notes.dropped("other_days", f"{counted(len(trips) - len(today), 'trip')} not on {day}", "trips.txt")
    require_within_limits(len(today), 0, advice=FEWER_ROUTES)
    return today


def _frequencies(feed: Feed, calls: dict[str, list[DraftCall]]) -> dict[str, list[int]]:
    """The start times of each trip that repeats."""
    starts: dict[str, set[int]] = defaultdict(set)
    trains = total_calls = inexact = 0
    rows = feed.rows("frequencies", "trip_id start_time end_time headway_secs", "exact_times", only=calls)
    for place, (trip, first, last, headway, exact) in rows:
        since, until, step = (
            gtfs_time(first, place),
            gtfs_time(last, place),
            whole_number(headway, "headway_secs", place),
        )
        if UNTIMED in (since, until) or not step:
            raise BadInputError(f"{place}: a frequency needs a start_time, an end_time and headway_secs above 0")
        if until < since:
            until += 24 * 3600
            feed.notes.repaired("frequency", f"trip {trip}'s period ends before it starts, so on the next day", place)
        times = range(since, max(until, since + 1), step)
        trains, total_calls = trains + len(times), total_calls + len(times) * len(calls[trip])
        require_within_limits(trains, total_calls, advice=FEWER_ROUTES)
        starts[trip].update(times)
        inexact += len(times) * (exact != "1")
    if inexact:
        text = f"{counted(inexact, 'train')} with only a frequency leave at even intervals from each period's start"
        feed.notes.assumed("frequency", text, "frequencies.txt")
    return {trip: sorted(times) for trip, times in starts.items()}


def _repeated(pattern: DraftTrain, trip: _Trip, starts: list[int]) -> Iterator[DraftTrain]:
    originals = [astuple(call) for call in pattern.calls]
    for start in starts:
        shift = start - pattern.first_time()
        calls = [DraftCall(*values) for values in originals]
        for call in calls:
            if call.arrival != UNTIMED:
                call.arrival, call.departure = max(0, call.arrival + shift), call.departure + shift
        source = Trip(id=trip.id, route=trip.route, start_time=start)
        yield DraftTrain(f"{pattern.id}@{short_clock(start)}", pattern.place, calls, trip=source)
