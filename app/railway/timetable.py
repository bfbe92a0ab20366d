"""The trains as planned."""

from datetime import date
from typing import Annotated
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, Field

from app.railway.clock import Clock
from app.railway.fields import Duration, Event, Name, Record
from app.railway.limits import MAX_CALLS_PER_TRAIN, MAX_PRIORITY, MAX_TRAINS


def known_time_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValueError(f"{name[:60]!r} is not a time zone; write one such as Asia/Shanghai") from None
    return name


class TimedCall(Record):
    """Where and when a train is at one station. An origin has no arrival and a terminus no departure."""

    station: Name
    arrival: Clock | None = None
    departure: Clock | None = None
    track: Name

    def time(self, event: Event) -> int | None:
        return self.arrival if event == "arrival" else self.departure

    def events(self) -> list[tuple[Event, int]]:
        found: list[tuple[Event, int]] = []
        if self.arrival is not None:
            found.append(("arrival", self.arrival))
        if self.departure is not None:
            found.append(("departure", self.departure))
        return found

    @property
    def first_time(self) -> int:
        return (self.departure or 0) if self.arrival is None else self.arrival

    @property
    def last_time(self) -> int:
        return (self.arrival or 0) if self.departure is None else self.departure


class Call(TimedCall):
    stop: bool = False
    """Marks a stop whose arrival and departure are timetabled at the same time."""
    border: bool = False
    """On an end call: the train enters or leaves the area here without stopping."""
    min_run_s: Duration | None = None
    """Replaces the section's value for the run that ends here."""
    min_dwell_s: Duration | None = None
    """Replaces the rule, as for a reversal."""
    stop_id: Name | None = None
    """The stop in the GTFS feed that this call came from. Realtime updates refer to it."""
    stop_sequence: int | None = Field(default=None, ge=0, lt=2**32)
    """The call's number in that feed."""

    @property
    def stands(self) -> bool:
        return self.stands_in(self)

    def stands_in(self, run: TimedCall) -> bool:
        """Whether the train stands here when it runs to the given times."""
        return not self.border and (self.stop or run.arrival != run.departure)


class Trip(Record):
    """The trip in a GTFS feed that a train came from. Realtime updates refer to it."""

    id: Name
    route: Name | None = None
    start_time: Clock | None = None
    """Tells apart the trains of a trip that repeats at a frequency."""


class Train(Record):
    id: Name
    unit_type: Name | None = None
    """Units of one type can be swapped. A train without a type keeps the unit that was planned."""
    next: Name | None = None
    """The train that this one's unit works next."""
    cancellable: bool = True
    priority: float = Field(default=1, gt=0, le=MAX_PRIORITY)
    """Multiplies the cost of this train's delay and of cancelling it."""
    trip: Trip | None = None
    calls: list[Call] = Field(min_length=2, max_length=MAX_CALLS_PER_TRAIN)
    """Every station on the way, passed ones included."""

    def call_index(self, station: str, visit: int = 1) -> int | None:
        matches = [index for index, call in enumerate(self.calls) if call.station == station]
        return matches[visit - 1] if visit <= len(matches) else None

    def visit_number(self, index: int) -> int:
        return sum(call.station == self.calls[index].station for call in self.calls[: index + 1])


class Timetable(Record):
    service_date: date | None = None
    """The operating day. With `time_zone`, it ties clock times to the moments in realtime updates."""
    time_zone: Annotated[Name, AfterValidator(known_time_zone)] | None = None
    trains: list[Train] = Field(max_length=MAX_TRAINS)

    def trains_by_id(self) -> dict[str, Train]:
        return {train.id: train for train in self.trains}

    def feeders(self) -> dict[str, str]:
        """For each train with a planned unit link, the train that brings its unit."""
        return {train.next: train.id for train in self.trains if train.next}
