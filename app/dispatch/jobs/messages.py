"""What passes between a worker and its solver process."""

from dataclasses import dataclass
from typing import Any, Literal

from app.dispatch.refusals import Problem

Option = Literal["least_delay", "fewest_changes", "no_cancellations", "no_opposite_tracks", "fcfs"]


@dataclass(frozen=True)
class DayParts:
    """What makes a day's case of its timetable, as stored: the solver process has usually parsed that already."""

    situation: bytes
    plan_in_force: bytes | None
    guide: bytes | None
    """The waiting proposal, so that a report does not throw away what the last job had reached."""
    pins_may_go: bool
    """A live incident needs a safe plan even if a new report has made the pins impossible."""


@dataclass(frozen=True)
class Order:
    kind: str
    case: bytes
    """Gzipped JSON, as are the parts. For a day it is the timetable."""
    method: str
    seconds: float
    seed: int
    day: DayParts | None = None


@dataclass(frozen=True)
class Found:
    """A result that its checker has passed."""

    content: bytes
    cost: float
    option: Option | None = None
    digest: dict[str, Any] | None = None


@dataclass(frozen=True)
class Withdrawn:
    """An option that turned out to be no different from another."""

    option: Option


@dataclass(frozen=True)
class PinsDropped:
    reason: str


@dataclass(frozen=True)
class Ended:
    error: Problem | None = None


News = Found | Withdrawn | PinsDropped | Ended
