"""The JSON of pyETRC and qETRC: lines with their rulers of running times, trains, and unit circuits."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from statistics import median_low
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError, model_validator

from app.formats.diagrams.lines import DOWN, UP, Journey, Line, LineStation, lay_on_lines, link_journeys
from app.formats.draft import Draft, DraftCall, DraftTrain, Pair, require_within_limits, unordered
from app.formats.plain_text import counted
from app.formats.report import Notes
from app.formats.text import clean, is_blank
from app.formats.times import read_time
from app.railway.errors import BadInputError
from app.railway.limits import MAX_DURATION_S

Text = Annotated[str, AfterValidator(clean)]
Seconds = Annotated[float, Field(le=MAX_DURATION_S)]


class _Part(BaseModel):
    model_config = ConfigDict(coerce_numbers_to_str=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _null_is_the_default(cls, raw: Any) -> Any:
        return {key: value for key, value in raw.items() if value is not None} if isinstance(raw, dict) else raw


class _Station(_Part):
    zhanming: Text
    licheng: float = 0
    direction: int = DOWN | UP
    single_before: bool = Field(default=False, alias="prevSingle")
    tracks: list[Text] = []


class _RulerNode(_Part):
    fazhan: Text
    daozhan: Text
    interval: Seconds = 0
    start: Seconds = 0
    stop: Seconds = 0


class _Ruler(_Part):
    different: bool = True
    nodes: list[_RulerNode] = []


class _Windows(_Part):
    nodes: list[Any] = []


class _Line(_Part):
    name: Text = ""
    stations: list[_Station] = []
    rulers: list[_Ruler] = []
    forbid: _Windows = _Windows()
    forbid2: _Windows = _Windows()


class _Row(_Part):
    zhanming: Text
    ddsj: Text = ""
    cfsj: Text = ""
    track: Text = ""
    business: bool = False


class _Train(_Part):
    checi: list[Text | None]
    sfz: Text = ""
    zdz: Text = ""
    shown: bool = True
    timetable: list[_Row] = []


class _Turn(_Part):
    checi: Text = ""
    link: bool = True
    virtual: bool = False


class _Circuit(_Part):
    model: Text = ""
    order: list[_Turn] = []


class _Diagram(_Part):
    line: _Line | None = None
    lines: list[_Line] = []
    trains: list[_Train] = []
    circuits: list[_Circuit] = []


def is_qetrc(raw: Any) -> bool:
    return isinstance(raw, dict) and ("line" in raw or "lines" in raw)


def read_qetrc(raw: Any, notes: Notes) -> Draft:
    diagram = _validated(raw)
    given = {"line": diagram.line} if diagram.line else {}
    given |= {f"lines[{index}]": line for index, line in enumerate(diagram.lines)}
    lines = [Line(line.name, place, list(_stations(line, place, notes))) for place, line in given.items()]
    journeys = [_journey(train, f"trains[{index}]", notes) for index, train in enumerate(diagram.trains)]
    journeys = list(_without_hidden_copies(journeys, [train.shown for train in diagram.trains], notes))
    draft, parts = lay_on_lines(lines, journeys, notes)
    places = {section.place for section in draft.sections.values()}
    used = {place: line for place, line in given.items() if place in places}
    _read_rulers(list(used.values()), draft, notes)
    for place, line in used.items():
        if windows := len(line.forbid.nodes) + len(line.forbid2.nodes):
            text = f"{counted(windows, 'maintenance window')}; enter one as a blockage if it must be kept clear"
            notes.dropped("maintenance", text, place)
    for index, circuit in enumerate(diagram.circuits):
        _read_circuit(circuit, f"circuits[{index}]", parts, notes)
    draft.rest["name"] = ", ".join(line.name for line in used.values() if line.name)[:200] or None
    return draft


def _validated(raw: dict[str, Any]) -> _Diagram:
    require_within_limits(len(trains) if isinstance(trains := raw.get("trains"), list) else 0, 0)
    try:
        return _Diagram.model_validate(raw)
    except ValidationError as error:
        problems = []
        for found in error.errors(include_url=False)[:1000]:
            place = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in found["loc"])
            cause = "expected an object" if found["type"] == "model_type" else found["msg"].lower()
            problems.append(f"{place.lstrip('.')}: {cause}")
        raise BadInputError(problems) from None


def _stations(line: _Line, place: str, notes: Notes) -> Iterator[LineStation]:
    for index, station in enumerate(line.stations):
        if station.zhanming:
            directions, tracks = station.direction & (DOWN | UP), [name for name in station.tracks if name]
            yield LineStation(station.zhanming, station.licheng, directions, station.single_before, tracks)
        else:
            notes.dropped("station", "a station with no name", f"{place}.stations[{index}]")


def _journey(given: _Train, place: str, notes: Notes) -> Journey:
    name = next(filter(None, given.checi), None)
    if name is None:
        notes.repaired("train_id", f"a train has no number, and is called {place}", place)
    train = DraftTrain(name or place, place)
    for index, row in enumerate(given.timetable):
        row_place, times = f"{place}.timetable[{index}]", []
        for written in (row.ddsj, row.cfsj):
            if (time := read_time(written)) is not None:
                times.append(time)
            elif not is_blank(written):
                raise BadInputError(f"{row_place}: train {train.id}: {written[:40]!r} is not a time")
        if times:
            train.calls.append(DraftCall(row.zhanming, times[0], times[-1], row_place, row.track or None, row.business))
        else:
            notes.dropped("call", f"train {train.id} has no time at {row.zhanming}", row_place)
    return Journey(train, given.sfz, given.zdz)


def _without_hidden_copies(journeys: list[Journey], shown: list[bool], notes: Notes) -> Iterator[Journey]:
    """Hiding is only a view, but a hidden train on the very path of a shown one is that path's use on other days."""

    def paths(train: DraftTrain) -> list[tuple[str, int, str, int]]:
        return [(start.station, start.departure, end.station, end.arrival) for start, end in pairwise(train.calls)]

    both = list(zip(journeys, shown, strict=True))
    owners = {path: journey.train.id for journey, visible in both if visible for path in paths(journey.train)}
    for journey, visible in both:
        train = journey.train
        owner = None if visible else next((owners[path] for path in paths(train) if path in owners), None)
        if owner:
            notes.dropped("train", f"train {train.id} is hidden, and runs at the same times as {owner}", train.place)
        else:
            yield journey


