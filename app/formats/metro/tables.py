"""Tables, from a workbook or CSV files, applied to a metro case that is laid out as its JSON."""

from collections.abc import Iterator

from app.formats.json_text import Json
from app.formats.metro.cells import cell_value, counts_in
from app.formats.metro.journeys import read_square, square_header
from app.formats.metro.layouts import FORMS, SETTING_GROUPS, SETTINGS, TITLES
from app.formats.report import Notes
from app.formats.text import folded
from app.formats.workbook.headings import meaning
from app.formats.workbook.named_tables import by_title, data_rows, open_table
from app.formats.workbook.sheets import Sheet
from app.formats.workbook.table import Names, Row
from app.railway.errors import BadInputError, did_you_mean

_NOT_SETTINGS = {"lines", "transfers", "platforms", "journeys", "trains", *SETTING_GROUPS}
_MAY_BE_BLANK = {"metres_from_previous", "arrivals_per_hour", "alighting_share", "per_hour"}


def apply_sheets(case: Json, sheets: list[Sheet], codes: dict[str, str], notes: Notes) -> None:
    """Lines and Settings change what they name. Any other table replaces that part of the case."""
    for sheet in sheets:
        if meaning(sheet.title, TITLES) is None or (
            meaning(sheet.title, TITLES) == "demand" and not _fits(sheet, "demand")
        ):
            if square_header(sheet) is not None or _fits(sheet, "journeys"):
                sheet.title = "journeys"
            elif sheet.row_word == "line":
                # A CSV file's name is often not its table's, but its columns tell.
                fitting = [name for name in FORMS if _fits(sheet, name)]
                sheet.title = max(fitting, key=lambda name: len(FORMS[name].layout.required), default=sheet.title)
    found = by_title(sheets, TITLES, notes)
    if not found:
        raise BadInputError(f"{sheets[0].label if sheets else 'the workbook'}: is none of the tables of a metro case")
    _Tables(case, found, codes, notes).apply()


def _fits(sheet: Sheet, name: str) -> bool:
    try:
        return len(open_table(sheet, FORMS[name].layout, Notes()).columns) > 1
    except BadInputError:
        return False


