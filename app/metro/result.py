"""What `railmend regulate` gives: one stage's advice, or three strategies compared over a period."""

from typing import Literal

from app.railway.clock import Clock
from app.railway.fields import Direction, Record

Strategy = Literal["none", "rule", "optimised"]


class Figures(Record):
    cost: float
    """The weighted sum of squared deviations, waiting and energy."""
    deviation_s: float
    """The root of the mean, over departures, of squared timetable deviation plus squared headway deviation."""
    timetable_deviation_s: float
    """The mean of its absolute value, as is the next."""
    headway_deviation_s: float
    max_delay_s: int
    waiting_s: float
    """The mean for each time that a passenger comes to a platform."""
    passengers: float
    """The number of those times."""
    left_behind: float
    """Someone who is left behind by two trains counts twice."""
    max_load_factor: float
    energy_kwh: float
    auxiliary_kwh: float
    """Its part of `energy_kwh`."""


class Gains(Record):
    """Of optimised over rule-based control, in per cent. Positive is better; None where the rule scores 0."""

    cost: float | None = None
    deviation: float | None = None
    waiting: float | None = None
    energy: float | None = None


class Approach(Record):
    """The run to a path's first call, which began before it."""

    station: int
    planned: int
    departure: int
    load: int


class TrainPath(Record):
    """Lists of equal length, with an entry for each call. Times are in seconds from 00:00."""

    line: str
    train: str
    direction: Direction
    stations: list[int]
    """Positions in the line's `stations`, from 0."""
    planned: list[int]
    """Departures."""
    arrival: list[int]
    departure: list[int]
    load: list[int]
    """On leaving."""
    waiting: list[int]
    """On the platform, before boarding."""
    left_behind: list[int]
    approach: Approach | None = None


class Run(Record):
    strategy: Strategy
    figures: Figures
    trains: list[TrainPath]


class DwellOrder(Record):
    line: str
    train: str
    direction: Direction
    station: str
    arrival: Clock
    departure: Clock
    delay_s: int
    """Of that departure; negative if it is early."""
    dwell_s: int
    dwell_change_s: int
    """From the planned dwell."""
    held_s: int
    """Beyond `dwell_s`, for the headway or because the train cannot leave sooner."""
    profile: int | None = None
    """To the next station; 1 is the fastest. None where the train ends."""
    run_s: int | None = None
    run_change_s: int | None = None


class Advice(Record):
    now: Clock
    until: Clock
    cost: float
    """Expected over the horizon."""
    rule_cost: float
    """The same, if every train only recovered its own delay."""
    lower_bound: float | None = None
    """No dwells and profiles cost less with the loads, the people left behind and the connections of this advice."""
    gap: float | None = None
    """The share of `cost` by which it exceeds `lower_bound`."""
    lower_bound_any_flows: float | None = None
    """No dwells and profiles cost less, whatever the passengers then do. Not worked out during a simulation."""
    rounds: int
    converged: bool
    """False if time ran out first."""
    seconds: float
    orders: list[DwellOrder]


class DrawnLine(Record):
    id: str
    colour: str | None = None
    loop: bool
    capacity: int
    stations: list[str]
    metres: list[float]
    """Of each station from the first; on a loop, one more for the way back to the first."""
    interchanges: list[int]


class MetroResult(Record):
    format: Literal["railmend-metro-result/1"] = "railmend-metro-result/1"
    method: Literal["advise", "simulate"]
    name: str | None = None
    synthetic_demand: bool
    start: Clock
    end: Clock
    seed: int | None = None
    disturbances: int | None = None
    """The dwells and runs of the period that were delayed."""
    gains: Gains | None = None
    lines: list[DrawnLine]
    stages: list[Advice]
    """Exactly one when advising."""
    runs: list[Run]
    """The three strategies; when advising, the forecast of the horizon under the advice."""

    @property
    def cost(self) -> float:
        """Of the advice, or of the period under it."""
        return self.stages[0].cost if self.method == "advise" else self.runs[-1].figures.cost
