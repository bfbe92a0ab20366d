"""The case as the solvers see it: for each train its window, its dwell, and the tracks and ways that it may take."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from math import gcd
from typing import NamedTuple

from app.platforming.case import EVENTS as EVENT_NAMES
from app.platforming.case import Fixed, StationCase, Train
from app.platforming.past import Known, expected_times, known_of
from app.platforming.routes import Routes
from app.platforming.validation import unsuitable
from app.platforming.ways import Way, way_over
from app.railway.limits import MAX_HOURS

EVENTS = ARRIVAL, DEPARTURE = 0, 1
LAST_TIME = MAX_HOURS * 3600
FOR_GOOD = 4 * LAST_TIME
"""The departure of a train that stays; negated, the arrival of one that was always there."""


@dataclass(eq=False, slots=True)
class Option:
    track: str
    penalty: int
    ways: tuple[tuple[Way, ...], tuple[Way, ...]]
    closed: list[tuple[int, int]]
    locked_from: int
    """The route in cannot be locked earlier: a new one needs setting, and a standing train has to leave."""
    held_from: int = -2 * FOR_GOOD

    def first_arrival(self, way: Way) -> int:
        return max(self.locked_from + way.track_s, self.held_from + way.hold_s)


class Slot(NamedTuple):
    """Where, by which ways and when one train runs."""

    option: Option
    ways: tuple[Way, Way]
    times: tuple[int, int]

    @property
    def hold(self) -> tuple[int, int]:
        return self.times[ARRIVAL] - self.ways[ARRIVAL].hold_s, self.times[DEPARTURE] + self.ways[DEPARTURE].hold_s


Slots = dict[int, Slot]
"""By the index of the train."""


@dataclass
class Freedom:
    """What one train may do in one model."""

    options: list[Option]
    low: list[int]
    high: list[int]
    kept: Slot | None = None
    """It keeps this slot's track and ways, and its order with other kept trains."""


@dataclass(slots=True)
class Visit:
    earliest: list[int]
    latest: list[int]
    due: tuple[int, int]
    counts: tuple[bool, bool]
    past: tuple[bool, bool]
    least_dwell: int
    most_dwell: int
    options: list[Option] = field(default_factory=list)
    """Cheapest first."""
    queue: str | None = None
    rank: int = 0

    def delay(self, times: tuple[int, int] | list[int]) -> int:
        late_in, late_out = times[ARRIVAL] - self.due[ARRIVAL], times[DEPARTURE] - self.due[DEPARTURE]
        return max(0, late_in) * self.counts[ARRIVAL] + max(0, late_out) * self.counts[DEPARTURE]

    def not_before(self, arrival: int) -> None:
        self.earliest[ARRIVAL] = max(self.earliest[ARRIVAL], arrival)
        self.earliest[DEPARTURE] = max(self.earliest[DEPARTURE], self.earliest[ARRIVAL] + self.least_dwell)
        self.earliest[ARRIVAL] = max(self.earliest[ARRIVAL], self.earliest[DEPARTURE] - self.most_dwell)