class _Tables:
    def __init__(self, case: Json, sheets: dict[str, Sheet], codes: dict[str, str], notes: Notes) -> None:
        self._case, self._sheets, self._codes, self._notes = case, sheets, dict(codes), notes
        self._lines: dict[str, Json] = {line["id"]: line for line in case.setdefault("lines", [])}
        self._line_names, self._station_names = Names(), Names("站")
        self._stations: set[str] = set()

    def apply(self) -> None:
        self._read_lines()
        if "transfers" in self._sheets:
            self._case["transfers"] = self._list("transfers")
        self._read_sections()
        self._read_trips()
        self._read_demand()
        for name, field in (("trains_now", "trains"), ("platforms_now", "platforms")):
            if records := self._list(name):
                self._case.setdefault("state", {})[field] = records
        self._read_settings()

    def _records(self, name: str) -> Iterator[tuple[Row, Json]]:
        if name not in self._sheets:
            return
        form = FORMS[name]
        needed = set(form.layout.required) - _MAY_BE_BLANK
        table = open_table(sheet := self._sheets[name], form.layout, self._notes)
        if not (rows := data_rows(table, form.layout)) and sheet.row_word == "line":
            raise BadInputError(f"{sheet.label}: has a header and no rows")
        counts = counts_in(table, rows)
        for row in rows:
            record = {}
            for column in form.names:
                if (value := cell_value(row, column, form.model, form.field(column), counts=counts)) is not None:
                    record[column] = value
                elif column in needed:
                    raise row.error(column, f"the column {column} is empty")
            for column in record.keys() & {"line", "to_line", "station", "from", "to"}:
                is_line = column.endswith("line") or (name == "transfers" and column != "station")
                record[column] = (self._line_names if is_line else self._station_names)(record[column])
            yield row, record

    def _list(self, name: str) -> list[Json]:
        return [record for _, record in self._records(name)]

    def _line(self, row: Row, name: str) -> Json:
        if name not in self._lines:
            raise row.error("line", f"there is no line {name}; the table Lines has {', '.join(self._lines) or 'none'}")
        return self._lines[name]

    def _read_lines(self) -> None:
        for name in self._lines:
            self._line_names.declare(name)
        seen = set()
        for row, record in self._records("lines"):
            if (name := record.pop("line")) in seen:
                raise row.error("line", f"line {name} is listed twice")
            seen.add(name)
            self._lines.setdefault(name, {"id": name}).update(record)
        stations: dict[str, list[Json]] = {}
        for row, record in self._records("stations"):
            line = self._line(row, record.pop("line"))
            line["stations"] = stations.setdefault(line["id"], [])
            line["stations"].append({"id": record.pop("station")} | record)
        self._case["lines"] = list(self._lines.values())
        for line in self._lines.values():
            if "stations" not in line:
                raise BadInputError(f"line {line['id']} has no rows in the table Stations")
            self._stations.update(self._station_names.declare(station["id"]) for station in line["stations"])

    def _read_sections(self) -> None:
        sections = {
            (name, s["from"], s["to"]): s for name, line in self._lines.items() for s in line.get("sections", ())
        }
        for name in ("sections", "profiles", "speed_limits", "gradients"):
            replaced = set()
            for row, record in self._records(name):
                line = self._line(row, record["line"])
                if (key := (record.pop("line"), record.pop("from"), record.pop("to"))) not in sections:
                    sections[key] = {"from": key[1], "to": key[2]}
                    line.setdefault("sections", []).append(sections[key])
                if name == "sections":
                    sections[key].update(record)
                else:
                    sections[key][name] = [*(sections[key][name] if key in replaced else ()), record]
                    replaced.add(key)

    def _read_trips(self) -> None:
        trips: dict[str, dict[str, Json]] = {}
        for row, record in self._records("trips"):
            line = self._line(row, record["line"])
            new = {"id": record["trip"], "direction": record["direction"], "from": record["station"], "departures": []}
            trip = trips.setdefault(line["id"], {}).setdefault(record["trip"], new)
            order = [station["id"] for station in line["stations"]][:: 1 if trip["direction"] == "down" else -1]
            if record["station"] not in order:
                raise row.error("station", f"line {line['id']} does not call at {record['station']}")
            if (due := order[(order.index(trip["from"]) + len(trip["departures"])) % len(order)]) != record["station"]:
                raise row.error("station", f"trip {trip['id']} calls at every station, so {due} comes next")
            trip["departures"].append(record["departure"])
        for name, found in trips.items():
            self._lines[name]["trips"] = list(found.values())

    def _read_demand(self) -> None:
        for _, record in self._records("codes"):
            station: str = record["station"]
            self._codes[record["code"]] = self._codes.get(station, station)
        sheet = self._sheets.get("journeys")
        if sheet and not _fits(sheet, "journeys") and (header := square_header(sheet)) is not None:
            journeys = list(read_square(sheet, header, self._station, self._is_station, self._notes))
        else:
            journeys = [
                record | {end: self._station(record[end], row.place) for end in ("from", "to")}
                for row, record in self._records("journeys")
                if "per_hour" in record
            ]
        if journeys and sheet:
            total = sum(journey["per_hour"] for journey in journeys)
            text = (
                f"the {total:,.0f} journeys are those of one hour; demand.scale (--demand-scale) takes a share of them"
            )
            self._notes.assumed("journeys", text, sheet.label)
        given = {"journeys": journeys, "platforms": self._list("demand"), "transfers": self._list("transfer_shares")}
        if not any(given.values()):
            return
        demand = self._case.setdefault("demand", {})
        if journeys or (given["platforms"] and (given["transfers"] or not demand.get("transfers"))):
            demand.update(given, synthetic=False)
        else:
            # The case's other half stays, and with it the word on whether it is synthetic.
            demand.update({part: records for part, records in given.items() if records})

    def _spelt(self, name: str) -> str:
        return name if name in self._stations else self._station_names(self._codes.get(name, name))

    def _is_station(self, name: str) -> bool:
        return self._spelt(name) in self._stations

    def _station(self, name: str, place: str) -> str:
        if (station := self._spelt(name)) not in self._stations:
            raise BadInputError(
                f"{place}: no station is called {name[:60]}; a table Codes (code, station) can say which"
            )
        return station

    def _read_settings(self) -> None:
        if "settings" not in self._sheets:
            return
        known = [
            f"{group}.{field}".lstrip(".")
            for group, model in SETTING_GROUPS.items()
            for field in model.model_fields
            if field not in _NOT_SETTINGS
        ]
        own_trains: dict[str, Json] = {}
        for row in open_table(self._sheets["settings"], SETTINGS, self._notes).rows(("setting", "value", "line")):
            if (path := folded(row.required_name("setting"))) not in known:
                raise row.error("setting", f"there is no setting {path}{did_you_mean(path, known)}")
            group, _, field = path.rpartition(".")
            owner = self._case
            if line := row.name("line"):
                if group != "train":
                    raise row.error("line", "only the settings of a train can be given for one line")
                owner = own_trains.setdefault(self._line(row, self._line_names(line))["id"], {})
            if (value := cell_value(row, "value", SETTING_GROUPS[group], field, path)) is not None:
                (owner.setdefault(group, {}) if group else owner)[field] = value
        for name, changes in own_trains.items():
            if changes:
                train = self._lines[name].get("train") or self._case.get("train", {})
                self._lines[name]["train"] = train | changes["train"]
