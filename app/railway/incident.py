"""What has gone wrong, and what has been reported so far."""

from typing import Annotated, Literal

from pydantic import Field

from app.railway.clock import Clock, format_duration, short_clock
from app.railway.fields import AtCall, Direction, Directions, Duration, Event, Name, Record
from app.railway.limits import MAX_CALLS, MAX_DISRUPTIONS, MAX_TRAINS
from app.railway.network import Section


class Timed(Record):
    start: Clock
    end: Clock

    @property
    def period(self) -> str:
        return f"from {short_clock(self.start)} to {short_clock(self.end)}"


class OnSection(Timed):
    section: tuple[Name, Name]
    direction: Directions = "both"
    """Down and up are those of the network's section, whichever way round `section` names it."""

    def affects(self, section: Section, direction: Direction) -> bool:
        return {section.from_, section.to} == set(self.section) and (
            section.tracks == 1 or self.direction in ("both", direction)
        )

    @property
    def place(self) -> str:
        return "–".join(self.section) + ("" if self.direction == "both" else f" ({self.direction})")


class Blockage(OnSection):
    kind: Literal["blockage"] = "blockage"

    def describe(self) -> str:
        return f"the blockage of {self.place} {self.period}"


class SpeedRestriction(OnSection):
    kind: Literal["speed_restriction"] = "speed_restriction"
    speed_kmh: float = Field(ge=1, le=1000)

    def describe(self) -> str:
        return f"the {self.speed_kmh:g} km/h restriction on {self.place} {self.period}"


class TrackClosure(Timed):
    kind: Literal["track_closure"] = "track_closure"
    station: Name
    track: Name

    def describe(self) -> str:
        return f"the closure of track {self.track} at {self.station} {self.period}"


class Delay(Record):
    """The event has not happened, and comes at least this much later than timetabled."""

    kind: Literal["delay"] = "delay"
    train: Name
    station: Name
    event: Event
    delay_s: Duration
    visit: int | None = Field(default=None, ge=1)
    """Which of the train's calls at this station is meant; all of them if left out."""

    def describe(self) -> str:
        return f"the reported {format_duration(self.delay_s)} delay to {self.train}'s {self.event} at {self.station}"


Disruption = Annotated[Blockage | SpeedRestriction | TrackClosure | Delay, Field(discriminator="kind")]


class Actual(AtCall):
    """What a train really did at one call, no later than `now`."""

    arrival: Clock | None = None
    departure: Clock | None = None
    track: Name | None = None


class Incident(Record):
    now: Clock
    disruptions: list[Disruption] = Field(default=[], max_length=MAX_DISRUPTIONS)
    actuals: list[Actual] = Field(default=[], max_length=MAX_CALLS)
    """Reported times and tracks. They override the timetable, and may themselves break rules."""
    cancelled: list[Name] = Field(default=[], max_length=MAX_TRAINS)
    """Trains reported as not running, even if timetabled before `now` or not cancellable."""

    def on_sections(self) -> dict[frozenset[str], list[Blockage | SpeedRestriction]]:
        found: dict[frozenset[str], list[Blockage | SpeedRestriction]] = {}
        for disruption in self.disruptions:
            if isinstance(disruption, Blockage | SpeedRestriction):
                found.setdefault(frozenset(disruption.section), []).append(disruption)
        return found

    def closures(self) -> dict[tuple[str, str], list[TrackClosure]]:
        """By station and track."""
        found: dict[tuple[str, str], list[TrackClosure]] = {}
        for disruption in self.disruptions:
            if isinstance(disruption, TrackClosure):
                found.setdefault((disruption.station, disruption.track), []).append(disruption)
        return found
