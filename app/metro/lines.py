"""The fixed part of a metro: trains, lines and interchanges."""

from typing import Annotated

from pydantic import Field

from app.metro.limits import MAX_PROFILES, MAX_STATIONS_PER_LINE, MAX_TRIPS_PER_LINE
from app.railway.clock import Clock
from app.railway.fields import Direction, Name, Record
from app.railway.limits import MAX_CALLS_PER_TRAIN

Seconds = Annotated[int, Field(ge=0, le=3600)]
Positive = Annotated[int, Field(ge=1, le=3600)]
Metres = Annotated[float, Field(ge=0, le=100_000)]
Speed = Annotated[float, Field(ge=5, le=400)]


class RollingStock(Record):
    """The defaults are those of a six-car metro train."""

    mass_kg: float = Field(default=224_000, ge=1_000, le=2_000_000)
    """Empty."""
    passenger_kg: float = Field(default=60, ge=0, le=200)
    traction_kn: float = Field(default=300, ge=1, le=5_000)
    power_kw: float = Field(default=3_000, ge=10, le=50_000)
    braking_kn: float = Field(default=260, ge=1, le=5_000)
    resistance_kn: float = Field(default=4, ge=0, le=100)
    resistance_kn_per_kmh: float = Field(default=0, ge=0, le=5)
    resistance_kn_per_kmh2: float = Field(default=0.002, ge=0, le=0.1)
    efficiency: float = Field(default=0.8, ge=0.1, le=1)
    """Work at the wheel over energy drawn."""
    auxiliary_kw: float = Field(default=50, ge=0, le=5_000)
    auxiliary_w_per_passenger: float = Field(default=110, ge=0, le=5_000)


class SpeedProfile(Record):
    run_s: Positive
    kwh_per_tonne: float = Field(ge=0, le=100)
    """Traction energy for the whole section."""


class SpeedLimit(Record):
    from_m: Metres
    kmh: Speed


class Gradient(Record):
    from_m: Metres
    permille: float = Field(ge=-100, le=100)
    """Uphill is positive."""


class MetroSection(Record):
    """What is known of the way between two neighbouring stations, in that direction."""

    from_: Name = Field(alias="from")
    to: Name
    run_s: Positive | None = None
    """As planned. By default the fastest run plus 8%, or the middle one of `profiles`."""
    profiles: list[SpeedProfile] = Field(default=[], max_length=MAX_PROFILES)
    """Computed from the train's physics if there are none."""
    speed_limits: list[SpeedLimit] = Field(default=[], max_length=500)
    """Each holds up to the next. The other direction mirrors them, and the gradients, unless it has its own."""
    gradients: list[Gradient] = Field(default=[], max_length=500)


class LineStation(Record):
    id: Name
    """Lines that call at the same id have an interchange there."""
    metres_from_previous: float | None = Field(default=None, ge=50, le=100_000)
    """The first station has it only on a loop, from the last."""
    dwell_s: Positive | None = None


class MetroTrip(Record):
    id: Name
    direction: Direction
    from_: Name = Field(alias="from")
    departures: list[Clock] = Field(min_length=2, max_length=MAX_CALLS_PER_TRAIN)
    """From each station in turn. The last is when the emptied train clears its final platform."""


class MetroLine(Record):
    """Down is the order of `stations`."""

    id: Name
    colour: str | None = Field(default=None, pattern=r"^#[0-9A-Fa-f]{6}$")
    loop: bool = False
    top_speed_kmh: Speed = 80
    capacity: int = Field(default=1_700, ge=1, le=10_000)
    peak_headway_s: int | None = Field(default=None, ge=30, le=3600)
    """Trains run at this interval in both directions, unless `trips` lists them."""
    offset_s: Seconds = 0
    """The first train of each direction leaves this long after 00:00."""
    min_headway_s: Positive | None = None
    """Between departures. By default 80% of the shortest planned interval, and at most 120 s."""
    dwell_s: Positive = 40
    train: RollingStock | None = None
    stations: list[LineStation] = Field(min_length=2, max_length=MAX_STATIONS_PER_LINE)
    sections: list[MetroSection] = Field(default=[], max_length=2 * MAX_STATIONS_PER_LINE)
    trips: list[MetroTrip] = Field(default=[], max_length=MAX_TRIPS_PER_LINE)

    def order(self, direction: Direction) -> list[LineStation]:
        return self.stations if direction == "down" else self.stations[::-1]

    def hops(self, direction: Direction) -> list[tuple[str, str, float]]:
        """From, to and metres, in running order."""
        order = self.order(direction)
        pairs = zip(order, order[1:] + order[:1] * self.loop, strict=False)
        return [(a.id, b.id, (b if direction == "down" else a).metres_from_previous or 0) for a, b in pairs]


class Interchange(Record):
    station: Name
    from_: Name = Field(alias="from")
    to: Name
    walk_s: Seconds | None = None
    """By default that of the opposite way, or else `rules.walk_s`."""
