"""A platforming case: a station, its timetable, what has gone wrong, and what has been decided."""

from hashlib import sha256
from typing import Annotated, Literal

from pydantic import Field

from app.platforming.station import Names, Station
from app.railway.clock import Clock, short_clock
from app.railway.fields import Duration, Event, Name, Record

MAX_TRAINS = 2_000
MAX_CLOSURES = 2_000
EVENTS: tuple[Event, Event] = ("arrival", "departure")

TrainKind = Literal["through", "stopping", "originating", "terminating", "turning"]
Penalty = Annotated[int, Field(ge=0, le=10_000)]


class LineCall(Record):
    """A call at this station in the rescheduling case that this one came from."""

    train: Name
    visit: int = Field(default=1, ge=1)


class Train(Record):
    id: Name
    kind: TrainKind
    arrival: Clock | None = None
    """Left out, the train stands on its track from the start."""
    departure: Clock | None = None
    """Left out, it stays for good."""
    from_: Name | None = Field(default=None, validation_alias="from", serialization_alias="from")
    """A line or a depot. Left out, the train reaches its track without using a throat."""
    to: Name | None = None
    track: Name | None = None
    """As planned. Left out, any track that suits costs nothing."""
    tracks: Names | None = None
    """The only tracks that it may use, as for its length."""
    water: bool = False
    platform: bool = True
    """False for a stop at which nobody boards or alights."""
    min_dwell_s: Duration | None = None
    max_dwell_s: Duration | None = None
    arrives_as: LineCall | None = None
    leaves_as: LineCall | None = None

    def time(self, event: Event) -> int | None:
        return self.arrival if event == "arrival" else self.departure

    def line(self, event: Event) -> str | None:
        return self.from_ if event == "arrival" else self.to


class Delay(Record):
    """The event has not happened, and comes at least this much later than timetabled."""

    train: Name
    event: Event = "arrival"
    delay_s: Duration


class Closure(Record):
    """Of one track or one circuit."""

    track: Name | None = None
    circuit: Name | None = None
    start: Clock
    end: Clock

    def describe(self) -> str:
        place = f"track {self.track}" if self.track else f"circuit {self.circuit}"
        return f"the closure of {place} from {short_clock(self.start)} to {short_clock(self.end)}"


class Fixed(Record):
    """Whatever is given is settled: by having happened, or by the dispatcher."""

    train: Name
    track: Name | None = None
    arrival: Clock | None = None
    departure: Clock | None = None
    arrival_route: Name | None = None
    departure_route: Name | None = None

    def time(self, event: Event) -> int | None:
        return self.arrival if event == "arrival" else self.departure

    def route(self, event: Event) -> str | None:
        return self.arrival_route if event == "arrival" else self.departure_route


class Policy(Record):
    dwell: Literal["planned", "minimum"] = "minimum"
    """Whether every train stands exactly as long as timetabled, or may stand longer, and shorter down to a minimum."""
    min_dwell_s: Duration = 120
    """For a stopping train. No minimum here is longer than the train's timetabled dwell."""
    min_turn_s: Duration = 900
    min_origin_s: Duration = 600
    min_terminus_s: Duration = 300
    keep_order: bool = False
    """Trains that come by one line arrive in the order in which they are expected."""
    delay: Literal["both", "last"] = "both"
    """Whether a train's lateness counts at arrival and at departure, or only at the last of them that it has."""
    track_change: list[Penalty] = Field(default=[5, 10, 15, 100], min_length=1, max_length=200)
    """The penalty for moving a train one track over, two tracks, and so on. The last holds for any further."""


class StationCase(Record):
    format: Literal["railmend-station/1"] = "railmend-station/1"
    name: str | None = Field(default=None, max_length=200)
    description: str | None = Field(default=None, max_length=10_000)
    source_plan: int | None = Field(default=None, ge=1, le=2**53)
    """The service's rescheduling plan that this case was made from."""
    station: Station
    trains: list[Train] = Field(max_length=MAX_TRAINS)
    now: Clock = 0
    """What was timetabled before this has happened, unless it has a delay."""
    delays: list[Delay] = Field(default=[], max_length=2 * MAX_TRAINS)
    closures: list[Closure] = Field(default=[], max_length=MAX_CLOSURES)
    actuals: list[Fixed] = Field(default=[], max_length=MAX_TRAINS)
    pins: list[Fixed] = Field(default=[], max_length=MAX_TRAINS)
    policy: Policy = Policy()

    def digest(self) -> str:
        """Of all that a proof depends on. Defaults are left out, so that a field added later changes nothing."""
        text = self.model_dump_json(exclude={"name", "description", "source_plan"}, exclude_defaults=True)
        return sha256(text.encode()).hexdigest()[:16]
