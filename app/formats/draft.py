"""A timetable as a file gave it. Readers fill in what the file says; `app.formats.derive` supplies every None."""

from collections.abc import Container
from dataclasses import dataclass, field
from typing import Any

from app.railway.errors import BadInputError
from app.railway.fields import Directions, Use
from app.railway.limits import MAX_CALLS, MAX_STATIONS, MAX_TRAINS
from app.railway.timetable import Trip

UNTIMED = -1

Pair = tuple[str, str]


def unordered(one: str, other: str) -> Pair:
    return (one, other) if one < other else (other, one)


@dataclass(slots=True)
class DraftCall:
    """Both times are set, even at an end of the run, or both are `UNTIMED` and left to be estimated."""

    station: str
    arrival: int = UNTIMED
    departure: int = UNTIMED
    place: str | None = None
    track: str | None = None
    stop: bool = False
    border: bool = False
    min_run_s: int | None = None
    min_dwell_s: int | None = None
    stop_id: str | None = None
    stop_sequence: int | None = None
    km: float | None = None
    """Along this train's own run, from any zero."""
    estimated: bool = False


@dataclass(slots=True)
class DraftTrain:
    id: str
    place: str
    calls: list[DraftCall] = field(default_factory=list)
    unit_type: str | None = None
    next: str | None = None
    link_place: str | None = None
    cancellable: bool = True
    priority: float = 1
    trip: Trip | None = None

    def first_time(self) -> int:
        return next((call.departure for call in self.calls if call.departure != UNTIMED), 0)

    def stands_at(self, call: DraftCall) -> bool:
        at_end = call is self.calls[0] or call is self.calls[-1]
        return not call.border and (at_end or call.stop or call.arrival != call.departure)


@dataclass(slots=True)
class DraftTrack:
    direction: Directions | None = None
    uses: list[Use] | None = None
    stop_id: str | None = None


@dataclass(slots=True)
class DraftStation:
    km: float | None = None
    position: tuple[float, float] | None = None
    """Latitude and longitude."""
    stabling: bool = True
    spare_units: dict[str, int] = field(default_factory=dict)
    tracks: dict[str, DraftTrack] = field(default_factory=dict)
    all_tracks_known: bool = False


@dataclass(slots=True)
class DraftSection:
    from_: str
    to: str
    place: str | None = None
    length_km: float | None = None
    tracks: int | None = None
    min_run_s: dict[str, int] = field(default_factory=dict)
    """By the station at which the run starts."""


@dataclass
class Draft:
    trains: list[DraftTrain] = field(default_factory=list)
    stations: dict[str, DraftStation] = field(default_factory=dict)
    sections: dict[Pair, DraftSection] = field(default_factory=dict)
    rules: dict[str, int] = field(default_factory=dict)
    running_times_are_fastest: bool = False
    """The sections' running times are those of the fastest class of train, not of every train."""
    rest: dict[str, Any] = field(default_factory=dict)
    """Any other part of the case, laid out as in its JSON."""

    def station(self, name: str) -> DraftStation:
        if name not in self.stations:
            self.stations[name] = DraftStation()
        return self.stations[name]

    def section(self, from_: str, to: str, place: str | None = None) -> DraftSection:
        """The first mention of a section decides which way is down."""
        return self.sections.setdefault(unordered(from_, to), DraftSection(from_, to, place))


def require_within_limits(trains: int, calls: int, stations: int = 0, advice: str = "") -> None:
    sizes = ("trains", trains, MAX_TRAINS), ("calls", calls, MAX_CALLS), ("stations", stations, MAX_STATIONS)
    for what, number, limit in sizes:
        if number > limit:
            raise BadInputError(f"more than the limit of {limit:,} {what}{advice}")


def unused_name(name: str, taken: Container[str], first: int = 2) -> str:
    number, candidate = first, name
    while candidate in taken:
        number, candidate = number + 1, f"{name} ({number})"
    return candidate
