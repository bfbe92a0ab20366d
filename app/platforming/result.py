"""The answer: a front of plans, each a stay for every train, and what is needed to draw them."""

from typing import Literal

from app.platforming.case import Closure, LineCall, TrainKind
from app.platforming.station import Track
from app.railway.clock import Clock
from app.railway.fields import Event, Name, Record

Cause = Literal[
    "track", "route", "headway", "shunt_margin", "order", "track_closed", "circuit_closed", "dwell", "pin", "now"
]


class Wait(Record):
    """Why an event comes later than the train itself would allow."""

    event: Event
    cause: Cause
    train: Name | None = None
    """The train in the way."""
    train_event: Event | None = None
    place: Name | None = None
    """The track, circuit, throat or line."""
    at_departure: bool = False
    """The departure is what is blocked; the train may not stand any longer, so it waits before it arrives."""


class Move(Record):
    route: Name
    locked: int
    """When the route is locked, in seconds of the day."""
    starts: int
    released: list[int]
    """When each of the route's circuits is free again, in the order of travel."""


class Stay(Record):
    train: Name
    track: Name
    arrival: Clock | None = None
    departure: Clock | None = None
    inbound: Move | None = None
    outbound: Move | None = None
    knock_on_s: int = 0
    """The delay that counts, less what the train brought with it."""
    waits: list[Wait] = []

    def time(self, event: Event) -> int | None:
        return self.arrival if event == "arrival" else self.departure

    def move(self, event: Event) -> Move | None:
        return self.inbound if event == "arrival" else self.outbound


class Point(Record):
    delay_s: int
    knock_on_s: int
    penalty: int
    track_changes: int
    trains_held: int
    proved: bool
    """No plan is better in one measure and as good in the other."""
    least_delay_s: int
    """No plan with this penalty or less has less delay."""
    stays: list[int]
    """For each train, an index into the front's `stays`."""


class Booking(Record):
    """A train as timetabled, and as it could run with the station to itself."""

    id: Name
    kind: TrainKind
    track: Name | None = None
    arrival: Clock | None = None
    departure: Clock | None = None
    expected_arrival: Clock | None = None
    expected_departure: Clock | None = None
    arrives_as: LineCall | None = None
    leaves_as: LineCall | None = None


class Node(Record):
    id: Name
    kind: Literal["line", "depot", "circuit"]
    x: float
    """Tracks run from -1, the up end, to 1; the throats lie beyond."""
    y: float
    """The first track is at 0, the next at 1."""


class DrawnRoute(Record):
    id: Name
    event: Event
    line: Name
    track: Name
    circuits: list[Name]


class Schematic(Record):
    tracks: list[Track]
    nodes: list[Node]
    links: list[tuple[float, float, float, float]]
    routes: list[DrawnRoute]
    """Those that some plan uses."""


class Front(Record):
    format: Literal["railmend-station-front/1"] = "railmend-station-front/1"
    station: Name
    method: str
    complete: bool
    """Every point is proved, and there are no others."""
    case_digest: str | None = None
    """Of the case that was solved. The plans may be valid for another, but the proofs are not."""
    now: Clock
    track_clearance_s: int
    points: list[Point]
    """From the least penalty to the least delay."""
    trains: list[Booking]
    stays: list[Stay]
    """Most trains run alike in many plans, so each distinct stay is listed once."""
    closures: list[Closure]
    schematic: Schematic

    def plan(self, index: int) -> list[Stay]:
        return [self.stays[position] for position in self.points[index].stays]


def without_proofs(front: Front) -> Front:
    """Only the bound that needs no solver is left: the delay that the trains bring with them."""
    points = [
        point.model_copy(update={"proved": False, "least_delay_s": point.delay_s - point.knock_on_s})
        for point in front.points
    ]
    return front.model_copy(update={"complete": False, "points": points})
