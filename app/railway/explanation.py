"""The part of a plan that says what it amounts to, and why each train is late."""

from typing import Literal

from app.railway.clock import Clock
from app.railway.fields import Event, Record

ReasonKind = Literal[
    "blockage",
    "speed_restriction",
    "track_closure",
    "delay",
    "actual",
    "headway",
    "single_track",
    "track",
    "unit",
    "pin",
    "plan_in_force",
    "regulation",
]


class Figures(Record):
    cost: float
    total_delay_s: int
    """Summed over every arrival and departure."""
    destination_delay_s: int
    late_over_5_min: int
    """Trains that reach their destination more than 5 minutes late."""
    late_over_15_min: int
    late_over_30_min: int
    cancelled_trains: int
    track_changes: int
    opposite_tracks: int
    unit_changes: int
    """Running trains with another unit than timetabled, spares included."""
    spares_used: int
    holding_stops: int
    back_on_time: Clock | None = None
    """The last arrival or departure that is a minute or more late."""


class Reason(Record):
    """One step of a chain: what held one train at one place."""

    kind: ReasonKind
    train: str
    station: str
    event: Event
    time: Clock
    other_train: str | None = None
    track: str | None = None
    text: str


class LateTrain(Record):
    train: str
    greatest_delay_s: int
    destination_delay_s: int
    reasons: list[Reason]
    """From what held this train longest back to the root cause, which comes last."""
    reasons_omitted: int = 0
    """Steps left out before the last one, in a long queue. `railmend explain` prints them all."""


class Caution(Record):
    """Something that breaks no rule, and that the dispatcher should know."""

    kind: Literal["waits_between_stations", "inside_blockage", "presumed_through_blockage", "lead_time"]
    train: str
    place: str
    start: Clock
    end: Clock
    text: str


class Explanation(Record):
    figures: Figures
    fcfs: Figures | None = None
    """The same figures for first come, first served."""
    warnings: list[Caution] = []
    late_trains: list[LateTrain] = []
