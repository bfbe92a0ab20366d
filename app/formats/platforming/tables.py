"""A station and its timetable from a workbook, or from CSV files named after its sheets."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from pydantic import ValidationError

from app.formats.documents import cause_of, parse_document
from app.formats.json_text import Json
from app.formats.plain_text import counted
from app.formats.platforming.columns import FORMS, KINDS, SETTINGS, SETTINGS_FORM, Column, Form
from app.formats.report import Notes
from app.formats.sources import Source
from app.formats.times import past_midnight
from app.formats.workbook.headings import YES_NO, meaning, vocabulary
from app.formats.workbook.literals import unquote, unquote_list
from app.formats.workbook.named_tables import by_title, data_rows, open_table, sheets_of
from app.formats.workbook.sheets import Sheet
from app.formats.workbook.table import Names, Row, read_name, read_word
from app.formats.workbook.values import Times, read_duration, read_whole
from app.platforming.case import StationCase
from app.platforming.station import MAX_ROUTES
from app.railway.clock import FROM_FILE, format_clock, parse_clock
from app.railway.errors import BadInputError

_TITLES = vocabulary(settings=SETTINGS_FORM.words, **{name: form.words for name, form in FORMS.items()})
_SETTING_WORDS = Form("", "", None, {name: column for name, (_, column) in SETTINGS.items()}, ()).layout.headings
_KIND_WITH_NOTE = re.compile(r"(.+?) ?[-–(] ?(水|检)\)?")
"""As in 立折-水, a turning train that takes water."""


def read_tables(sources: list[Source], notes: Notes, encoding: str | None = None) -> StationCase:
    sheets = by_title(sheets_of(sources, notes, encoding), _TITLES, notes)
    if missing := [FORMS[name].title for name in ("tracks", "throats", "lines") if name not in sheets]:
        advice = "`railmend example station -o station.xlsx` writes a workbook to fill in"
        raise BadInputError(f"there is no sheet or CSV file called {' or '.join(missing)}; {advice}")
    if "trains" not in sheets:
        notes.assumed("trains", "there is no sheet or CSV file called Trains, so this is a layout without trains")
    return parse_document(StationCase, _Reader(sheets, notes).case())


class _Reader:
    def __init__(self, sheets: dict[str, Sheet], notes: Notes) -> None:
        self.sheets, self.notes = sheets, notes
        self.names: dict[str, Names] = defaultdict(Names, track=Names("道"))

    def case(self) -> Json:
        station: Json = {"id": "Station", **{name: self._records(name) for name in ("tracks", "throats", "lines")}}
        throats = {throat["id"]: throat for throat in station["throats"]}
        for row, lead in self._rows("leads"):
            if lead.get("throat") not in throats:
                raise row.error("throat", f"there is no throat {row.cell('throat')[:60]!r} in the sheet of throats")
            if len(lead.get("lead", ())) < 2:
                raise row.error("lead", "a lead needs two names or more, such as E1 > E5 > 7")
            throats[lead["throat"]].setdefault("leads", []).append(lead["lead"])
        station |= {name: self._records(name) for name in ("separations", "routes")}
        case: Json = {"station": station, "trains": [], "delays": []}
        self._trains(case)
        for name in ("delays", "closures", "actuals", "pins"):
            case[name] = case.get(name, []) + self._records(name)
        self._settings(case)
        return case

    def _rows(self, name: str) -> Iterator[tuple[Row, Json]]:
        if name not in self.sheets:
            return
        form, sheet = FORMS[name], self.sheets[name]
        if len(sheet.rows) > MAX_ROUTES + 100:
            raise BadInputError(f"{sheet.label}: has more than the limit of {MAX_ROUTES:,} rows")
        table = open_table(sheet, form.layout, self.notes)
        times = Times(sheet, [index for title, index in table.columns.items() if form.columns[title].holds == "time"])
        for row in data_rows(table, form.layout):
            values = {}
            for title, index in table.columns.items():
                column, own = form.columns[title], title == form.id_column
                if (value := self._cell(row, title, column, table.header[index], times)) is not None:
                    values["id" if own else title] = self._spelt(value, column.refers_to, declares=own)
            yield row, values

    def _cell(self, row: Row, title: str, column: Column, heading: str, times: Times) -> Any:
        return row.read(title, lambda cell: _value(cell, column, heading, times))

    def _spelt(self, value: Any, kind: str | None, declares: bool) -> Any:
        if kind is None:
            return value
        names = self.names[kind]
        return names.declare(value) if declares else list(map(names, value)) if type(value) is list else names(value)

    def _records(self, name: str) -> list[Json]:
        records = []
        for row, values in self._rows(name):
            if name == "closures":
                self._over_midnight(row, values, "start", "end", "the closure ends before it starts")
            records.append(_valid(FORMS[name], row, values))
        return records

    def _over_midnight(self, row: Row, values: Json, first: str, last: str, slip: str) -> None:
        if first in values and last in values:
            earlier, later = parse_clock(values[first]), parse_clock(values[last])
            if later < earlier:
                if (next_day := past_midnight(later, earlier)) is None:
                    raise row.error(last, slip)
                values[last] = format_clock(next_day)
                advice = "other rows' early times stay in the morning before, unless written with hours past 24"
                self.notes.assumed("midnight", f"the {last} is after midnight; {advice}", row.place)

    def _trains(self, case: Json) -> None:
        lines, guessed = {line["id"]: line for line in case["station"]["lines"]}, 0
        for row, train in self._rows("trains"):
            if (noted := _KIND_WITH_NOTE.fullmatch(row.cell("kind"))) and noted[2] == "水":
                train["water"] = True
            if "kind" not in train:
                for event, end in (("arrival", "from"), ("departure", "to")):
                    # Guessing would take a forgotten line for none, and then no rule of its throat would be kept.
                    if event in train and end not in train:
                        raise row.error(end, f"the {event} has no line; name it, or give the kind if it uses no throat")
                train["kind"], guessed = _kind(train, lines), guessed + 1
            if train["kind"] == "through" and (time := train.get("arrival") or train.get("departure")):
                train = {"arrival": time, "departure": time} | train
            self._over_midnight(row, train, "arrival", "departure", "the train leaves before it arrives")
            if delay := train.pop("delay_s", 0):
                event = "arrival" if "arrival" in train else "departure"
                case["delays"].append({"train": train.get("id"), "event": event, "delay_s": delay})
            case["trains"].append(_valid(FORMS["trains"], row, train))
        if guessed:
            self.notes.assumed("kind", f"the kind of {counted(guessed, 'train')} follows from its lines and times")

    def _settings(self, case: Json) -> None:
        if "settings" not in self.sheets:
            self.notes.assumed("rules", "there is no sheet of settings, so the rules are the defaults")
            return
        sheet, seen = self.sheets["settings"], set()
        table = open_table(sheet, SETTINGS_FORM.layout, self.notes)
        for row in table.rows(SETTINGS_FORM.columns):
            if (name := meaning(row.cell("setting"), _SETTING_WORDS)) is None:
                raise row.error("setting", f"{row.cell('setting')[:40]!r} is none of {', '.join(SETTINGS)}")
            if name in seen:
                raise row.error("setting", f"{name} is set twice")
            seen.add(name)
            (*path, field), column = SETTINGS[name]
            times = Times(Sheet("", "", "", [(row.number, [row.cell("value")])]))
            if (value := self._cell(row, "value", column, row.cell("setting"), times)) is not None:
                holder = case
                for step in path:
                    holder = holder.setdefault(step, {})
                holder[field] = value


def _kind(train: Json, lines: Json) -> str:
    inbound, outbound = (lines.get(train.get(end, ""), {"depot": True}) for end in ("from", "to"))
    if inbound.get("depot") or outbound.get("depot"):
        return "originating" if inbound.get("depot") else "terminating"
    if inbound["throat"] == outbound["throat"]:
        return "turning"
    return "through" if len({train.get("arrival"), train.get("departure")} - {None}) == 1 else "stopping"


def _valid(form: Form, row: Row, values: Json) -> Json:
    try:
        if form.model:
            form.model.model_validate(values, context=FROM_FILE)
    except ValidationError as error:
        first = error.errors(include_url=False)[0]
        title = str(form.id_column if first["loc"][0] == "id" else first["loc"][0])
        cause = f"the column {title} is empty" if first["type"] == "missing" else cause_of(first)
        raise row.error(title, cause) from None
    return values


def _value(cell: str, column: Column, heading: str, times: Times) -> Any:
    match column.holds:
        case dict(words):
            noted = _KIND_WITH_NOTE.fullmatch(cell) if words is KINDS else None
            return read_word(noted[1] if noted else cell, words)
        case "name":
            return read_name(cell)
        case "text":
            return unquote(cell)
        case "flag":
            return read_word(cell, YES_NO) == "yes"
        case "time":
            return None if (time := times.read(cell)) is None else format_clock(time)
        case "duration":
            return read_duration(cell, heading)
        case "durations":
            return [read_duration(part, heading) for part in _parts(cell, "[,;、]")]
        case "whole":
            return _whole(cell)
        case "wholes":
            return [_whole(part) for part in _parts(cell, "[,;、 ]")]
        case "call":
            train, *visit = _parts(cell, ",")
            return {"train": train, "visit": _whole(visit[0]) if visit else 1}
    return _parts(cell, "-?>|→|[,;、]" if column.holds == "chain" else "[,;、]")


def _whole(cell: str) -> int:
    if not (number := read_whole(cell)).is_integer():
        raise ValueError(f"{cell[:40]} is not a whole number")
    return int(number)


def _parts(cell: str, separator: str) -> list[str]:
    if (listed := unquote_list(cell)) is not None:
        return listed
    if not (parts := [read_name(part.strip()) for part in re.split(separator, cell) if part.strip()]):
        raise ValueError(f"{cell[:40]!r} names nothing")
    return parts
