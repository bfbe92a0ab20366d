"""The rules that a plan must keep, one function each."""

from collections.abc import Iterator

from app.lineplan.evaluator.traffic import TOLERANCE, Traffic


def _fleet(traffic: Traffic) -> Iterator[str]:
    if (trains := sum(line.trains for line in traffic.lines.values())) > traffic.case.settings.fleet:
        yield f"{trains} trains run, and the fleet is {traffic.case.settings.fleet}"


def _turning(traffic: Traffic) -> Iterator[str]:
    turning = {station.id for station in traffic.case.stations if station.turns}
    for line in traffic.lines.values():
        for end in (line.route[0], line.route[-1]):
            if end not in turning:
                yield f"line {line.id} ends at {end}, which cannot turn trains"


def _station_service(traffic: Traffic) -> Iterator[str]:
    for station in traffic.case.stations:
        if (trains := traffic.stopping[station.id]) < station.least_trains:
            yield f"station {station.id} needs {station.least_trains} trains and has {trains}"


def _section_limits(traffic: Traffic) -> Iterator[str]:
    for section in traffic.case.sections:
        if (trains := traffic.running[section.ends]) < section.least_trains:
            yield f"section {section.label} needs {section.least_trains} trains and has {trains}"
        if section.most_trains is not None and trains > section.most_trains:
            yield f"section {section.label} takes {section.most_trains} trains and has {trains}"


def _boarding(traffic: Traffic) -> Iterator[str]:
    for flow in traffic.flows:
        for line, ends in traffic.rides(flow):
            for end in ends:
                if end not in line.stops:
                    yield f"passengers {flow.label} get on or off line {line.id} at {end}, where it does not stop"


def _demand(traffic: Traffic) -> Iterator[str]:
    for ends, carried in traffic.carried.items():
        wanted = traffic.pairs[ends].passengers if ends in traffic.pairs else 0
        if carried > wanted + TOLERANCE:
            yield f"{'–'.join(sorted(ends))}: {carried:g} passengers are carried, and {wanted:g} want to travel"


def _seats(traffic: Traffic) -> Iterator[str]:
    for line in traffic.lines.values():
        for section, people in traffic.loads(line):
            if people > traffic.seats(line) + TOLERANCE:
                yield f"line {line.id} has {people:g} passengers for {traffic.seats(line)} seats on {section.label}"


def _load_factor(traffic: Traffic) -> Iterator[str]:
    least, most = traffic.case.settings.min_load_factor, traffic.case.settings.max_load_factor
    for line in traffic.lines.values():
        people, seats = traffic.mean_on_board(line), traffic.seats(line)
        if not least * seats - TOLERANCE <= people <= most * seats + TOLERANCE:
            yield f"line {line.id} has a load factor of {people / seats:.1%}, outside {least:.1%} to {most:.1%}"


RULES = (_fleet, _turning, _station_service, _section_limits, _boarding, _demand, _seats, _load_factor)


def broken_rules(traffic: Traffic) -> list[str]:
    return [broken for rule in RULES for broken in rule(traffic)]
