"""LinTim's Stop.giv, Edge.giv and OD.giv, and where present Load.giv, Pool.giv, Config.cnf and a line concept."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from app.formats.lineplan.draft import Draft, record
from app.formats.report import Notes
from app.formats.sources import Source
from app.formats.text import clean, decode
from app.formats.workbook.values import read_number
from app.lineplan.case import MAX_STATIONS, Demand, Line, Plan, Section, Settings, Station
from app.railway.errors import BadInputError

ENDINGS = (".giv", ".lin", ".cnf")
_USED = ("stop.giv", "edge.giv", "od.giv", "load.giv", "pool.giv", "config.cnf", "line-concept.lin")
_SLOWEST_KMH = 15
_LEAST_FACTOR, _MOST_FACTOR = 0.000_1, 10_000
_MOST_UNITS = 1_000_000_000


@dataclass(frozen=True)
class _Row:
    place: str
    cells: list[str]

    def number(self, column: int) -> float:
        try:
            return read_number(self.cells[column])
        except ValueError as error:
            raise BadInputError(f"{self.place}, field {column + 1}: {error}") from None

    def between(self, column: int, least: float, most: float) -> float:
        if not least <= (number := self.number(column)) <= most:
            bounds = f"{least:,} to {most:,}"
            raise BadInputError(f"{self.place}, field {column + 1}: {self.cells[column][:40]} is outside {bounds}")
        return number

    def find(self, column: int, known: Mapping[float, object], what: str) -> float:
        if (key := self.number(column)) not in known:
            raise BadInputError(f"{self.place}: there is no {what} {self.cells[column]}")
        return key


class _Files:
    def __init__(self, sources: list[Source], notes: Notes, encoding: str | None) -> None:
        self._notes, self._encoding = notes, encoding
        self._sources: dict[str, Source] = {}
        for source in sources:
            if (name := source.path.name.lower()) not in _USED:
                notes.dropped("file", "not used", source.name)
            elif (first := self._sources.setdefault(name, source)) is not source:
                raise BadInputError(f"{source.name}: a second {source.path.name}, after {first.name}")

    def rows(self, name: str, fields: int, required: bool = False) -> Iterator[_Row]:
        if (source := self._sources.get(name.lower())) is None:
            if required:
                raise BadInputError(f"LinTim's {name} is missing; give the whole folder")
            return
        for number, line in enumerate(decode(source.read(), source.name, self._encoding, self._notes).splitlines(), 1):
            if (content := line.partition("#")[0]).strip("; \t"):
                row = _Row(f"{source.name}, line {number}", [clean(cell).strip('"') for cell in content.split(";")])
                if len(row.cells) < fields:
                    raise BadInputError(f"{row.place}: expected {fields} fields with semicolons between them")
                yield row

    def by_id(self, name: str, fields: int) -> dict[float, _Row]:
        found: dict[float, _Row] = {}
        for row in self.rows(name, fields, required=True):
            if found.setdefault(row.number(0), row) is not row:
                raise BadInputError(f"{row.place}: the id {row.cells[0]} is used twice")
        return found


def read_lintim(draft: Draft, sources: list[Source], encoding: str | None) -> None:
    files = _Files(sources, draft.notes, encoding)
    stops, edges = files.by_id("Stop.giv", 2), files.by_id("Edge.giv", 5)
    if len(stops) > MAX_STATIONS:
        raise BadInputError(f"Stop.giv: {len(stops):,} stops are more than the limit of {MAX_STATIONS}")
    uses = Counter(row.cells[1] for row in stops.values())
    names = {key: row.cells[1] + f" {row.cells[0]}" * (uses[row.cells[1]] > 1) for key, row in stops.items()}
    ends = {key: [names[row.find(column, names, "stop")] for column in (1, 2)] for key, row in edges.items()}
    config = {row.cells[0]: row for row in files.rows("Config.cnf", 2)}
    unit_km = _factor(config, "gen_conversion_length") or 1
    unit_s = _settings(draft, config, list(edges.values()), unit_km)
    limits = {row.find(0, edges, "edge"): (row.number(2), row.number(3)) for row in files.rows("Load.giv", 4)}
    sections: dict[frozenset[str], Section] = {}
    for key, row in edges.items():
        (here, there), (least, most) = ends[key], limits.get(key, (None, None))
        figures = {"length_km": row.number(3) * unit_km, "run_s": max(1, round(row.number(4) * unit_s))}
        section = record(Section, row.place, from_=here, to=there, least_trains=least, most_trains=most, **figures)
        if sections.setdefault(section.ends, section) is not section:
            draft.notes.dropped("edge", f"a second edge {section.label}; the first counts both ways", row.place)
    draft.sections = list(sections.values())
    draft.routes = list(_pool(files, ends, draft.notes)) or None
    turning = {end for route in draft.routes or () for end in (route[0], route[-1])} or set(names.values())
    draft.stations = [
        record(Station, row.place, id=draft.spelling.declare(names[key]), turns=names[key] in turning, **_spot(row))
        for key, row in stops.items()
    ]
    where = "the ends of the pool's lines" if draft.routes else "every stop"
    draft.notes.assumed("stations", f"each stop has 2 tracks, and trains can turn at {where}")
    demand = [
        record(Demand, row.place, from_=here, to=there, passengers=row.number(2))
        for row in files.rows("OD.giv", 3)
        for here, there in [(names[row.find(0, names, "stop")], names[row.find(1, names, "stop")])]
    ]
    draft.set_demand(demand, "OD.giv")
    concept = [
        record(Line, row.place, id=row.cells[0], route=route, stops=route, trains=row.number(3))
        for route, row in _lines(files, "Line-Concept.lin", 4, ends).values()
        if row.number(3)
    ]
    draft.current = record(Plan, "Line-Concept.lin", lines=concept) if concept else None


def _spot(row: _Row) -> dict[str, float]:
    return {"x": row.number(3), "y": row.number(4)} if len(row.cells) > 4 and row.cells[4] else {}


def _factor(config: Mapping[str, _Row], name: str) -> float | None:
    return config[name].between(1, _LEAST_FACTOR, _MOST_FACTOR) if name in config else None


def _settings(draft: Draft, config: Mapping[str, _Row], edges: list[_Row], unit_km: float) -> float:
    """Gives the seconds in one of the files' units of time."""
    km = unit_km * sum(row.number(3) for row in edges)
    units = sum(row.between(4, 0, _MOST_UNITS) for row in edges)

    def given(name: str) -> float | None:
        return config[name].between(1, 0, _MOST_UNITS) if name in config else None

    if per_minute := _factor(config, "time_units_per_minute"):
        unit_s = 60 / per_minute
    else:
        unit_s = next((seconds for seconds in (60, 6) if 3600 * km >= _SLOWEST_KMH * units * seconds), 1)
        speed = f"{3600 * km / (units * unit_s or 1):.0f} km/h"
        advice = "time_units_per_minute in Config.cnf overrides that"
        draft.notes.assumed("time", f"a unit of time is {unit_s:g} s, which gives {speed}; {advice}", "Edge.giv")
    dwell, change = given("ean_default_minimal_waiting_time"), given("ean_change_penalty")
    draft.settings = settings = record(
        Settings,
        "Config.cnf",
        seats=given("gen_passengers_per_vehicle"),
        stop_s=30 if dwell is None else round(dwell * unit_s),
        change_s=300 if change is None else round(change * unit_s),
    )
    times = f"{settings.stop_s} s for a stop and {settings.change_s} s for a change"
    draft.notes.assumed("settings", f"{settings.seats} seats, {times}, and the default prices")
    return unit_s