def _read_rulers(lines: list[_Line], draft: Draft, notes: Notes) -> None:
    nodes: dict[Pair, list[_RulerNode]] = defaultdict(list)
    for ruler in (ruler for line in lines for ruler in line.rulers):
        for node in ruler.nodes:
            if node.interval >= 1 and unordered(node.fazhan, node.daozhan) in draft.sections:
                nodes[node.fazhan, node.daozhan].append(node)
                if not ruler.different:
                    nodes[node.daozhan, node.fazhan].append(node)
    fastest = {way: min(found, key=lambda node: node.interval) for way, found in nodes.items()}
    if not fastest:
        return
    for way, node in fastest.items():
        draft.sections[unordered(*way)].min_run_s[way[0]] = round(node.interval)
    draft.running_times_are_fastest = True
    start_s = draft.rules["start_extra_s"] = max(0, round(median_low(node.start for node in fastest.values())))
    stop_s = draft.rules["stop_extra_s"] = max(0, round(median_low(node.stop for node in fastest.values())))
    text = (
        f"minimum running times are the fastest ruler's; its usual extras, {start_s} s to start and {stop_s} s to stop"
    )
    notes.assumed("running_time", f"{text}, hold everywhere")


def _read_circuit(circuit: _Circuit, place: str, parts: dict[str, list[DraftTrain]], notes: Notes) -> None:
    for turn in circuit.order:
        for train in [] if turn.virtual else parts.get(turn.checi, []):
            train.unit_type = train.unit_type or circuit.model or None
    for index, (before, after) in enumerate(pairwise(circuit.order), 1):
        turn_place = f"{place}.order[{index}]"
        if before.virtual or after.virtual or not after.link:
            cause = "the circuit marks it as not linked" if not after.link else "one of them is virtual"
            notes.dropped("unit_link", f"the link {before.checi} → {after.checi}: {cause}", turn_place)
        else:
            link_journeys(parts, before.checi, after.checi, turn_place, notes)
