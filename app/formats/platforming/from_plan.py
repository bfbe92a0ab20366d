"""A platforming case from a rescheduling plan: one station's calls, with the plan's lateness as the delays."""

from dataclasses import dataclass

from app.formats.platforming.assumed_layout import assumed_layout
from app.formats.report import Notes
from app.platforming.case import (
    EVENTS,
    MAX_TRAINS,
    Closure,
    Delay,
    Fixed,
    LineCall,
    Policy,
    StationCase,
    Train,
    TrainKind,
)
from app.platforming.routes import Routes
from app.platforming.station import Station
from app.platforming.validation import require_sound, sound_routes
from app.railway import timetable
from app.railway.case import Case
from app.railway.clock import short_clock
from app.railway.errors import BadInputError, did_you_mean
from app.railway.fields import Direction, Use
from app.railway.incident import TrackClosure
from app.railway.limits import MAX_NAME_LENGTH
from app.railway.pins import OrderPin, TimePin, TrackPin
from app.railway.plan import Plan, TrainPlan

_LOOK_BACK_S = 900
_LEAST_AHEAD_S = 2 * 3600
_AFTER_LAST_LATE_S = 3600


@dataclass(frozen=True)
class _Call:
    train: timetable.Train
    run: TrainPlan
    index: int
    direction: Direction

    @property
    def booked(self) -> timetable.Call:
        return self.train.calls[self.index]

    @property
    def planned(self) -> timetable.TimedCall:
        return self.run.calls[self.index]

    @property
    def reference(self) -> LineCall:
        visit = sum(call.station == self.booked.station for call in self.train.calls[: self.index + 1])
        return LineCall(train=self.train.id, visit=visit)

    @property
    def name(self) -> str:
        return self.train.id + (f" ({self.reference.visit})" if self.reference.visit > 1 else "")

    @property
    def use(self) -> Use:
        at_an_end = self.booked.arrival is None or self.booked.departure is None
        if self.booked.border or not (at_an_end or self.booked.stands_in(self.planned)):
            return "pass"
        return "stop" if at_an_end or self.booked.stands else "hold"


def case_from_plan(
    case: Case, plan: Plan, station: str, notes: Notes, layout: Station | None = None, until: int | None = None
) -> StationCase:
    """Without `until`, it reaches an hour past the last late train, and at least two hours ahead."""
    stations, now = case.network.stations_by_id(), case.incident.now
    if station not in stations:
        raise BadInputError(f"there is no station {station}{did_you_mean(station, stations)}")
    if until is not None and until < now:
        advice = "after midnight, write hours past 24"
        raise BadInputError(f"until is {short_clock(until)}, which is before now, {short_clock(now)}; {advice}")
    if not (calls := _calls(case, plan, station)):
        raise BadInputError(f"no train of the plan calls at {station}")
    told = {}
    if layout is None:
        passed, stopped = ({call.planned.track for call in calls if call.use == use} for use in ("pass", "stop"))
        layout = assumed_layout(case.network, stations[station], passed, stopped)
        told["layout"] = "plain throats with a crossover each way; give the station's own for real routes"
    routes = sound_routes(layout)
    if until is None:
        late = [call.planned.last_time for call in calls if call.planned.last_time > call.booked.last_time]
        until = max(now + _LEAST_AHEAD_S, max(late, default=0) + _AFTER_LAST_LATE_S)
    builder = _Builder(case, station, routes)
    for first, last in _stays(case, station, calls):
        builder.add(first, last, until)
    if len(builder.trains) > MAX_TRAINS:
        raise BadInputError(f"{len(builder.trains):,} trains call at {station}, and the limit is {MAX_TRAINS:,}")
    told["period"] = f"trains that arrive after {short_clock(until)} are left out"
    if any(isinstance(pin, OrderPin) and pin.station == station for pin in case.pins):
        told["order"] = "pins on the order of trains here are left out; check that the chosen plan keeps them"
    for subject, text in told.items():
        notes.assumed(subject, text)
    made = StationCase(
        name=station,
        description=" ".join(f"{text[0].upper()}{text[1:]}." for text in told.values()),
        station=layout.model_copy(update={"id": station}),
        trains=builder.trains,
        now=now,
        delays=builder.delays,
        closures=[
            Closure(track=found.track, start=found.start, end=found.end)
            for found in case.incident.disruptions
            if isinstance(found, TrackClosure) and found.station == station and found.track in builder.tracks
        ],
        actuals=builder.actuals,
        pins=builder.pins,
        policy=Policy(keep_order=True),
    )
    require_sound(made)
    return made


def _calls(case: Case, plan: Plan, station: str) -> list[_Call]:
    trains, sections, calls = case.timetable.trains_by_id(), case.network.sections_by_ends(), []
    for run in plan.trains:
        for index, call in enumerate(() if run.cancelled else run.calls):
            if call.station == station:
                ends = (run.calls[index - 1].station, station) if index else (station, run.calls[1].station)
                calls.append(_Call(trains[run.id], run, index, sections[ends][1]))
    return sorted(calls, key=lambda call: call.planned.first_time)


