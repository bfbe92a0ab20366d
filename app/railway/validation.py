"""Whether the parts of a case fit together. Each problem names its place and its cause."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from app.railway.case import Case
from app.railway.clock import short_clock
from app.railway.errors import repeated
from app.railway.fields import Event
from app.railway.incident import Actual, Delay, Incident, TrackClosure
from app.railway.limits import MAX_CALLS
from app.railway.pins import OrderPin, Pin, TimePin, TrackPin, pinned_trains
from app.railway.plan import mismatches
from app.railway.timetable import TimedCall, Train


def find_problems(case: Case) -> list[str]:
    """Later stages rely on earlier ones, so only the first stage with problems is reported."""
    validator = _Validator(case)
    for stage in (validator.network, validator.trains, validator.unit_links, validator.incident, validator.decisions):
        if problems := list(stage()):
            return problems
    return []


def incident_problems(case: Case) -> list[str]:
    """For a case whose network and timetable are known to be sound, as are the next two."""
    return list(_Validator(case).incident())


def pin_problems(case: Case) -> list[str]:
    return list(_Validator(case).decisions())


def actual_checker(case: Case, now: int) -> Callable[[Actual], list[str]]:
    """Judges reports one at a time, so that a bad one need not cost the others."""
    return _Validator(case.model_copy(update={"incident": Incident(now=now)})).actual


def _times(calls: Sequence[TimedCall | Actual]) -> list[int]:
    return [time for call in calls for time in (call.arrival, call.departure) if time is not None]


def _backwards(calls: Sequence[TimedCall | Actual]) -> Iterator[str]:
    if (times := _times(calls)) == sorted(times):
        return
    events = [
        (f"{event} at {call.station} ({short_clock(time)})", time)
        for call in calls
        for event, time in (("arrival", call.arrival), ("departure", call.departure))
        if time is not None
    ]
    for (earlier, earlier_time), (later, later_time) in pairwise(events):
        if later_time < earlier_time:
            yield f"times run backwards: the {later} is before the {earlier}; after midnight, write hours past 24"


class _Validator:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.tracks = {station.id: {track.id for track in station.tracks} for station in case.network.stations}
        self.sections = case.network.sections_by_ends()
        self.by_id = case.timetable.trains_by_id()

    def network(self) -> Iterator[str]:
        network = self.case.network
        for name in repeated(station.id for station in network.stations):
            yield f"station {name}: listed twice"
        for station in network.stations:
            for name in repeated(track.id for track in station.tracks):
                yield f"station {station.id}: track {name} is listed twice"
        for section in network.sections:
            place = f"section {section.from_}–{section.to}"
            for end in (section.from_, section.to):
                if end not in self.tracks:
                    yield f"{place}: unknown station {end}"
            if section.from_ == section.to:
                yield f"{place}: it must join two different stations"
            elif self.sections[section.from_, section.to][0] is not section:
                yield f"{place}: listed twice; there is one section per pair of stations"
            if section.tracks == 1 and network.rules.opposing_headway_s is None:
                yield f"{place}: single track needs the rule opposing_headway_s"

    def trains(self) -> Iterator[str]:
        trains = self.case.timetable.trains
        if (calls := sum(len(train.calls) for train in trains)) > MAX_CALLS:
            yield f"timetable: {calls:,} calls, and the limit is {MAX_CALLS:,}"
            return
        for name in repeated(train.id for train in trains):
            yield f"train {name}: listed twice"
        for train in trains:
            yield from (f"train {train.id}: {problem}" for problem in self._train(train))

    def _train(self, train: Train) -> Iterator[str]:
        end = len(train.calls) - 1
        for index, call in enumerate(train.calls):
            if call.track not in self.tracks.get(call.station, ()):
                yield from self._track(call.station, call.track)
            if 0 < index < end and call.arrival is not None and call.departure is not None and not call.border:
                continue
            first, last = index == 0, index == end
            for event, time, at_end in (("arrival", call.arrival, first), ("departure", call.departure, last)):
                if at_end and time is not None:
                    yield f"its {'first' if first else 'last'} call, {call.station}, must have no {event}"
                if not at_end and time is None:
                    yield f"the call at {call.station} has no {event}"
            if call.border and not (first or last):
                yield f"the call at {call.station} is a border, which only an end call can be"
        for before, after in pairwise(call.station for call in train.calls):
            if (before, after) not in self.sections and before in self.tracks and after in self.tracks:
                yield f"no section joins {before} and {after}; calls must list every station on the way"
        if (times := _times(train.calls)) != sorted(times):
            yield from _backwards(train.calls)
        elif len(times) > 1 and times[0] == times[-1]:
            yield f"it arrives at the moment it leaves ({short_clock(times[0])})"

    def _track(self, station: str, track: str | None) -> Iterator[str]:
        if station not in self.tracks:
            yield f"unknown station {station}"
        elif track is not None and track not in self.tracks[station]:
            yield f"station {station} has no track {track}"

    def unit_links(self) -> Iterator[str]:
        linked = [train for train in self.by_id.values() if train.next]
        for name in repeated(train.next or "" for train in linked):
            feeders = " and ".join(train.id for train in linked if train.next == name)
            yield f"train {name}: it is the next train of both {feeders}"
        if loops := list(self._unit_loops()):
            yield from loops
            return
        for train in linked:
            onward = self.by_id.get(train.next or "")
            place = f"train {train.id}: its next train {train.next}"
            if onward is None:
                yield f"{place} is not in the timetable"
                continue
            end, start = train.calls[-1], onward.calls[0]
            if end.station != start.station:
                yield f"{place} starts at {start.station}, but its unit ends at {end.station}"
            elif start.first_time < end.last_time:
                leaves, arrives = short_clock(start.first_time), short_clock(end.last_time)
                yield f"{place} leaves {start.station} at {leaves}, before the unit arrives at {arrives}"
            elif onward.unit_type != train.unit_type:
                yield f"{place} has unit_type {onward.unit_type}, not {train.unit_type}"

    def _unit_loops(self) -> Iterator[str]:
        done: set[str] = set()
        for start in self.by_id:
            chain: list[str] = []
            name: str | None = start
            while name is not None and name in self.by_id and name not in done:
                done.add(name)
                chain.append(name)
                name = self.by_id[name].next
            if name is not None and name in chain:
                loop = " → ".join([*chain[chain.index(name) :], name])
                yield f"train {name}: its unit links form a loop: {loop}"

    def incident(self) -> Iterator[str]:
        incident = self.case.incident
        for index, disruption in enumerate(incident.disruptions):
            if isinstance(disruption, Delay):
                problems = list(self._call(disruption.train, disruption.station, disruption.visit, disruption.event))
            else:
                if isinstance(disruption, TrackClosure):
                    problems = list(self._track(disruption.station, disruption.track))
                else:
                    problems = [problem for end in disruption.section for problem in self._track(end, None)]
                    if not problems and disruption.section not in self.sections:
                        problems.append(f"no section joins {' and '.join(disruption.section)}")
                if disruption.end <= disruption.start:
                    start, end = short_clock(disruption.start), short_clock(disruption.end)
                    problems.append(f"it ends ({end}) no later than it starts ({start})")
            yield from (f"incident.disruptions[{index}] ({disruption.kind}): {problem}" for problem in problems)
        for name in incident.cancelled:
            if name not in self.by_id:
                yield f"incident.cancelled: unknown train {name}"
        yield from self._actuals()

    def _actuals(self) -> Iterator[str]:
        incident, cancelled = self.case.incident, set(self.case.incident.cancelled)
        reports: dict[str, dict[int, Actual]] = {}
        for index, actual in enumerate(incident.actuals):
            if not (problems := self.actual(actual)):
                call = self.by_id[actual.train].call_index(actual.station, actual.visit) or 0
                if reports.setdefault(actual.train, {}).setdefault(call, actual) is not actual:
                    problems.append(f"{actual.train} at {actual.station} is reported twice; merge the two reports")
            if actual.train in cancelled:
                problems.append(f"{actual.train} is also reported as cancelled")
            yield from (f"incident.actuals[{index}]: {problem}" for problem in problems)
        for name, by_call in reports.items():
            for problem in _backwards([by_call[call] for call in sorted(by_call)]):
                yield f"incident.actuals, train {name}: {problem}"

    def actual(self, actual: Actual) -> list[str]:
        unknown = list(self._call(actual.train, actual.station, actual.visit, None))
        return unknown or [*self._track(actual.station, actual.track), *self._actual_times(actual)]

    def _actual_times(self, actual: Actual) -> Iterator[str]:
        times: dict[Event, int | None] = {"arrival": actual.arrival, "departure": actual.departure}
        if actual.arrival is None and actual.departure is None:
            yield f"{actual.train} at {actual.station} needs an arrival or a departure"
        for event, time in times.items():
            if time is not None:
                yield from self._call(actual.train, actual.station, actual.visit, event)
                if time > self.case.incident.now:
                    yield f"{actual.train}'s {event} at {short_clock(time)} is after now; report a forecast as a delay"

    def _call(self, name: str, station: str, visit: int | None, event: Event | None) -> Iterator[str]:
        """Problems with a reference to a call; with no visit, any of the train's calls at the station will do."""
        if name not in self.by_id:
            yield f"unknown train {name}"
            return
        calls = [call for call in self.by_id[name].calls if call.station == station]
        if not calls:
            yield f"{name} does not call at {station}" if station in self.tracks else f"unknown station {station}"
        elif visit and visit > len(calls):
            yield f"{name} has no visit {visit} to {station}"
        elif event and all(call.time(event) is None for call in (calls[visit - 1 : visit] if visit else calls)):
            yield f"{name} has no {event} at {station}"

    def decisions(self) -> Iterator[str]:
        for index, pin in enumerate(self.case.pins):
            yield from (f"pins[{index}] ({pin.kind}): {problem}" for problem in self._pin(pin))
        if not (plan := self.case.plan_in_force):
            return
        yield from (f"plan_in_force: train {name} {cause}" for name, cause in mismatches(self.case.timetable, plan))
        for run in plan.trains:
            astray = [call for call in run.calls if call.track not in self.tracks.get(call.station, ())]
            problems = [problem for call in astray for problem in self._track(call.station, call.track)]
            if (feeder := run.worked_by.train) and feeder not in self.by_id:
                problems.append(f"its unit comes from unknown train {feeder}")
            yield from (f"plan_in_force, train {run.id}: {problem}" for problem in [*problems, *_backwards(run.calls)])

    def _pin(self, pin: Pin) -> Iterator[str]:
        if unknown := [name for name in pinned_trains(pin) if name not in self.by_id]:
            yield f"unknown train {unknown[0]}"
        elif isinstance(pin, TrackPin):
            yield from [*self._call(pin.train, pin.station, pin.visit, None)] or self._track(pin.station, pin.track)
        elif isinstance(pin, TimePin | OrderPin):
            yield from self._call(pin.train, pin.station, pin.visit, pin.event)
        if isinstance(pin, OrderPin) and not unknown:
            yield from self._call(pin.before, pin.station, pin.before_visit, pin.event)
            if pin.before == pin.train:
                yield f"{pin.train} cannot go before itself"
