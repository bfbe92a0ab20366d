"""Each trip's calls."""

import math
from collections import defaultdict
from collections.abc import Container
from itertools import pairwise
from statistics import median

from app.formats.derive.hops import crow_flies_km
from app.formats.draft import UNTIMED, DraftCall, require_within_limits
from app.formats.gtfs.feed import Feed
from app.formats.gtfs.stops import Stop
from app.formats.text import clean, is_blank
from app.formats.times import read_time
from app.railway.errors import BadInputError
from app.railway.limits import MAX_CALLS

FEWER_ROUTES = "; choose fewer routes with --route"

_UNITS_KM = (1, 0.001, 1.609344, 0.0003048)
_USUAL_WINDING = 1.1


def read_calls(feed: Feed, trips: Container[str], stops: dict[str, Stop]) -> dict[str, list[DraftCall]]:
    """In order, by trip id. A call's station is still its stop id."""
    calls: dict[str, list[DraftCall]] = defaultdict(list)
    optional = "arrival_time departure_time pickup_type drop_off_type shape_dist_traveled"
    rows = feed.rows(
        "stop_times", "trip_id stop_id stop_sequence", optional, only=trips, known=feed.ids("trips", "trip_id")
    )
    for count, (place, (trip, stop_id, sequence, arrival, departure, pickup, drop_off, along)) in enumerate(rows, 1):
        if count > MAX_CALLS:
            require_within_limits(0, count, advice=FEWER_ROUTES)
        if stop_id not in stops:
            feed.notes.dropped("call", f"trip {trip} calls at the stop {stop_id!r}, which is not in stops.txt", place)
            continue
        arrives, leaves = gtfs_time(arrival, place), gtfs_time(departure, place)
        call = DraftCall(stop_id, leaves if arrives == UNTIMED else arrives, arrives if leaves == UNTIMED else leaves)
        call.place, call.stop_id, call.stop_sequence = place, stop_id, whole_number(sequence, "stop_sequence", place)
        call.stop = call.arrival == call.departure and not pickup == drop_off == "1"
        call.km = _distance(along)
        calls[trip].append(call)
    for trip, found in calls.items():
        _sort(trip, found, feed)
    _distances_to_km(list(calls.values()), stops)
    return calls


def gtfs_time(text: str, place: str) -> int:
    time = read_time(clean(text))
    if time is None and not is_blank(clean(text)):
        raise BadInputError(f"{place}: {text[:40]!r} is not a time; write HH:MM:SS")
    return UNTIMED if time is None else time


def whole_number(text: str, column: str, place: str) -> int:
    digits = text.removesuffix(".0")
    if not digits.isdecimal() or len(digits) > 10 or int(digits) >= 2**32:
        raise BadInputError(f"{place}: {column} must be a whole number, not {text[:40]!r}")
    return int(digits)


def _distance(text: str) -> float | None:
    try:
        return float(text) if text and math.isfinite(float(text)) else None
    except ValueError:
        return None


def _sort(trip: str, calls: list[DraftCall], feed: Feed) -> None:
    calls.sort(key=lambda call: call.stop_sequence or 0)
    repeats = [later for earlier, later in pairwise(calls) if earlier.stop_sequence == later.stop_sequence]
    if not repeats:
        return
    timed = all(call.arrival != UNTIMED for call in calls)
    if timed:
        calls.sort(key=lambda call: (call.stop_sequence, call.arrival))
    order = "time" if timed else "the file"
    text = f"trip {trip} repeats stop_sequence {repeats[0].stop_sequence}; those calls are in the order of {order}"
    feed.notes.repaired("stop_sequence", text, repeats[0].place)


def _distances_to_km(trips: list[list[DraftCall]], stops: dict[str, Stop]) -> None:
    """GTFS leaves the unit of shape_dist_traveled open; the straight lines between the stops give it away."""
    along = {
        (start.station, end.station): end.km - start.km
        for calls in trips
        for start, end in pairwise(calls)
        if start.km is not None and end.km is not None and end.km > start.km
    }
    straight = {way: crow_flies_km(stops[way[0]].position, stops[way[1]].position) for way in along}
    ratios = [along[way] / km for way, km in straight.items() if km]
    misfits = {unit: abs(math.log(median(ratios) * unit / _USUAL_WINDING)) for unit in _UNITS_KM if ratios}
    unit = min((unit for unit in misfits if misfits[unit] < 0.3), key=misfits.__getitem__, default=None)
    for calls in trips:
        for call in calls:
            call.km = None if unit is None or call.km is None else call.km * unit
