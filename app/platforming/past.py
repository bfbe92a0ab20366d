"""What has happened by `now`, and what each train brings with it. The checker and the solvers both start here."""

from dataclasses import dataclass, field

from app.platforming.case import EVENTS, Fixed, StationCase, Train
from app.platforming.result import Booking
from app.platforming.routes import Routes
from app.railway.fields import Event


@dataclass
class Known:
    happened: dict[Event, int] = field(default_factory=dict)
    track: str | None = None
    """Where it stands or stood."""
    routes: dict[Event, str] = field(default_factory=dict)
    """Of the moves that have happened."""
    delays: dict[Event, int] = field(default_factory=dict)
    least_dwell_s: int = 0
    most_dwell_s: int | None = None

    @property
    def arrived(self) -> bool:
        return self.track is not None


def known_of(case: StationCase, routes: Routes) -> dict[str, Known]:
    known = {train.id: Known() for train in case.trains}
    for delay in case.delays:
        delays = known[delay.train].delays
        delays[delay.event] = max(delay.delay_s, delays.get(delay.event, 0))
    actuals = {actual.train: actual for actual in case.actuals}
    for train in case.trains:
        facts = known[train.id]
        _dwell(case, train, facts)
        _settle(case.now, train, facts, actuals.get(train.id) or Fixed(train=train.id), routes)
    return known


def _dwell(case: StationCase, train: Train, facts: Known) -> None:
    if train.arrival is None or train.departure is None:
        return
    policy, planned = case.policy, train.departure - train.arrival
    if train.kind == "through":
        facts.most_dwell_s = 0
    elif policy.dwell == "planned":
        # A train that is late leaving has to stand for longer, rather than arrive later.
        facts.least_dwell_s = planned
        facts.most_dwell_s = planned + max(0, facts.delays.get("departure", 0) - facts.delays.get("arrival", 0))
    else:
        rule = {
            "stopping": policy.min_dwell_s,
            "turning": policy.min_turn_s,
            "originating": policy.min_origin_s,
            "terminating": policy.min_terminus_s,
        }[train.kind]
        facts.least_dwell_s = min(planned, rule) if train.min_dwell_s is None else train.min_dwell_s
        if train.max_dwell_s is not None:
            facts.most_dwell_s = train.max_dwell_s
            facts.least_dwell_s = min(facts.least_dwell_s, train.max_dwell_s)


def _settle(now: int, train: Train, facts: Known, actual: Fixed, routes: Routes) -> None:
    arrival, departure = actual.arrival, actual.departure
    if train.kind == "through":
        arrival, departure = (departure if arrival is None else arrival), (arrival if departure is None else departure)
    if arrival is None and train.arrival is not None:
        late = facts.delays.get("arrival") or (train.kind == "through" and facts.delays.get("departure"))
        if departure is not None:
            arrival = min(train.arrival + facts.delays.get("arrival", 0), departure)
        elif train.arrival < now and not late:
            arrival = train.arrival
        else:
            return
    if departure is None and train.departure is not None and not facts.delays.get("departure"):
        on_time = arrival is None or arrival + facts.least_dwell_s <= train.departure
        departure = train.departure if on_time and train.departure < now else None
    facts.track = actual.track or train.track or ""
    facts.most_dwell_s = None  # It is in the station, and stands for as long as it must.
    for event, time in zip(EVENTS, (arrival, departure), strict=True):
        if time is not None:
            facts.happened[event] = time
            if (line := train.line(event)) and (usual := routes.between(event, line, facts.track)):
                facts.routes[event] = actual.route(event) or usual[0].id


def expected_times(train: Train, facts: Known) -> tuple[int | None, int | None]:
    """When the train would come and go with the station to itself."""
    arrival, departure = (
        None if (due := train.time(event)) is None else facts.happened.get(event, due + facts.delays.get(event, 0))
        for event in EVENTS
    )
    if arrival is not None and departure is not None and "departure" not in facts.happened:
        departure = max(departure, arrival + facts.least_dwell_s)
        if train.kind == "through" and not facts.arrived:
            arrival = departure
    return arrival, departure


def bookings(case: StationCase, known: dict[str, Known]) -> list[Booking]:
    found = []
    for train in case.trains:
        arrival, departure = expected_times(train, known[train.id])
        shared = {name: getattr(train, name) for name in Booking.model_fields if name in Train.model_fields}
        found.append(Booking(**shared, expected_arrival=arrival, expected_departure=departure))
    return found
