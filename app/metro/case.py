"""A metro case: the network, its passengers, how it may be regulated, and what is measured now."""

from typing import Annotated, Literal

from pydantic import Field

from app.metro.limits import MAX_HORIZON_S, MAX_JOURNEYS, MAX_LINES, MAX_PERIOD_S, MAX_PLATFORMS
from app.metro.lines import Interchange, MetroLine, Positive, RollingStock, Seconds
from app.railway.clock import Clock
from app.railway.fields import Direction, Name, Record
from app.railway.limits import MAX_WEIGHT

Share = Annotated[float, Field(ge=0, le=1)]
People = Annotated[float, Field(ge=0, le=1_000_000)]
Weight = Annotated[float, Field(ge=0, le=MAX_WEIGHT)]


class AtPlatform(Record):
    line: Name
    station: Name
    direction: Direction


class PlatformDemand(AtPlatform):
    arrivals_per_hour: People = 0
    """From the street."""
    alighting_share: Share = 0
    """Of those on board. At the end of a line everyone alights."""


class TransferDemand(AtPlatform):
    to_line: Name
    to_direction: Direction
    share: Share
    """Of those who alight."""


class Journey(Record):
    from_: Name = Field(alias="from")
    to: Name
    per_hour: People


class MetroDemand(Record):
    """Either `platforms` and `transfers`, or `journeys`. With neither, synthetic demand is generated."""

    synthetic: bool = False
    scale: float = Field(default=1, ge=0, le=100)
    """Multiplies every arrival rate."""
    platforms: list[PlatformDemand] = Field(default=[], max_length=MAX_PLATFORMS)
    transfers: list[TransferDemand] = Field(default=[], max_length=20 * MAX_PLATFORMS)
    journeys: list[Journey] = Field(default=[], max_length=MAX_JOURNEYS)


class MetroRules(Record):
    max_dwell_cut_s: Seconds = 20
    max_dwell_extension_s: Seconds = 30
    min_dwell_s: Positive = 15
    """No dwell is cut below this."""
    max_early_s: Seconds = 30
    """How long before its timetabled time a train may be told to leave."""
    platform_clearance_s: Seconds = 45
    """From one train's departure to the next one's arrival."""
    walk_s: Seconds = 100


class MetroWeights(Record):
    deviation: Weight = 1
    """Per square second off the timetable, and off the planned headway."""
    waiting: Weight = 2
    """Per minute that one passenger waits."""
    energy: Weight = 20
    """Per kWh."""

    @property
    def waiting_per_s(self) -> float:
        return self.waiting / 60


class Control(Record):
    stage_s: int = Field(default=120, ge=20, le=900)
    horizon_s: int = Field(default=360, ge=20, le=MAX_HORIZON_S)
    stage_limit_s: float = Field(default=3, gt=0, le=900)
    """The most computing time for one stage."""


class Disturbances(Record):
    """Each dwell and each run is delayed with probability `rate`, by a time drawn evenly up to the maximum."""

    rate: Share = 0.2
    max_dwell_s: Seconds = 30
    max_run_s: Seconds = 90

    @property
    def mean_loss_s(self) -> float:
        """For each call."""
        return self.rate * (self.max_dwell_s + self.max_run_s) / 2


class Period(Record):
    start: Clock = 8 * 3600
    duration_s: int = Field(default=1800, ge=60, le=MAX_PERIOD_S)


class TrainState(Record):
    """A train's last event: it stands at `station` if it has no `departure`, and has left it otherwise."""

    line: Name
    train: Name
    station: Name
    arrival: Clock | None = None
    departure: Clock | None = None
    profile: int | None = Field(default=None, ge=1)
    """Of the run under way; 1 is the fastest. By default the planned one."""
    lost_s: Seconds = 0
    """What the run under way is known to lose; for a standing train, how much longer it must stay."""
    load: People | None = None


class PlatformState(AtPlatform):
    waiting: People | None = None
    last_departure: Clock | None = None


class MeasuredState(Record):
    """What is left out is estimated from the timetable and the demand."""

    now: Clock
    trains: list[TrainState] = Field(default=[], max_length=10_000)
    platforms: list[PlatformState] = Field(default=[], max_length=MAX_PLATFORMS)


class MetroCase(Record):
    format: Literal["railmend-metro/1"] = "railmend-metro/1"
    name: Name | None = None
    lines: list[MetroLine] = Field(min_length=1, max_length=MAX_LINES)
    transfers: list[Interchange] = Field(default=[], max_length=10 * MAX_PLATFORMS)
    train: RollingStock = RollingStock()
    """For the lines that have none of their own."""
    demand: MetroDemand = MetroDemand()
    rules: MetroRules = MetroRules()
    weights: MetroWeights = MetroWeights()
    control: Control = Control()
    disturbances: Disturbances = Disturbances()
    period: Period = Period()
    state: MeasuredState | None = None
