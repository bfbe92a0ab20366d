"""GTFS-Realtime trip updates as a case's actual times, delays and cancellations."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date

from google.protobuf import json_format
from google.protobuf.message import DecodeError
from google.transit.gtfs_realtime_pb2 import FeedMessage, TripDescriptor, TripUpdate

from app.formats.gtfs_realtime.day import OPERATING_DAY_STARTS_S, day_start, local_date
from app.formats.json_text import parse_json
from app.formats.plain_text import counted
from app.formats.report import Notes
from app.formats.times import DAY_S, read_time
from app.railway.case import Case
from app.railway.clock import short_clock
from app.railway.errors import BadInputError
from app.railway.fields import Event
from app.railway.incident import Actual, Delay, Incident
from app.railway.limits import MAX_DISRUPTIONS
from app.railway.timetable import Train
from app.railway.validation import find_problems

_StopUpdate = TripUpdate.StopTimeUpdate
_LAST_MOMENT = 2**33


def parse_feed(content: bytes) -> FeedMessage | None:
    """From a protocol buffer or its JSON form; None if it is neither."""
    feed = FeedMessage()
    try:
        feed.ParseFromString(content)
    except DecodeError:
        feed.Clear()
    if not feed.header.gtfs_realtime_version and b'"header"' in content:
        try:
            json_format.ParseDict(parse_json(content), feed, ignore_unknown_fields=True)
        except (json_format.ParseError, BadInputError, TypeError):
            return None
    return feed if feed.header.gtfs_realtime_version else None


def moment_of(feed: FeedMessage) -> int:
    moment = feed.header.timestamp or max((entity.trip_update.timestamp for entity in feed.entity), default=0)
    if not 0 < moment < _LAST_MOMENT:
        raise BadInputError("the realtime feed has no timestamp in seconds, so what has happened cannot be told")
    return moment


def service_date(feed: FeedMessage, time_zone: str) -> date:
    """The date that most trips name, or else the operating day in which the feed was made."""
    for written, _ in Counter(entity.trip_update.trip.start_date for entity in feed.entity).most_common():
        try:
            return date.fromisoformat(written)
        except (ValueError, TypeError):
            continue
    return local_date(moment_of(feed) - OPERATING_DAY_STARTS_S, time_zone)


@dataclass
class _Reported:
    actuals: dict[int, dict[str, int]] = field(default_factory=dict)
    delays: list[Delay] = field(default_factory=list)
    cancelled: bool = False


def apply_updates(case: Case, feed: FeedMessage, day: date, time_zone: str, notes: Notes) -> tuple[Case, str]:
    """The case at the moment of the feed, and a line on how much of the feed matched."""
    reader = _Reader(case, feed, day, time_zone, notes)
    matches = reader.read_all(feed)
    case = case.model_copy(update={"incident": reader.incident()})
    if problems := find_problems(case):
        raise BadInputError(problems)
    found = reader.reported.values()
    figures = [
        counted(sum(len(times) for train in found for times in train.actuals.values()), "actual time"),
        counted(sum(len(train.delays) for train in found), "delay"),
        counted(sum(train.cancelled for train in found), "cancellation"),
    ]
    return (
        case,
        f"Realtime at {short_clock(reader.now)}: {sum(matches)} of {len(matches)} trips match; {', '.join(figures)}.",
    )


def read_updates(case: Case, feed: FeedMessage, day: date, time_zone: str, notes: Notes) -> tuple[Incident, list[str]]:
    """The incident at the moment of the feed, and every train that the feed speaks of."""
    reader = _Reader(case, feed, day, time_zone, notes)
    reader.read_all(feed)
    return reader.incident(), list(reader.reported)


class _Reader:
    def __init__(self, case: Case, feed: FeedMessage, day: date, time_zone: str, notes: Notes) -> None:
        self._case, self._day, self._notes = case, day.isoformat().replace("-", ""), notes
        self._start = day_start(day, time_zone)
        self.now = moment_of(feed) - self._start
        self.reported: dict[str, _Reported] = {}
        end = max((train.calls[-1].last_time for train in case.timetable.trains), default=0)
        if not 0 <= self.now <= max(DAY_S, end + DAY_S // 4):
            made = local_date(moment_of(feed), time_zone)
            raise BadInputError(
                f"the realtime feed is of {made}, and the timetable of {day}; import with --date {made}"
            )
        if self.now < case.incident.now:
            made_at, now = short_clock(self.now), short_clock(case.incident.now)
            raise BadInputError(f"the realtime feed is of {made_at}, and the case has already reached {now}")
        self._by_trip: dict[str, list[Train]] = defaultdict(list)
        self._by_start: dict[tuple[str, int], list[Train]] = defaultdict(list)
        self._stations = {station.id: station.id for station in case.network.stations}
        for station in case.network.stations:
            self._stations |= {track.stop_id: station.id for track in station.tracks if track.stop_id}
        for train in case.timetable.trains:
            self._by_trip[train.trip.id if train.trip else train.id].append(train)
            self._by_start[(train.trip and train.trip.route) or "", train.calls[0].first_time].append(train)
            self._stations |= {call.stop_id: call.station for call in train.calls if call.stop_id}

    def read_all(self, feed: FeedMessage) -> list[bool]:
        """For each trip update, whether it is of a train of the timetable."""
        updates = [entity for entity in feed.entity if entity.HasField("trip_update") and not entity.is_deleted]
        if others := len(feed.entity) - len(updates):
            self._notes.dropped("realtime_entity", f"{others:,} of the realtime feed's entities are not trip updates")
        return [self._read(entity.trip_update, f"realtime entity {entity.id}") for entity in updates]

    def _read(self, update: TripUpdate, place: str) -> bool:
        train = self._match(update.trip)
        if isinstance(train, str):
            self._notes.dropped("realtime_trip", f"trip {update.trip.trip_id or update.trip.route_id} {train}", place)
            return False
        if train.id in self.reported:
            self._notes.dropped("realtime_trip", f"an earlier update of train {train.id}, which this replaces", place)
        reported = self.reported[train.id] = _Reported()
        if update.trip.schedule_relationship in (TripDescriptor.CANCELED, TripDescriptor.DELETED):
            reported.cancelled = True
        else:
            self._record(train, self._times(train, update, place), reported, place)
        return True

    def _match(self, trip: TripDescriptor) -> Train | str:
        """The train, or why there is none."""
        relation = TripDescriptor.ScheduleRelationship.Name(trip.schedule_relationship)
        if relation in ("ADDED", "NEW", "DUPLICATED", "REPLACEMENT"):
            return f"is marked {relation}, and a case has only the timetable's trains"
        if trip.start_date and trip.start_date != self._day:
            return f"is of another day, {trip.start_date}"
        start = read_time(str(trip.start_time))
        found = self._by_trip.get(trip.trip_id) if trip.trip_id else self._by_start.get((trip.route_id, start or 0))
        if not found:
            return "is not in the timetable"
        if len(found) == 1:
            return found[0]
        if start is None or not trip.trip_id:
            return f"could be any of {len(found)} trains"
        # A trip that runs only at a frequency starts when it does, not when it was assumed to.
        return min(found, key=lambda train: abs(train.calls[0].first_time - start))

    def _times(self, train: Train, update: TripUpdate, place: str) -> list[tuple[int, Event, int]]:
        times, index, disagreeing = [], -1, 0
        for stop in update.stop_time_update:
            label = f"stop {stop.stop_id or stop.stop_sequence} of train {train.id}"
            if stop.schedule_relationship == _StopUpdate.NO_DATA:
                continue
            found = self._call_index(train, stop, after=index)
            if found is None:
                self._notes.dropped("realtime_stop", f"{label} is not a call of its timetable, in that order", place)
                continue
            index, call = found, train.calls[found]
            disagreeing += stop.HasField("stop_sequence") and call.stop_sequence not in (None, stop.stop_sequence)
            if stop.schedule_relationship == _StopUpdate.SKIPPED:
                self._notes.dropped("realtime_stop", f"{label} is skipped, and a plan keeps every call", place)
                continue
            for event, due in call.events():
                given = getattr(stop, event)
                if given.time or given.HasField("delay"):
                    times.append((index, event, given.time - self._start if given.time else due + given.delay))
        if disagreeing:
            text = (
                f"{counted(disagreeing, 'stop_sequence')} of train {train.id} and the stop_id disagree; the id is used"
            )
            self._notes.repaired("realtime_sequence", text, place)
        if not times and update.HasField("delay"):
            events = [
                (i, event, due + update.delay) for i, call in enumerate(train.calls) for event, due in call.events()
            ]
            return [found for found in events if found[2] > self.now][:1] or events[-1:]
        return times

    def _call_index(self, train: Train, stop: _StopUpdate, after: int) -> int | None:
        later = range(after + 1, len(train.calls))
        numbered = [
            index
            for index in later
            if stop.HasField("stop_sequence")
            and stop.stop_sequence == (train.calls[index].stop_sequence if train.trip else index + 1)
        ]
        if not stop.stop_id:
            return numbered[0] if numbered else None
        visits = [index for index in later if train.calls[index].station == self._stations.get(stop.stop_id)]
        visits = [index for index in visits if index in numbered] or visits
        # A loop calls twice at one stop, and only the time can tell which call is meant.
        given = stop.arrival if stop.HasField("arrival") else stop.departure
        if given.time:
            return min(visits, key=lambda i: abs(train.calls[i].first_time + self._start - given.time), default=None)
        coming = [index for index in visits if train.calls[index].last_time + given.delay >= self.now]
        return next(iter(visits if after >= 0 else coming or visits[-1:]), None)

    def _record(self, train: Train, times: list[tuple[int, Event, int]], reported: _Reported, place: str) -> None:
        latest = 0
        for index, event, time in times:
            call = train.calls[index]
            late_s, label = time - (call.time(event) or 0), f"train {train.id}'s {event} at {call.station}"
            if abs(late_s) >= DAY_S / 2:
                self._notes.dropped("realtime_time", f"{label} is twelve hours or more off its timetable", place)
                continue
            if time <= self.now and time < latest:
                self._notes.dropped("realtime_time", f"{label} is before the event that it follows", place)
            elif time <= self.now:
                reported.actuals.setdefault(index, {})[event] = time
            elif late_s > 0:
                visit = train.visit_number(index)
                reported.delays.append(
                    Delay(train=train.id, station=call.station, event=event, delay_s=late_s, visit=visit)
                )
            latest = max(latest, time)

    def incident(self) -> Incident:
        """What the feed says of a train replaces its earlier delays; earlier actual times stay unless contradicted."""
        before, trains = self._case.incident, self._case.timetable.trains_by_id()
        earlier: dict[str, list[Actual]] = defaultdict(list)
        for actual in before.actuals:
            earlier[actual.train].append(actual)
        disruptions = [
            found for found in before.disruptions if not (isinstance(found, Delay) and found.train in self.reported)
        ]
        cancelled = [name for name in before.cancelled if name not in self.reported]
        for name, reported in self.reported.items():
            disruptions += reported.delays
            if reported.cancelled and earlier[name]:
                self._notes.dropped("realtime_trip", f"the cancellation of train {name}, which was reported running")
            elif reported.cancelled:
                cancelled.append(name)
            else:
                earlier[name] = _merged(trains[name], earlier[name], reported)
        if len(disruptions) > MAX_DISRUPTIONS:
            raise BadInputError(f"the realtime feed gives more than the limit of {MAX_DISRUPTIONS:,} delays")
        actuals = [actual for found in earlier.values() for actual in found]
        return Incident(now=self.now, disruptions=disruptions, actuals=actuals, cancelled=cancelled)


def _merged(train: Train, earlier: list[Actual], reported: _Reported) -> list[Actual]:
    """The earlier reports up to where the feed takes over."""
    fresh = [(index, event, time) for index, times in reported.actuals.items() for event, time in times.items()]
    starts = [(index, event) for index, event, _ in fresh]
    starts += [(train.call_index(delay.station, delay.visit or 1) or 0, delay.event) for delay in reported.delays]
    if not starts:
        return earlier
    fields: dict[int, dict[str, int]] = defaultdict(dict)
    tracks = {}
    for actual in earlier:
        index = train.call_index(actual.station, actual.visit) or 0
        tracks[index] = actual.track
        for event, time in (("arrival", actual.arrival), ("departure", actual.departure)):
            if time is not None and (index, event) < min(starts) and (not fresh or time <= fresh[0][2]):
                fields[index][event] = time
    for index, event, time in fresh:
        fields[index][event] = time
    return [
        Actual(
            train=train.id, station=train.calls[i].station, visit=train.visit_number(i), track=tracks.get(i), **times
        )
        for i, times in sorted(fields.items())
    ]
