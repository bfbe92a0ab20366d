"""What can be wrong with a case, as far as that shows without solving it."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from app.lineplan.case import MAX_PAIRS, LinePlanCase, Plan
from app.railway.errors import BadInputError, repeated


def require_sound(case: LinePlanCase) -> None:
    for check in (_network, _demand, _paths):
        if problems := list(check(case)):
            raise BadInputError(problems)


def require_plannable(case: LinePlanCase) -> None:
    """A plan can be evaluated without these, but not made."""
    if problems := list(_obstacles(case)):
        raise BadInputError(problems)


def _network(case: LinePlanCase) -> Iterator[str]:
    names = [station.id for station in case.stations]
    yield from (f"station {name} is listed twice" for name in repeated(names))
    seen = set()
    for section in case.sections:
        yield from (f"section {section.label}: there is no station {end}" for end in sorted(section.ends - {*names}))
        if section.from_ == section.to:
            yield f"section {section.label} joins a station to itself"
        if section.ends in seen:
            yield f"section {section.label} is listed twice"
        seen.add(section.ends)
        if section.most_trains is not None and section.least_trains > section.most_trains:
            yield f"section {section.label}: least_trains is above most_trains"
    if case.settings.min_load_factor > case.settings.max_load_factor:
        yield "settings: min_load_factor is above max_load_factor"


def _demand(case: LinePlanCase) -> Iterator[str]:
    part = {station.id: {station.id} for station in case.stations}
    for section in case.sections:
        joined = part[section.from_] | part[section.to]
        part |= dict.fromkeys(joined, joined)
    named = dict.fromkeys(end for demand in case.demand for end in (demand.from_, demand.to))
    if unknown := [name for name in named if name not in part]:
        yield from (f"demand: there is no station {name}" for name in unknown)
        return
    yield from (f"demand {label} is listed twice" for label in repeated([demand.label for demand in case.demand]))
    for demand in (pairs := case.pairs()).values():
        if demand.from_ == demand.to:
            yield f"demand {demand.label}: both ends are one station"
        elif demand.to not in part[demand.from_]:
            yield f"demand {demand.label}: no sections connect these stations"
    if len(pairs) > MAX_PAIRS:
        yield f"demand: {len(pairs):,} pairs of stations are more than the limit of {MAX_PAIRS:,}"


def _paths(case: LinePlanCase) -> Iterator[str]:
    joined = {section.ends for section in case.sections}
    turning = {station.id for station in case.stations if station.turns}
    for number, route in enumerate(case.routes or (), 1):
        label = f"route {number} ({route[0]}–{route[-1]})"
        yield from (f"{label}: {cause}" for cause in _route_faults(route, joined))
        yield from (f"{label}: {end} cannot turn trains" for end in (route[0], route[-1]) if end not in turning)
    if case.current:
        yield from (f"current plan: {cause}" for cause in plan_faults(case, case.current))


def _route_faults(route: Sequence[str], joined: set[frozenset[str]]) -> Iterator[str]:
    yield from (f"it comes to {name} twice" for name in repeated(route))
    for here, there in pairwise(route):
        if frozenset((here, there)) not in joined:
            yield f"no section joins {here} and {there}"


def plan_faults(case: LinePlanCase, plan: Plan) -> Iterator[str]:
    """What leaves a plan without a meaning on this network, so that it cannot even be scored."""
    joined = {section.ends for section in case.sections}
    yield from (f"line {name} is listed twice" for name in repeated([line.id for line in plan.lines]))
    for line in plan.lines:
        yield from (f"line {line.id}: {cause}" for cause in _route_faults(line.route, joined))
        kept = {*line.stops, line.route[0], line.route[-1]}
        if line.stops != [name for name in line.route if name in kept]:
            yield f"line {line.id}: its stops must be on its route, in that order, with both ends"
    routes = {line.id: line.route for line in plan.lines}
    for flow in plan.flows or ():
        calls = [flow.from_, *filter(None, [flow.change_at]), flow.to]
        if len(calls) != len(flow.lines) + 1 or repeated(calls):
            yield f"flow {flow.label}: give one line, or two and another station to change at"
            continue
        for name, ends in zip(flow.lines, pairwise(calls), strict=True):
            if name not in routes:
                yield f"flow {flow.label}: there is no line {name}"
            else:
                yield from (f"flow {flow.label}: line {name} does not reach {e}" for e in ends if e not in routes[name])


def _obstacles(case: LinePlanCase) -> Iterator[str]:
    fleet, weights = case.settings.fleet, case.weights
    if not case.pairs():
        yield "demand: nobody travels, so there is nothing to plan for; add a table of demand"
    if sum(station.turns for station in case.stations) < 2:
        yield "stations: at least two must be able to turn trains; set turns on them"
    if not (weights.profit or weights.time or weights.balance or weights.unserved):
        yield "weights: all are zero"
    for station in case.stations:
        if station.least_trains > fleet:
            yield f"the fleet of {fleet} is too small: station {station.id} needs {station.least_trains} trains"
    for section in case.sections:
        if section.least_trains > fleet:
            yield f"the fleet of {fleet} is too small: section {section.label} needs {section.least_trains} trains"
