"""A line-planning case: the network, who wants to travel, what is allowed and what matters.

Trains run in pairs, one each way with the same stops, so one direction is planned and every figure is for one.
"""

from typing import Annotated, Literal

from pydantic import Field

from app.railway.fields import Duration, Name, Record
from app.railway.limits import MAX_TRACKS_PER_STATION, MAX_WEIGHT

MAX_STATIONS = 300
MAX_SECTIONS = 1_000
MAX_PAIRS = 12_000
MAX_ROUTES = 5_000
MAX_LINES = 2_000
MAX_FLEET = 10_000
MAX_FLOWS = 200_000
MAX_PASSENGERS = 10_000_000

Trains = Annotated[int, Field(ge=0, le=MAX_FLEET)]
Passengers = Annotated[float, Field(ge=0, le=MAX_PASSENGERS)]
Price = Annotated[float, Field(ge=0, le=1e9)]
Weight = Annotated[float, Field(ge=0, le=MAX_WEIGHT)]
Path = Annotated[list[Name], Field(min_length=2, max_length=MAX_STATIONS)]


class Station(Record):
    id: Name
    tracks: int = Field(default=2, ge=1, le=MAX_TRACKS_PER_STATION)
    turns: bool = False
    """Trains may start and end here."""
    least_trains: Trains = 0
    """How many trains must stop here."""
    x: float | None = Field(default=None, ge=-1e9, le=1e9)
    """With `y`, the place on the map: east and north in any one unit."""
    y: float | None = Field(default=None, ge=-1e9, le=1e9)


class Between(Record):
    from_: Name = Field(validation_alias="from", serialization_alias="from")
    to: Name

    @property
    def ends(self) -> frozenset[str]:
        return frozenset((self.from_, self.to))

    @property
    def label(self) -> str:
        return f"{self.from_}–{self.to}"


class Section(Between):
    length_km: float = Field(ge=0.001, le=20_000)
    run_s: Annotated[Duration, Field(ge=1)] | None = None
    """Without stopping. Left out, it follows from `speed_kmh`."""
    least_trains: Trains = 0
    most_trains: Trains | None = None


class Demand(Between):
    passengers: Passengers


class Line(Record):
    """Trains that share a route and a stopping pattern."""

    id: Name
    route: Path
    """Every station on the way, passed ones included."""
    stops: Path
    """In the order of the route, with both ends."""
    trains: int = Field(ge=1, le=MAX_FLEET)


class Flow(Demand):
    """Passengers of one pair who travel the same way."""

    lines: list[Name] = Field(min_length=1, max_length=2)
    change_at: Name | None = None


class Plan(Record):
    lines: list[Line] = Field(max_length=MAX_LINES)
    flows: list[Flow] | None = Field(default=None, max_length=MAX_FLOWS)
    """Left out, passengers are seated as well as these lines allow."""


class Settings(Record):
    fleet: Trains = MAX_FLEET
    """The most trains that may run."""
    seats: int = Field(default=1100, ge=1, le=100_000)
    min_load_factor: float = Field(default=0, ge=0, le=1)
    """The least share of its seat-kilometres that each line must fill."""
    max_load_factor: float = Field(default=1, gt=0, le=1)
    speed_kmh: float = Field(default=300, ge=1, le=1000)
    stop_s: Duration = 180
    """What a stop adds to the journey of those on board."""
    change_s: Duration = 1200
    """What a change of train counts as."""
    fare_per_km: Price = 0.5
    """On the shortest distance between a pair, so that a detour earns nothing."""
    cost_per_train_km: Price = 80
    cost_per_stop: Price = 0
    cost_per_line: Price = 0
    """For each stopping pattern, which makes for a simpler plan."""
    routes_per_pair: int = Field(default=3, ge=1, le=10)
    """How many candidate routes join two stations that turn trains."""
    max_detour: float = Field(default=1.5, ge=1, le=10)
    """How many times the fastest running time a route, or a journey with a change, may take."""
    failure_samples: int = Field(default=200, ge=1, le=2_000)
    """How many random orders of failure are averaged."""
    failure_seed: int = Field(default=0, ge=0)


class Weights(Record):
    profit: Weight = 1
    time: Weight = 1
    balance: Weight = 1
    unserved: Weight = 10
    """On the share of passengers left behind, without which carrying nobody would be quickest."""
    balance_figure: Literal["spread", "paper"] = "spread"


class LinePlanCase(Record):
    format: Literal["railmend-lineplan-case/1"] = "railmend-lineplan-case/1"
    name: str | None = Field(default=None, max_length=200)
    description: str | None = Field(default=None, max_length=10_000)
    settings: Settings = Settings()
    weights: Weights = Weights()
    stations: list[Station] = Field(min_length=2, max_length=MAX_STATIONS)
    sections: list[Section] = Field(min_length=1, max_length=MAX_SECTIONS)
    demand: list[Demand] = Field(default=[], max_length=MAX_STATIONS**2)
    """Where a pair is given both ways, the busier way counts."""
    routes: list[Path] | None = Field(default=None, max_length=MAX_ROUTES)
    """The candidate routes. Left out, they are found from the network."""
    current: Plan | None = None
    """The plan to compare with, or to evaluate."""

    def pairs(self) -> dict[frozenset[str], Demand]:
        """Each pair that anybody travels between, in its busier direction."""
        found: dict[frozenset[str], Demand] = {}
        for demand in self.demand:
            if demand.passengers > (found[demand.ends].passengers if demand.ends in found else 0):
                found[demand.ends] = demand
        return found

    def run_s(self, section: Section) -> float:
        return section.run_s or 3600 * section.length_km / self.settings.speed_kmh
