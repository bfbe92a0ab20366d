"""A station: its tracks, its throats with their track circuits, the lines that meet there, and its rules."""

from typing import Annotated, Literal

from pydantic import Field

from app.railway.fields import Direction, Event, Name, Record
from app.railway.limits import MAX_TRACKS_PER_STATION

MAX_CIRCUITS_IN_ROUTE = 40
MAX_ROUTES = 10_000
MAX_LINES = 100
MAX_LEADS = 2_000

Seconds = Annotated[int, Field(ge=0, le=3600)]
RunSeconds = Annotated[int, Field(ge=1, le=3600)]
Names = Annotated[list[Name], Field(max_length=2_000)]


class Track(Record):
    id: Name
    yard: Name | None = None
    """Headways hold between trains of one yard."""
    main: bool = False
    """A main line, the only kind that through trains may use."""
    platform: bool = True
    water: bool = False


class Throat(Record):
    id: Name
    end: Direction
    """Down trains leave by the down end, and up trains arrive by it."""
    leads: list[Annotated[list[Name], Field(min_length=2, max_length=MAX_CIRCUITS_IN_ROUTE)]] = Field(
        default=[], max_length=MAX_LEADS
    )
    """Chains of track circuits, each from the outside inwards. A chain may end in a track."""
    circuits: Names = []
    """Further circuits, which only listed routes use."""
    run_s: RunSeconds = 180
    """How long a train takes through the throat."""
    through_run_s: RunSeconds | None = None
    """The same for a train that does not stop, where it is quicker."""


class Line(Record):
    """Where trains come from and go to."""

    id: Name
    throat: Name
    depot: bool = False
    """Moves to and from a depot are shunts."""
    entry: Names = []
    """The circuits by which trains may come in."""
    exit: Names = []
    neighbour: Name | None = None
    """The next station, as a rescheduling case calls it, if not by this line's id."""


class Route(Record):
    id: Name
    event: Event
    line: Name
    track: Name
    circuits: list[Name] = Field(max_length=MAX_CIRCUITS_IN_ROUTE)
    """In the order of travel."""
    run_s: RunSeconds | None = None
    lock_ahead_s: Seconds | None = None
    clear_s: list[RunSeconds] | None = Field(default=None, max_length=MAX_CIRCUITS_IN_ROUTE)
    """When the train clears each circuit, from the start of its move. Equal shares of the run if left out."""
    track_clear_s: Seconds = 0
    """For a departure: how long the train takes to clear its track."""


class Separation(Record):
    """Trap points or a derailer. Each list names tracks, yards or routes."""

    shunts: Names
    trains: Names


class Rules(Record):
    """The defaults are those of Zhang, Li and Wang."""

    headway_s: Seconds = 240
    """Between two arrivals, or two departures, of one yard and direction."""
    track_clearance_s: Seconds = 360
    """Between one train clearing a track and the next one arriving on it."""
    arrival_lock_ahead_s: Seconds = 180
    """How long a route is locked before the train enters the throat."""
    departure_lock_ahead_s: Seconds = 180
    shunt_s: RunSeconds = 180
    """How long a move to or from a depot takes. Its route is locked as it starts."""
    arrival_margin_s: Seconds = 300
    """No shunt out of the depot runs in a throat for this long before a passenger train arrives by it."""
    departure_margin_s: Seconds = 180
    release: Literal["sectional", "whole"] = "sectional"
    """Whether a route frees each circuit as the train clears it, or all of them at the end."""


class Station(Record):
    id: Name
    tracks: list[Track] = Field(min_length=1, max_length=MAX_TRACKS_PER_STATION)
    """In the order in which they lie across the station."""
    throats: list[Throat] = Field(min_length=1, max_length=20)
    lines: list[Line] = Field(max_length=MAX_LINES)
    routes: list[Route] = Field(default=[], max_length=MAX_ROUTES)
    """These replace the routes that would be derived for the same line, track and event."""
    alternatives: int = Field(default=2, ge=1, le=5)
    """How many routes to derive at most between a line and a track, shortest first."""
    separations: list[Separation] = Field(default=[], max_length=1_000)
    rules: Rules = Rules()
