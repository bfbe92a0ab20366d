"""A plan as GTFS-Realtime trip updates."""

import time

from google.transit.gtfs_realtime_pb2 import FeedMessage, TripDescriptor, TripUpdate

from app.formats.gtfs_realtime.day import day_start
from app.railway.case import Case
from app.railway.clock import format_clock
from app.railway.plan import Plan, TrainPlan
from app.railway.timetable import Train


def trip_updates(case: Case, plan: Plan) -> bytes:
    """Every train that has not ended its run by `now`, punctual ones too: in a feed, silence means "no data".

    Without a service date and a time zone there are no moments to give, so the updates carry delays alone.
    """
    timetable, now = case.timetable, case.incident.now
    day, zone = timetable.service_date, timetable.time_zone
    start = day_start(day, zone) if day and zone else None
    feed = FeedMessage()
    feed.header.gtfs_realtime_version = "2.0"
    feed.header.incrementality = feed.header.FULL_DATASET
    feed.header.timestamp = int(time.time()) if start is None else max(0, start + now)
    platforms = {(station.id, track.id): track.stop_id for station in case.network.stations for track in station.tracks}
    runs = plan.trains_by_id()
    for train in timetable.trains:
        run = runs[train.id]
        if not run.cancelled and run.calls[-1].last_time < now:
            continue
        update = feed.entity.add(id=train.id).trip_update
        _describe(update.trip, train, run)
        if day:
            update.trip.start_date = day.isoformat().replace("-", "")
        if not run.cancelled:
            _add_stops(update, train, run, start, platforms)
    content: bytes = feed.SerializeToString()
    return content


def _describe(trip: TripDescriptor, train: Train, run: TrainPlan) -> None:
    trip.trip_id = train.trip.id if train.trip else train.id
    trip.schedule_relationship = TripDescriptor.CANCELED if run.cancelled else TripDescriptor.SCHEDULED
    if train.trip and train.trip.route:
        trip.route_id = train.trip.route
    if train.trip and train.trip.start_time is not None:
        trip.start_time = format_clock(train.trip.start_time)


def _add_stops(
    update: TripUpdate, train: Train, run: TrainPlan, start: int | None, platforms: dict[tuple[str, str], str | None]
) -> None:
    for index, (planned, call) in enumerate(zip(train.calls, run.calls, strict=True)):
        # A feed knows only its own stops, not the stations that a train runs through or is held at.
        if not (planned.stop_id if train.trip else planned.stands or planned.border):
            continue
        stop = update.stop_time_update.add()
        if not train.trip:
            stop.stop_sequence = index + 1
        elif planned.stop_sequence is not None:
            stop.stop_sequence = planned.stop_sequence
        platform = platforms.get((call.station, call.track)) if call.track != planned.track else None
        if platform and stop.HasField("stop_sequence"):
            stop.stop_time_properties.assigned_stop_id = stop.stop_id = platform
        else:
            stop.stop_id = planned.stop_id or planned.station
        for event, when in call.events():
            reported = getattr(stop, event)
            reported.delay = when - (planned.time(event) or 0)
            if start is not None:
                reported.time = start + when
