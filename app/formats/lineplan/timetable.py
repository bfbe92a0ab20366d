"""The network and the line plan that a timetable implies."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from statistics import median

from app.formats.lineplan.draft import Draft, record
from app.formats.plain_text import counted
from app.formats.report import Notes
from app.lineplan.case import MAX_STATIONS, Line, LinePlanCase, Plan, Section, Settings, Station
from app.railway.case import Case
from app.railway.errors import BadInputError
from app.railway.timetable import Call

Names = tuple[str, ...]


def from_timetable(case: Case, notes: Notes) -> LinePlanCase:
    """It has no demand."""
    draft = Draft(notes)
    read_timetable(draft, case)
    return draft.case()


def read_timetable(draft: Draft, case: Case) -> None:
    """A draft that has a network already takes only the plan."""
    lines = _lines(case, draft.notes)
    if not draft.sections:
        _network(draft, case, {end for line in lines for end in (line.route[0], line.route[-1])})
    known = {name: draft.known(name, "the timetable") for name in {name for line in lines for name in line.route}}
    respelt = [
        line.model_copy(update={"route": [*map(known.get, line.route)], "stops": [*map(known.get, line.stops)]})
        for line in lines
    ]
    draft.current = record(Plan, "the timetable", lines=respelt)


def _network(draft: Draft, case: Case, turning: set[str]) -> None:
    network, rules = case.network, case.network.rules
    if len(network.stations) > MAX_STATIONS:
        raise BadInputError(f"the timetable has {len(network.stations):,} stations; line plans take {MAX_STATIONS}")
    draft.name = case.name
    draft.stations = [
        Station(id=draft.spelling.declare(station.id), tracks=len(station.tracks), turns=station.id in turning)
        for station in network.stations
    ]
    draft.sections = [
        Section(
            from_=section.from_,
            to=section.to,
            length_km=max(0.001, section.length_km),
            run_s=max(1, (section.min_run_s.down + section.min_run_s.up) // 2),
        )
        for section in network.sections
    ]
    stands = [call for train in case.timetable.trains for call in train.calls[1:-1] if call.stands]
    dwell_s = median([call.last_time - call.first_time for call in stands] or [rules.min_dwell_s])
    stop_s = round(dwell_s) + rules.stop_extra_s + rules.start_extra_s
    draft.settings = record(Settings, "the timetable", stop_s=stop_s)
    draft.notes.assumed("stations", f"trains can turn where they do now, and a stop costs {stop_s} s")


def _lines(case: Case, notes: Notes) -> list[Line]:
    """Each route counts in the direction that has more trains, and a line takes its first train's name."""
    by_route: dict[Names, Counter[Names]] = defaultdict(Counter)
    first_train: dict[tuple[Names, Names], str] = {}
    cut = 0
    for train in case.timetable.trains:
        runs = list(_simple_runs(train.calls))
        cut += len(runs) > 1
        for part, run in enumerate(runs, 1):
            route = tuple(call.station for call in run)
            stops = (route[0], *(call.station for call in run[1:-1] if call.stands), route[-1])
            by_route[route][stops] += 1
            first_train.setdefault((route, stops), train.id[:190] + f" ({part})" * (len(runs) > 1))
    if cut:
        notes.repaired("route", f"{counted(cut, 'train')} that come to a station twice are cut into parts")
    if any(call.border for train in case.timetable.trains for call in (train.calls[0], train.calls[-1])):
        notes.assumed("border", "a train that enters or leaves the area starts or ends there")
    kept: dict[Names, Counter[Names]] = {}
    for route, patterns in sorted(by_route.items(), key=lambda found: -found[1].total()):
        if route[::-1] not in kept:
            kept[route] = patterns
    notes.assumed("direction", "trains run in pairs, so each route counts in its busier direction")
    return [
        record(Line, "the timetable", id=first_train[route, stops], route=route, stops=stops, trains=trains)
        for route, patterns in kept.items()
        for stops, trains in patterns.most_common()
    ]


def _simple_runs(calls: list[Call]) -> Iterator[list[Call]]:
    run: list[Call] = []
    for call in calls:
        if any(earlier.station == call.station for earlier in run):
            yield run
            run = run[-1:]
        run.append(call)
    yield run
