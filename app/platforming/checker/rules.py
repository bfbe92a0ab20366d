"""One function for each rule: those about a train by itself, and those between trains."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise

from app.platforming.case import EVENTS
from app.platforming.checker.view import PlanView, Span, overlaps
from app.platforming.past import expected_times
from app.platforming.station import Route
from app.railway.clock import short_clock


def _past(plan: PlanView) -> Iterator[str]:
    for train, stay in plan.stays:
        known = plan.known[train.id]
        same_times = all(stay.time(event) == time for event, time in known.happened.items())
        same_routes = all(plan.runs[train.id, event].route.id == route for event, route in known.routes.items())
        if not same_times or not same_routes or known.track not in (None, stay.track):
            yield f"the plan changes what {train.id} has already done"
        inbound = plan.runs.get((train.id, "arrival"))
        if inbound and not known.arrived and train.track not in (None, stay.track) and inbound.locked < plan.case.now:
            yield f"{train.id}'s new route would have had to be locked before now"


def _times(plan: PlanView) -> Iterator[str]:
    for train, stay in plan.stays:
        known = plan.known[train.id]
        for event in EVENTS:
            time, due = stay.time(event), (train.time(event) or 0) + known.delays.get(event, 0)
            if time is not None and event not in known.happened and time < max(due, plan.case.now):
                yield f"{train.id}'s {event} is before {short_clock(max(due, plan.case.now))}"
        if stay.arrival is not None and stay.departure is not None and "departure" not in known.happened:
            dwell, most = stay.departure - stay.arrival, known.most_dwell_s
            if dwell < known.least_dwell_s or (most is not None and dwell > most):
                yield f"{train.id} may not stand for {dwell} s"


def _suitable_tracks(plan: PlanView) -> Iterator[str]:
    for train, stay in plan.stays:
        track = plan.routes.tracks[stay.track]
        needs = {
            "a main line": train.kind == "through" and not track.main,
            "a platform": train.kind != "through" and train.platform and not track.platform,
            "water": train.water and not track.water,
            "one of its own tracks": train.tracks is not None and track.id not in train.tracks,
        }
        if not plan.known[train.id].arrived:
            yield from (f"{train.id} needs {need}, not track {track.id}" for need, unmet in needs.items() if unmet)


def _clearance(plan: PlanView) -> Iterator[str]:
    held = defaultdict(list)
    for _, stay in plan.stays:
        span = plan.on_track(stay)
        held[stay.track].append(
            span._replace(start=min(span.start, (stay.arrival or 0) - plan.rules.track_clearance_s))
        )
    for track, spans in held.items():
        yield from (f"{b.train} follows {a.train} too closely on track {track}" for a, b in overlaps(spans))


def _circuits(plan: PlanView) -> Iterator[str]:
    locks = defaultdict(list)
    for run in plan.runs.values():
        for circuit, released in zip(run.route.circuits, run.released, strict=True):
            locks[circuit].append(Span(run.locked, released, run.train, run.past))
    for circuit, spans in locks.items():
        yield from (f"{a.train} and {b.train} both lock circuit {circuit}" for a, b in overlaps(spans))


def _headways(plan: PlanView) -> Iterator[str]:
    streams = defaultdict(list)
    for (train, event), run in plan.runs.items():
        if not plan.routes.is_shunt(run.route):
            stream = event, plan.routes.tracks[run.route.track].yard, plan.routes.throat(run.route).end
            streams[stream].append(Span(run.time, run.time + plan.rules.headway_s, train, run.past))
    for (event, _, _), spans in streams.items():
        yield from (f"{b.train}'s {event} is within the headway of {a.train}'s" for a, b in overlaps(spans))


def _shunt_margins(plan: PlanView) -> Iterator[str]:
    routes, margins = plan.routes, {"arrival": plan.rules.arrival_margin_s, "departure": plan.rules.departure_margin_s}
    shunts = [run for run in plan.runs.values() if routes.is_shunt(run.route) and run.route.event == "arrival"]
    passenger = [run for run in plan.runs.values() if not routes.is_shunt(run.route) and margins[run.route.event]]
    passenger.sort(key=lambda run: run.time)
    times = [run.time for run in passenger]

    def named(route: Route, names: list[str]) -> bool:
        return any(name in names for name in (route.id, route.track, routes.tracks[route.track].yard))

    for shunt in shunts:
        for run in passenger[
            bisect_right(times, shunt.starts) : bisect_left(times, shunt.time + max(margins.values()))
        ]:
            if run.time - margins[run.route.event] >= shunt.time or run.train == shunt.train or run.past & shunt.past:
                continue
            touch = set(shunt.route.circuits) & set(run.route.circuits)
            apart = routes.throat(shunt.route) is not routes.throat(run.route) or any(
                named(shunt.route, guard.shunts) and named(run.route, guard.trains)
                for guard in plan.case.station.separations
            )
            if touch or not apart:
                yield f"{shunt.train} shunts out of the depot in the margin before {run.train}'s {run.route.event}"


def _closures(plan: PlanView) -> Iterator[str]:
    for closure in plan.case.closures:
        spans = [plan.on_track(stay) for _, stay in plan.stays if stay.track == closure.track]
        for run in plan.runs.values():
            if closure.circuit in run.route.circuits:
                released = run.released[run.route.circuits.index(closure.circuit or "")]
                spans.append(Span(run.locked, released, run.train, run.past))
        for span in spans:
            if not span.past and span.start < closure.end and closure.start < span.end:
                yield f"{span.train} runs into {closure.describe()}"


def _order(plan: PlanView) -> Iterator[str]:
    queues = defaultdict(list)
    position = {train.id: index for index, train in enumerate(plan.case.trains)}
    for train, stay in plan.stays if plan.case.policy.keep_order else ():
        if train.from_ and not plan.routes.lines[train.from_].depot and not plan.known[train.id].arrived:
            expected = expected_times(train, plan.known[train.id])[0]
            queues[train.from_].append((expected, position[train.id], stay.arrival or 0, train.id))
    for line, queue in queues.items():
        yield from (f"{b[3]} overtakes {a[3]} on line {line}" for a, b in pairwise(sorted(queue)) if b[2] < a[2])


def _pins(plan: PlanView) -> Iterator[str]:
    """The past overrides a pin."""
    stays = {stay.train: stay for _, stay in plan.stays}
    for pin in (pin for pin in plan.case.pins if pin.train in stays):
        stay, known = stays[pin.train], plan.known[pin.train]
        kept = known.arrived or pin.track in (None, stay.track)
        for event in EVENTS:
            move = stay.move(event)
            as_pinned = pin.time(event) in (None, stay.time(event)) and pin.route(event) in (None, move and move.route)
            kept = kept and (as_pinned or event in known.happened)
        if not kept:
            yield f"the pin of {pin.train} is not kept"


def _stated_locks(plan: PlanView) -> Iterator[str]:
    for _, stay in plan.stays:
        for event in EVENTS:
            move, run = stay.move(event), plan.runs.get((stay.train, event))
            if move and run and (move.locked, move.starts, move.released) != (run.locked, run.starts, run.released):
                yield f"the plan misstates when {stay.train}'s {event} route is locked"


OWN_RULES: dict[str, Callable[[PlanView], Iterator[str]]] = {
    "past": _past,
    "times": _times,
    "track_use": _suitable_tracks,
    "closure": _closures,
    "pin": _pins,
    "stated_locks": _stated_locks,
}
SHARED_RULES: dict[str, Callable[[PlanView], Iterator[str]]] = {
    "clearance": _clearance,
    "circuit": _circuits,
    "headway": _headways,
    "shunt_margin": _shunt_margins,
    "order": _order,
}