class Problem:
    def __init__(self, case: StationCase, routes: Routes) -> None:
        self.case, self.routes, self.known = case, routes, known_of(case, routes)
        self._across = {track: position for position, track in enumerate(routes.tracks)}
        self._way = cache(lambda route, through: way_over(routes.by_id[route], through, case, routes))
        self._no_way = cache(lambda _, event: Way(hold_s=0 if event else case.station.rules.track_clearance_s))
        self._closed: dict[str | None, list[tuple[int, int]]] = defaultdict(list)
        for closure in sorted(case.closures, key=lambda closure: (closure.start, closure.end)):
            self._closed[closure.track].append((closure.start, closure.end))
        pins = {pin.train: pin for pin in case.pins}
        self.visits = [self._visit(train, pins.get(train.id) or Fixed(train=train.id)) for train in case.trains]
        options = [option for visit in self.visits for option in visit.options]
        ways = {way for option in options for side in option.ways for way in side}
        self.reach = 2 * max((max(way.reach, way.hold_s) for way in ways), default=0) + 1
        """Two trains' events further apart than this never conflict."""
        self.penalty_step = gcd(*(option.penalty for option in options)) or 1
        self._wait_for_standing_trains()
        if case.policy.keep_order:
            self._form_queues()

    def measure(self, slots: Slots) -> tuple[int, int]:
        """The penalty and the delay."""
        delay = sum(self.visits[train].delay(slot.times) for train, slot in slots.items())
        return sum(slot.option.penalty for slot in slots.values()), delay

    def _visit(self, train: Train, pin: Fixed) -> Visit:
        known, earliest, latest = self.known[train.id], [], []
        for event, expected, never in zip(
            EVENT_NAMES, expected_times(train, known), (-FOR_GOOD, FOR_GOOD), strict=True
        ):
            settled = never if expected is None else known.happened.get(event)
            pinned = pin.time(event)
            earliest.append(max(expected or 0, self.case.now, pinned or 0) if settled is None else settled)
            latest.append((LAST_TIME if pinned is None else pinned) if settled is None else settled)
        timed, gone = (train.arrival is not None, train.departure is not None), "departure" in known.happened
        visit = Visit(
            earliest,
            latest,
            due=(train.arrival or 0, train.departure or 0),
            counts=(timed[ARRIVAL] and (self.case.policy.delay == "both" or not timed[DEPARTURE]), timed[DEPARTURE]),
            past=(known.arrived, gone),
            least_dwell=0 if gone else known.least_dwell_s,
            most_dwell=2 * FOR_GOOD if known.most_dwell_s is None else known.most_dwell_s,
        )
        visit.not_before(earliest[ARRIVAL])
        tracks = [known.track] if known.track else [pin.track] if pin.track else list(self._across)
        suitable = (t for t in tracks if known.arrived or not unsuitable(train, self.routes.tracks[t], self.routes))
        options = (self._option(train, known, pin, track) for track in suitable)
        visit.options = sorted((o for o in options if all(o.ways)), key=lambda o: (o.penalty, o.track != train.track))
        return visit

    def _option(self, train: Train, known: Known, pin: Fixed, track: str) -> Option:
        ways = []
        for side, event in enumerate(EVENT_NAMES):
            if line := train.line(event):
                wanted = known.routes.get(event) or pin.route(event)
                routes = (route.id for route in self.routes.between(event, line, track) if wanted in (None, route.id))
                ways.append(tuple(self._way(route, train.kind == "through") for route in routes))
            else:
                ways.append((self._no_way(track, side),))
        option = Option(track, 0, (ways[ARRIVAL], ways[DEPARTURE]), [], -2 * FOR_GOOD)
        if not known.arrived:
            option.closed = self._closed[track]
            if train.track is not None and train.track != track:
                scale = self.case.policy.track_change
                option.penalty = scale[min(abs(self._across[track] - self._across[train.track]), len(scale)) - 1]
                option.locked_from = self.case.now
        return option

    def _wait_for_standing_trains(self) -> None:
        """This and the queues only tighten bounds, but without them a jam would look like many separate trains."""
        free_from = {
            option.track: visit.earliest[DEPARTURE] + min(way.hold_s for way in option.ways[DEPARTURE])
            for visit in self.visits
            if visit.past == (True, False)
            for option in visit.options
        }
        for visit in self.visits:
            if not visit.past[ARRIVAL] and visit.options:
                for option in visit.options:
                    option.held_from = free_from.get(option.track, option.held_from)
                visit.not_before(min(o.first_arrival(way) for o in visit.options for way in o.ways[ARRIVAL]))

    def _form_queues(self) -> None:
        queues = defaultdict(list)
        for index, train in enumerate(self.case.trains):
            known = self.known[train.id]
            if train.from_ and not self.routes.lines[train.from_].depot and not known.arrived:
                queues[train.from_].append((expected_times(train, known)[ARRIVAL], index))
        for line, queue in queues.items():
            visits = [self.visits[index] for _, index in sorted(queue)]
            for rank, visit in enumerate(visits):
                visit.queue, visit.rank = line, rank
            for ahead, behind in pairwise(visits):
                follows = (
                    next((high for low, high in first.gaps(second) if low < 0 < high), 0)
                    for first in ways_of(ahead.options, ARRIVAL)
                    for second in ways_of(behind.options, ARRIVAL)
                )
                behind.not_before(ahead.earliest[ARRIVAL] + min(follows, default=0))


def ways_of(options: list[Option], event: int) -> tuple[Way, ...]:
    return tuple(way for option in options for way in option.ways[event])
