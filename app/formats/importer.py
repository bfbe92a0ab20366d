"""From a timetable in any supported format to a case and the report of how it was made."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from app.formats import gtfs, gtfs_realtime
from app.formats.derive import derive_case
from app.formats.diagrams import is_etrc, is_qetrc, read_etrc, read_qetrc
from app.formats.draft import Draft
from app.formats.files import TOO_LARGE
from app.formats.json_text import parse_json
from app.formats.native import parse_case
from app.formats.plain_text import counted
from app.formats.report import Notes, Report, SourceFormat
from app.formats.sources import Source, Unpacker
from app.formats.text import decode
from app.formats.workbook.reader import read_sheets
from app.formats.workbook.sheets import Sheet, delimited_sheet, is_workbook, workbook_sheets
from app.railway.case import Case
from app.railway.errors import BadInputError
from app.railway.limits import MAX_FILE_BYTES
from app.railway.timetable import known_time_zone

_FORMATS = "a spreadsheet or CSV file, a qETRC, pyETRC or ETRC diagram, or a GTFS feed"
_ENDINGS = {"", ".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".pyetgr", ".json", ".trc"}


@dataclass(frozen=True)
class Options:
    service_date: date | None = None
    routes: Sequence[str] = ()
    time_zone: str | None = None
    encoding: str | None = None
    """For text with no byte-order mark."""
    realtime: bytes | None = None
    """GTFS-Realtime trip updates to apply."""


@dataclass(frozen=True)
class Imported:
    case: Case
    report: Report


def import_bytes(content: bytes, name: str, options: Options | None = None) -> Imported:
    """`name` only labels places in the report and in errors. Raises BadInputError."""
    with naming(name, name):
        if len(content) > MAX_FILE_BYTES:
            raise BadInputError(TOO_LARGE)
        return _Import(options or Options()).run(Unpacker().from_bytes(content, name))


def import_paths(paths: Sequence[Path], options: Options | None = None) -> Imported:
    """Files and folders that make up one timetable."""
    with naming(", ".join(map(str, paths)), *(path.name for path in paths)):
        return _Import(options or Options()).run(Unpacker().from_paths(paths))


def import_sources(sources: list[Source]) -> Imported:
    return _Import(Options()).run(sources)


@contextmanager
def naming(source: str, *files: str) -> Iterator[None]:
    """Names the input in any complaint that does not begin with one of its files already."""
    try:
        yield
    except BadInputError as error:
        starts = tuple(name + mark for name in files for mark in ",:")
        if error.source is None and not all(problem.startswith(starts) for problem in error.problems):
            error.source = source
        raise


@contextmanager
def collector_paused() -> Iterator[None]:
    """An import makes millions of objects and hardly a cycle; scanning them again and again doubles its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