def _pool(files: _Files, ends: Mapping[float, list[str]], notes: Notes) -> Iterator[list[str]]:
    """The pool only offers routes, so one that cannot be planned costs no more than itself."""
    for route, row in _lines(files, "Pool.giv", 3, ends).values():
        if len({*route}) < len(route):
            notes.dropped("route", f"line {row.cells[0]} comes to a stop twice, as a ring does", row.place)
        else:
            yield route


def _lines(
    files: _Files, name: str, fields: int, ends: Mapping[float, list[str]]
) -> dict[float, tuple[list[str], _Row]]:
    """Each line's stations, and its first row."""
    listed: dict[float, list[_Row]] = defaultdict(list)
    for row in files.rows(name, fields):
        listed[row.number(0)].append(row)
    found = {}
    for line, rows in listed.items():
        rows.sort(key=lambda row: row.number(1))
        first, *rest = (ends[row.find(2, ends, "edge")] for row in rows)
        route = first[::-1] if rest and first[1] not in rest[0] else list(first)
        for row, (here, there) in zip(rows[1:], rest, strict=True):
            if route[-1] not in (here, there):
                raise BadInputError(f"{row.place}: edge {row.cells[2]} does not go on from {route[-1]}")
            route.append(there if route[-1] == here else here)
        found[line] = route, rows[0]
    return found
