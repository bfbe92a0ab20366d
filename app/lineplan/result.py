"""A plan with everything that the evaluator says of it."""

from typing import Literal

from app.lineplan.case import Between, Demand, Flow, Line, Plan
from app.railway.fields import Record


class Scores(Record):
    objective: float
    """Lower is better."""
    profit: float
    revenue: float
    cost: float
    passenger_hours: float
    """With stops on the way, and the penalty for each change."""
    load_spread: float
    """The standard deviation of the station loads."""
    paper_balance: float
    """One minus that deviation, once the loads are scaled between the least and the greatest."""
    demand: float
    carried: float
    changing: float


class Indicators(Record):
    """The ten of the paper's table 6."""

    passenger_km: float
    seat_km: float
    empty_seat_km: float
    load_factor: float
    trains: int
    mean_train_km: float
    train_hours: float
    """Running time alone."""
    intermediate_stops: int
    stopping_patterns: int
    nonstop_trains: int


class LineFigures(Line):
    length_km: float
    journey_s: int
    load_factor: float
    fullest: float
    """The share of seats taken on the busiest section."""


class StationLoad(Record):
    station: str
    trains: int
    load: float
    """The station's share of all stops, over its share of all tracks."""


class SectionLoad(Between):
    passengers: float
    trains: int


class Unserved(Demand):
    cause: Literal["no_service", "no_seat"]
    """`no_seat` where trains do join the pair, directly or with one change."""


class Curves(Record):
    """Each list starts with no station failed, and ends with all."""

    reachability: list[float]
    service_loss: list[float]


class Assessment(Record):
    broken_rules: list[str]
    scores: Scores
    indicators: Indicators
    lines: list[LineFigures]
    stations: list[StationLoad]
    """The most loaded first, which is the order of `failures_by_load`."""
    sections: list[SectionLoad]
    unserved: list[Unserved]
    failures_at_random: Curves
    failures_by_load: Curves
    flows: list[Flow]

    def as_plan(self) -> Plan:
        lines = [Line(id=line.id, route=line.route, stops=line.stops, trains=line.trains) for line in self.lines]
        return Plan.model_construct(lines=lines, flows=self.flows)


class Place(Record):
    station: str
    x: float
    """With `y`, from 0 to 1 along the map's longer side."""
    y: float
    betweenness: float
    """The share of the paths with fewest sections, between other stations, that lead through this one."""


class LinePlanResult(Record):
    format: Literal["railmend-lineplan-result/1"] = "railmend-lineplan-result/1"
    method: str
    places: list[Place]
    """In an order that keeps lines together, for a chart of stopping patterns."""
    plan: Assessment
    """The proposal; with the method `evaluate`, the case's current plan."""
    current: Assessment | None = None