class _Import:
    def __init__(self, options: Options) -> None:
        self._options, self._notes = options, Notes()
        self._updates = None if options.realtime is None else gtfs_realtime.parse_feed(options.realtime)
        if options.realtime is not None and self._updates is None:
            raise BadInputError("the file is not a GTFS-Realtime feed", "--realtime")
        try:
            self._time_zone = options.time_zone and known_time_zone(options.time_zone)
        except ValueError as error:
            raise BadInputError(str(error), "--time-zone") from None

    def run(self, sources: list[Source]) -> Imported:
        with collector_paused():
            source_format, found = self._read(sources)
            case = self._dated(found if isinstance(found, Case) else derive_case(found, self._notes))
        summary = [_summary(case)]
        if self._updates:
            zone = self._required_time_zone(case.timetable.time_zone)
            day = case.timetable.service_date or gtfs_realtime.service_date(self._updates, zone)
            case = case.model_copy(update={"timetable": case.timetable.model_copy(update={"service_date": day})})
            case, outcome = gtfs_realtime.apply_updates(case, self._updates, day, zone, self._notes)
            summary.append(outcome)
        return Imported(case, Report(source_format=source_format, summary=summary, notes=self._notes.all))

    def _read(self, sources: list[Source]) -> tuple[SourceFormat, Draft | Case]:
        if feeds := gtfs.find_feeds(sources, self._options.encoding, self._notes):
            return "gtfs", self._read_gtfs(feeds)
        if self._options.routes:
            raise BadInputError("--route chooses among the routes of a GTFS feed, and this is not one")
        sheets: list[Sheet] = []
        wholes: dict[str, tuple[SourceFormat, Any]] = {}
        for source in sources:
            if len(sources) > 1 and source.path.suffix.lower() not in _ENDINGS:
                self._notes.dropped("file", "not a kind of file that holds a timetable", source.name)
            elif is_workbook(content := source.read()):
                sheets += workbook_sheets(content, source.name, self._notes)
            elif is_etrc(text := self._text(source, content)):
                wholes[source.name] = "etrc", text
            elif not text.lstrip().startswith(("{", "[")) or source.path.suffix.lower() in (".csv", ".tsv"):
                sheets.append(delimited_sheet(source, text))
            elif is_qetrc(raw := parse_json(text)):
                wholes[source.name] = "qetrc", raw
            elif len(sources) == 1 and isinstance(raw, dict) and {"network", "timetable"} <= raw.keys():
                wholes[source.name] = "case", raw
            elif len(sources) == 1:
                raise BadInputError("this JSON is neither a qETRC or pyETRC diagram nor a case")
            else:
                self._notes.dropped("file", "this JSON is not a diagram", source.name)
        if not wholes:
            if not sheets:
                raise BadInputError(f"holds no timetable; expected {_FORMATS}")
            return "table", read_sheets(sheets, self._notes)
        if len(wholes) > 1 or any(not sheet.title.lower().startswith(("readme", "licen")) for sheet in sheets):
            names = ", ".join([*wholes, *(sheet.label for sheet in sheets)])
            raise BadInputError(f"a diagram is imported on its own, and here are {names}; name one file")
        source_format, given = wholes.popitem()[1]
        if source_format == "case":
            return "case", parse_case(given, lambda warning: self._notes.dropped("setting", warning))
        return source_format, (read_etrc if source_format == "etrc" else read_qetrc)(given, self._notes)

    def _text(self, source: Source, content: bytes) -> str:
        if content[:1] in (b"\n", b"{") and gtfs_realtime.parse_feed(content):
            raise BadInputError("a realtime feed is no timetable; name a case or a timetable, and this with --realtime")
        not_text = BadInputError(f"{source.name}: not {_FORMATS}")
        if content.startswith((b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b", b"Rar!", b"7z\xbc\xaf")):
            raise not_text
        text = decode(content, source.name, self._options.encoding, self._notes).rstrip("\x00\x1a")
        if text.count("\x00", 0, 10_000) > min(len(text), 10_000) / 50:
            raise not_text
        return text.replace("\x00", "")  # Fixed-width exports pad their fields with it.

    def _read_gtfs(self, feeds: list[gtfs.Feed]) -> Draft:
        feed, routes = gtfs.choose_routes(feeds, self._options.routes)
        name, zone = feed.agency()
        day = self._options.service_date
        if day is None and self._updates:
            day = gtfs_realtime.service_date(self._updates, self._required_time_zone(zone))
            self._notes.assumed("date", f"{day:%A} {day} is the day of the realtime feed; --date chooses another")
        draft = gtfs.read_gtfs(feed, routes, day)
        draft.rest["name"] = name
        draft.rest.setdefault("timetable", {})["time_zone"] = zone
        return draft

    def _required_time_zone(self, from_file: str | None) -> str:
        if zone := self._time_zone or from_file:
            return zone
        raise BadInputError("realtime updates need a time zone, and the timetable has none; name it with --time-zone")

    def _dated(self, case: Case) -> Case:
        given = {"service_date": self._options.service_date, "time_zone": self._time_zone}
        timetable = case.timetable.model_copy(update={key: value for key, value in given.items() if value})
        return case.model_copy(update={"timetable": timetable})


def _summary(case: Case) -> str:
    trains, network, day = case.timetable.trains, case.network, case.timetable.service_date
    figures = [
        counted(len(trains), "train"),
        counted(sum(len(train.calls) for train in trains), "call"),
        counted(len(network.stations), "station"),
        counted(len(network.sections), "section"),
        counted(len(case.timetable.feeders()), "unit link"),
    ]
    return f"Imported {', '.join(figures)}" + (f", for {day:%A} {day}." if day else ".")
