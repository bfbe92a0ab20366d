"""Between the methods' numbered patterns and a plan's named lines."""

from collections import defaultdict
from itertools import product
from math import prod

from app.lineplan.case import Flow, Line, Plan
from app.lineplan.problem import Pattern, Problem, Service, pattern_of
from app.lineplan.seating import Seated

Lines = dict[Pattern, list[Line]]


def lines_of(problem: Problem, plan: Plan) -> Lines:
    lines, number = defaultdict(list), problem.number.__getitem__
    for line in plan.lines:
        lines[pattern_of(tuple(map(number, line.route)), set(map(number, line.stops)))].append(line)
    return lines


def service_of(lines: Lines) -> Service:
    return {pattern: sum(line.trains for line in alike) for pattern, alike in lines.items()}


def plan_of(problem: Problem, seated: Seated) -> Plan:
    """Its lines are numbered route by route, the fastest first."""
    name, lines = problem.names.__getitem__, {}
    for number, pattern in enumerate(sorted(seated.service, key=lambda p: (p.route, len(p.stops), p.stops)), 1):
        route, stops = [*map(name, pattern.route)], [*map(name, pattern.stops)]
        lines[pattern] = [Line(id=f"L{number}", route=route, stops=stops, trains=seated.service[pattern])]
    return Plan(lines=[line for (line,) in lines.values()], flows=flows_of(problem, seated, lines))


def flows_of(problem: Problem, seated: Seated, lines: Lines) -> list[Flow]:
    """Lines of one pattern share its passengers by their trains."""
    flows = []
    for pair, change, patterns, people in sorted(seated.taken, key=lambda journey: journey.pair):
        for ridden in product(*(lines[pattern] for pattern in patterns)):
            share = prod(line.trains for line in ridden) / prod(seated.service[pattern] for pattern in patterns)
            flow = Flow(
                from_=problem.pairs[pair].from_,
                to=problem.pairs[pair].to,
                passengers=round(people * share, 5),
                lines=[line.id for line in ridden],
                change_at=None if change is None else problem.names[problem.change_stations[change]],
            )
            flows.append(flow)
    return flows
