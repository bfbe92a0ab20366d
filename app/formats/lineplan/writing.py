"""Cases and results as JSON or as workbooks. Either kind of workbook can be read again."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from app.formats.documents import write_document
from app.formats.files import names_a_workbook, write_bytes
from app.formats.lineplan.comparison import comparison
from app.formats.lineplan.lines import joined
from app.formats.lineplan.settings import listed
from app.formats.workbook.literals import as_cell, quote
from app.formats.workbook.saving import Rows, workbook_bytes
from app.lineplan.case import Flow, Line, LinePlanCase
from app.lineplan.result import Assessment, LinePlanResult


def write_lineplan(path: Path, case: LinePlanCase) -> None:
    if names_a_workbook(path):
        write_bytes(path, workbook_bytes(dict(_case_sheets(case))))
    else:
        write_document(path, case)


def write_result(path: Path, result: LinePlanResult) -> None:
    if names_a_workbook(path):
        write_bytes(path, result_workbook(result))
    else:
        write_document(path, result)


def result_workbook(result: LinePlanResult) -> bytes:
    return workbook_bytes(dict(_result_sheets(result)))


def _table(header: str, rows: Iterable[Sequence[object]]) -> Rows:
    return [[*header.split()], *map(list, rows)]


def _line(line: Line) -> list[object]:
    return [quote(line.id), line.trains, joined(line.stops), joined(line.route)]


def _flows(flows: Iterable[Flow]) -> Rows:
    def row(flow: Flow) -> list[object]:
        change = [quote(flow.change_at), quote(flow.lines[1])] if flow.change_at else [None, None]
        return [quote(flow.from_), quote(flow.to), flow.passengers, quote(flow.lines[0]), *change]

    return _table("from to passengers line change_at second_line", map(row, flows))


def _case_sheets(case: LinePlanCase) -> Iterator[tuple[str, Rows]]:
    stations = ([quote(s.id), s.tracks, as_cell(s.turns), s.least_trains, s.x, s.y] for s in case.stations)
    yield "Stations", _table("station tracks turns least_trains x y", stations)
    sections = (
        [quote(s.from_), quote(s.to), s.length_km, s.run_s, s.least_trains, s.most_trains] for s in case.sections
    )
    yield "Sections", _table("from to length_km run_s least_trains most_trains", sections)
    yield "Demand", _table("from to passengers", ([quote(d.from_), quote(d.to), d.passengers] for d in case.demand))
    yield "Lines", _table("line trains stops route", map(_line, case.current.lines if case.current else ()))
    if case.current and case.current.flows:
        yield "Flows", _flows(case.current.flows)
    if case.routes:
        yield "Routes", _table("route", ([joined(route)] for route in case.routes))
    values = ([name, as_cell(value)] for name, value in listed(case))
    yield "Settings", _table("setting value", values)


def _lines(plan: Assessment) -> Rows:
    rows = ([*_line(x), x.length_km, round(x.journey_s / 60, 1), x.load_factor, x.fullest] for x in plan.lines)
    return _table("line trains stops route length_km journey_min load_factor fullest", rows)


def _result_sheets(result: LinePlanResult) -> Iterator[tuple[str, Rows]]:
    plan, current = result.plan, result.current
    plans = {"current": current, "proposed": plan} if current else {"plan": plan}
    figures = ([figure.label, *figure.values] for figure in comparison(list(plans.values())))
    yield "Summary", _table(f"figure {' '.join(plans)}", figures)
    yield "Lines", _lines(plan)
    names = [place.station for place in result.places]
    marks = (
        [x.id, x.trains, *("●" if n in x.stops else "|" if n in x.route else None for n in names)] for x in plan.lines
    )
    yield "Stopping chart", [["line", "trains", *names], *marks]
    # Not called Flows, so that a plan edited here has its passengers seated anew when it is read again.
    yield "Who rides", _flows(plan.flows)
    yield (
        "Unserved",
        _table("from to passengers cause", ([u.from_, u.to, u.passengers, u.cause] for u in plan.unserved)),
    )
    loads = [{found.station: (found.trains, round(found.load, 3)) for found in p.stations} for p in plans.values()]
    between = {place.station: place.betweenness for place in result.places}
    rows = ([s.station, between[s.station], *(v for load in loads for v in load[s.station])] for s in plan.stations)
    yield "Station loads", _table("station betweenness " + " ".join(f"{n}_trains {n}_load" for n in plans), rows)
    sections = ([s.from_, s.to, s.trains, s.passengers] for s in plan.sections)
    yield "Section loads", _table("from to trains passengers", sections)
    curves = {
        f"{name}_{order}_{figure}": values
        for name, assessed in plans.items()
        for order, both in (("random", assessed.failures_at_random), ("by_load", assessed.failures_by_load))
        for figure, values in both
    }
    yield "Failures", _table(f"failed {' '.join(curves)}", zip(range(len(names) + 1), *curves.values(), strict=True))
    if current:
        yield "Current lines", _lines(current)
    if broken := [[name, rule] for name, assessed in plans.items() for rule in assessed.broken_rules]:
        yield "Broken rules", _table("plan rule", broken)
