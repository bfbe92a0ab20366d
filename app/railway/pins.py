"""Decisions that the dispatcher has taken, and that every plan must keep."""

from typing import Annotated, Literal

from pydantic import Field

from app.railway.clock import Clock, short_clock
from app.railway.fields import AtCall, Event, Name, Record
from app.railway.plan import Unit


class TimePin(AtCall):
    kind: Literal["time"] = "time"
    event: Event
    time: Clock

    def describe(self) -> str:
        return f"the pin of {self.train}'s {self.event} at {self.station} to {short_clock(self.time)}"


class TrackPin(AtCall):
    kind: Literal["track"] = "track"
    track: Name

    def describe(self) -> str:
        return f"the pin of {self.train} to track {self.track} at {self.station}"


class UnitPin(Record):
    kind: Literal["unit"] = "unit"
    train: Name
    unit: Unit

    def describe(self) -> str:
        return f"the pin of {self.train} to {self.unit.describe()}"


class OrderPin(AtCall):
    """`train` leaves the station, or reaches it, before the other train does."""

    kind: Literal["order"] = "order"
    event: Event = "departure"
    before: Name
    before_visit: int = Field(default=1, ge=1)

    def describe(self) -> str:
        return f"the pin of {self.train}'s {self.event} at {self.station} before {self.before}'s"


class KeepPin(Record):
    kind: Literal["keep"] = "keep"
    train: Name

    def describe(self) -> str:
        return f"the pin that keeps {self.train} running"


class CancelPin(Record):
    kind: Literal["cancel"] = "cancel"
    train: Name

    def describe(self) -> str:
        return f"the pin that cancels {self.train}"


Pin = Annotated[TimePin | TrackPin | UnitPin | OrderPin | KeepPin | CancelPin, Field(discriminator="kind")]


def pinned_trains(pin: Pin) -> list[str]:
    """The trains that a pin is about. Every pin but a cancellation needs them to run."""
    if isinstance(pin, OrderPin):
        return [pin.train, pin.before]
    if isinstance(pin, UnitPin) and pin.unit.train:
        return [pin.train, pin.unit.train]
    return [pin.train]
