"""Between the methods' numbered patterns and a plan's named lines."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate, pairwise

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
    return Plan.model_construct(lines=[line for (line,) in lines.values()], flows=flows_of(problem, seated, lines))


def flows_of(problem: Problem, seated: Seated, lines: Lines) -> list[Flow]:
    return [
        Flow(
            from_=problem.pairs[pair].from_,
            to=problem.pairs[pair].to,
            passengers=round(people * share, 5),
            lines=ridden,
            change_at=None if change is None else problem.names[problem.change_stations[change]],
        )
        for pair, change, patterns, people in sorted(seated.taken, key=lambda journey: journey.pair)
        for ridden, share in _shares([lines[pattern] for pattern in patterns])
    ]


def _shares(legs: list[list[Line]]) -> Iterator[tuple[list[str], float]]:
    """Lines of one pattern share its passengers by their trains; those of two legs are matched in order."""
    running = [list(accumulate(line.trains for line in alike)) for alike in legs]
    ends = [[trains / sums[-1] for trains in sums] for sums in running]
    for start, end in pairwise(sorted({0.0}.union(*ends))):
        yield [alike[bisect_left(upto, end)].id for alike, upto in zip(legs, ends, strict=True)], end - start
