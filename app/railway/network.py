"""Stations, their tracks, the sections between them, and the operating rules."""

from typing import Annotated, Literal

from pydantic import Field

from app.railway.fields import Direction, Directions, Duration, Name, Record, Use
from app.railway.limits import MAX_STATIONS, MAX_TRACKS_PER_STATION


class Rules(Record):
    departure_headway_s: Duration
    """Between two trains entering a section in one direction."""
    arrival_headway_s: Duration
    """Between two trains leaving a section in one direction."""
    track_clearance_s: Duration
    """Between one train leaving a station track and the next one reaching it."""
    min_dwell_s: Duration
    start_extra_s: Duration
    """Added to a run that starts from a stand."""
    stop_extra_s: Duration
    """Added to a run that ends in a stand."""
    turnaround_s: Duration
    """Between a unit's arrival and its departure with its next train."""
    origin_occupation_s: Duration
    """How long a train holds its first track before it leaves."""
    terminus_occupation_s: Duration
    """How long a train holds its last track after it arrives."""
    opposing_headway_s: Duration | None = None
    """Between a train leaving a single-track section and an opposing one entering it."""


class Track(Record):
    id: Name
    direction: Directions = "both"
    uses: list[Use]
    """`pass` is running through, `stop` a timetabled stop, `hold` a stop that the timetable does not have."""
    stop_id: Name | None = None
    """The platform in the GTFS feed that this track came from."""


class Station(Record):
    id: Name
    km: float | None = None
    stabling: bool = True
    """False where there is no siding, so that a turning unit stays on its platform."""
    spare_units: dict[Name, Annotated[int, Field(ge=0, le=10_000)]] = {}
    """How many spare units of each type stand here."""
    tracks: list[Track] = Field(min_length=1, max_length=MAX_TRACKS_PER_STATION)


class RunningTimes(Record):
    down: Duration
    up: Duration


class Section(Record):
    """The line between two stations. `from` to `to` is down."""

    from_: Name = Field(validation_alias="from", serialization_alias="from")
    to: Name
    length_km: float = Field(ge=0, le=20_000)
    tracks: Literal[1, 2] = 2
    min_run_s: RunningTimes
    """Without the extras for starting and stopping."""


class Network(Record):
    rules: Rules
    stations: list[Station] = Field(max_length=MAX_STATIONS)
    sections: list[Section] = Field(max_length=4 * MAX_STATIONS)

    def stations_by_id(self) -> dict[str, Station]:
        return {station.id: station for station in self.stations}

    def sections_by_ends(self) -> dict[tuple[str, str], tuple[Section, Direction]]:
        """Each section under both orders of its ends, with the direction of a train that runs that way."""
        found: dict[tuple[str, str], tuple[Section, Direction]] = {}
        for section in self.sections:
            found[section.from_, section.to] = section, "down"
            found[section.to, section.from_] = section, "up"
        return found
