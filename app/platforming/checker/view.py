"""A plan as the rules look at it: moves, and spans of time."""

from collections.abc import Iterator
from typing import NamedTuple

from app.platforming.case import EVENTS, StationCase, Train
from app.platforming.past import Known
from app.platforming.result import Stay
from app.platforming.routes import Routes
from app.platforming.station import Route
from app.railway.fields import Event

_EVER = 10**9


class Run(NamedTuple):
    """One move through a throat."""

    train: str
    route: Route
    time: int
    locked: int
    starts: int
    released: list[int]
    past: bool


class Seen(NamedTuple):
    train: Train
    stay: Stay
    runs: dict[tuple[str, Event], Run]
    delay_s: int
    penalty: int


class Span(NamedTuple):
    start: int
    end: int
    train: str
    past: bool


def overlaps(spans: list[Span]) -> Iterator[tuple[Span, Span]]:
    """What has wholly happened is not judged."""
    current: list[Span] = []
    free_from = -_EVER
    for span in sorted(spans):
        if span.start >= free_from:
            current, free_from = [span], span.end
            continue
        free_from = max(free_from, span.end)
        current = [other for other in current if other.end > span.start]
        for other in current:
            if other.train != span.train and other.start < span.end and not (other.past and span.past):
                yield other, span
        current.append(span)


class PlanView:
    def __init__(self, case: StationCase, routes: Routes, known: dict[str, Known], seen: list[Seen]) -> None:
        self.case, self.routes, self.rules, self.known = case, routes, case.station.rules, known
        self.stays = [(one.train, one.stay) for one in seen]
        self.runs = {key: run for one in seen for key, run in one.runs.items()}

    def on_track(self, stay: Stay) -> Span:
        """From the locking of the route into the track until the train has cleared it."""
        inbound, outbound = (self.runs.get((stay.train, event)) for event in EVENTS)
        start = inbound.locked if inbound else -_EVER if stay.arrival is None else stay.arrival
        end = _EVER if stay.departure is None else stay.departure + (outbound.route.track_clear_s if outbound else 0)
        return Span(start, end, stay.train, self.known[stay.train].arrived)