def _stays(case: Case, station: str, calls: list[_Call]) -> list[tuple[_Call, _Call]]:
    """A unit that turns without leaving its track is one stay, from one train's call to another's."""
    rules, stabling = case.network.rules, case.network.stations_by_id()[station].stabling
    shortest_absence = rules.terminus_occupation_s + rules.track_clearance_s + rules.origin_occupation_s
    onward = {call.run.worked_by.train: call for call in calls if call.index == 0 and call.use == "stop"}
    stays, joined = [], set()
    for call in calls:
        then = onward.get(call.train.id) if call.booked.departure is None and call.use == "stop" else None
        away = stabling and then and then.planned.first_time - call.planned.last_time >= shortest_absence
        if then and then.planned.track == call.planned.track and not away:
            joined.add(id(then))
            stays.append((call, then))
        else:
            stays.append((call, call))
    return [(first, last) for first, last in stays if id(first) not in joined]


class _Builder:
    def __init__(self, case: Case, station: str, routes: Routes) -> None:
        self.case, self.station = case, case.network.stations_by_id()[station]
        self.routes, self.tracks = routes, routes.tracks
        self.line_pins = [p for p in case.pins if isinstance(p, TimePin | TrackPin) and p.station == station]
        self.trains: list[Train] = []
        self.delays: list[Delay] = []
        self.actuals: list[Fixed] = []
        self.pins: list[Fixed] = []

    def add(self, first: _Call, last: _Call, until: int) -> None:
        kind, least_dwell = self._kind(first, last)
        planned, due = (
            self._times(kind, a, b) for a, b in ((first.planned, last.planned), (first.booked, last.booked))
        )
        now, track = self.case.incident.now, first.planned.track
        if planned[0] > until or planned[1] < now - _LOOK_BACK_S:
            return
        stranded = kind == "terminating" and not self.station.stabling and first.train.next is not None
        dwell = min(least_dwell, planned[1] - planned[0])
        train = Train(
            id=(first.name if first is last else f"{first.name}/{last.name}")[:MAX_NAME_LENGTH],
            kind=kind,
            arrival=min(due),
            departure=None if stranded else due[1],
            from_=self._line(first, -1),
            to=self._line(last, 1),
            track=track,
            tracks=self._tracks(first, last),
            platform=first.use != "hold",
            min_dwell_s=None if kind == "through" else dwell,
            max_dwell_s=dwell if kind in ("originating", "terminating") else None,
            arrives_as=None if first.booked.arrival is None else first.reference,
            leaves_as=None if last.booked.departure is None else last.reference,
        )
        self.trains.append(train)
        happened = {}
        for event, time in zip(EVENTS, planned, strict=True):
            if (booked := train.time(event)) is not None and time < now:
                happened[event] = time
            elif booked is not None and time > booked:
                self.delays.append(Delay(train=train.id, event=event, delay_s=time - booked))
        if happened:
            self.actuals.append(Fixed.model_validate({"train": train.id, "track": track, **happened}))
        if pinned := self._pinned(train):
            self.pins.append(Fixed.model_validate({"train": train.id, **pinned}))

    def _kind(self, first: _Call, last: _Call) -> tuple[TrainKind, int]:
        """With its least dwell."""
        rules, booked = self.case.network.rules, first.booked
        if first is not last:
            return "turning", rules.turnaround_s
        if first.use == "pass":
            return "through", 0
        if booked.arrival is None:
            return "originating", rules.origin_occupation_s
        if booked.departure is None:
            return "terminating", rules.terminus_occupation_s
        return "stopping", rules.min_dwell_s if booked.min_dwell_s is None else booked.min_dwell_s

    def _times(self, kind: TrainKind, first: timetable.TimedCall, last: timetable.TimedCall) -> tuple[int, int]:
        rules = self.case.network.rules
        before, after = rules.origin_occupation_s * (kind == "originating"), rules.terminus_occupation_s
        return max(0, first.first_time - before), last.last_time + after * (kind == "terminating")

    def _line(self, call: _Call, step: int) -> str | None:
        if not 0 <= call.index + step < len(call.train.calls):
            return None
        neighbour, event = call.train.calls[call.index + step].station, EVENTS[step > 0]
        lines = [
            own.id for own in self.routes.lines.values() if (own.neighbour or own.id) == neighbour and not own.depot
        ]
        if not lines:
            raise BadInputError(
                f"the layout has no line to {neighbour}, which {call.name} needs; set a line's neighbour"
            )
        # A neighbour may have several, such as one in and one out. Best is one that serves the planned track.
        served = {line: [track for track in self.tracks if self.routes.between(event, line, track)] for line in lines}
        return max(lines, key=lambda line: (call.planned.track in served[line], len(served[line])))

    def _tracks(self, *calls: _Call) -> list[str]:
        """Only tracks that the line's rules allow too, so that the result can go back as pins."""
        return [
            track.id
            for track in self.station.tracks
            if track.id in self.tracks
            and (
                track.id == calls[0].planned.track
                or all(call.use in track.uses and track.direction in ("both", call.direction) for call in calls)
            )
        ]

    def _pinned(self, train: Train) -> dict[str, object]:
        found: dict[str, object] = {}
        for pin in self.line_pins:
            call = LineCall(train=pin.train, visit=pin.visit)
            if isinstance(pin, TrackPin) and call in (train.arrives_as, train.leaves_as):
                found["track"] = pin.track
            elif isinstance(pin, TimePin) and call == (train.arrives_as if pin.event == "arrival" else train.leaves_as):
                found[pin.event] = pin.time
        return found
