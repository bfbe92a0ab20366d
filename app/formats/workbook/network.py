"""The optional sheets of stations, tracks, sections and rules. A blank cell is derived."""

import json
import re
from collections import defaultdict
from itertools import pairwise
from typing import cast

from pydantic import TypeAdapter

from app.formats.draft import DraftTrack, require_within_limits, unordered
from app.formats.workbook.book import Book
from app.formats.workbook.headings import DIRECTIONS, LINE_TRACKS, RULES, USES, meaning
from app.formats.workbook.table import Table, read_word
from app.formats.workbook.values import read_duration, read_number
from app.railway.fields import Directions, Use
from app.railway.limits import MAX_TRACKS_PER_STATION

_STOCK = TypeAdapter(dict[str, int])


def read_stations(table: Table, book: Book) -> None:
    for row in table.rows({"station", "km", "stabling", "spare_units", "tracks"}):
        name = book.station_names.declare(row.required_name("station"))
        if name in book.draft.stations:
            raise row.error("station", f"station {name} is listed twice")
        station = book.draft.station(name)
        station.km, station.stabling = row.distance("km"), row.flag("stabling") is not False
        station.spare_units = row.read("spare_units", _spares) or {}
        if tracks := row.read("tracks", _track_names):
            station.tracks, station.all_tracks_known = {track: DraftTrack() for track in tracks}, True
        require_within_limits(0, 0, len(book.draft.stations))


def _spares(cell: str) -> dict[str, int]:
    try:
        if cell.startswith("{"):
            return _STOCK.validate_python(json.loads(cell))
        pairs = (re.split("[:=]", part) for part in re.split("[;,、]", cell) if part.strip() and cell != "0")
        return {unit_type.strip(): int(number) for unit_type, number in pairs}
    except (ValueError, RecursionError):
        raise ValueError(f"{cell[:40]!r} is not a list of spare units; write one as 8-car: 2; 16-car: 1") from None


def _track_names(cell: str) -> list[str]:
    """How many tracks there are, or their names."""
    if not re.fullmatch(r"[\d.]+", cell):
        return [name for name in re.split("[;,、 ]+", cell) if name]
    if not 1 <= (count := read_number(cell)) <= MAX_TRACKS_PER_STATION or count % 1:
        raise ValueError(f"a station has 1 to {MAX_TRACKS_PER_STATION} tracks, not {cell[:40]}")
    return [str(number) for number in range(1, int(count) + 1)]


def read_tracks(table: Table, book: Book) -> None:
    listed: dict[str, dict[str, DraftTrack]] = defaultdict(dict)
    name = None
    for row in table.rows({"station", "track", "direction", "uses", "stop_id"}):
        name = book.station_names(row.name("station") or name or row.required_name("station"))
        track = book.track_names[name].declare(row.required_name("track"))
        if track in listed[name]:
            raise row.error("track", f"track {track} at {name} is listed twice")
        direction = cast(Directions | None, row.word("direction", DIRECTIONS))
        listed[name][track] = DraftTrack(direction, row.read("uses", _uses), row.name("stop_id"))
    for name, tracks in listed.items():
        station = book.draft.station(name)
        station.tracks, station.all_tracks_known = tracks, True


def _uses(cell: str) -> list[Use]:
    words = [read_word(part, USES) for part in re.split("[ ,;/+|、]+", cell) if part]
    return cast(list[Use], [word for word in words if word != "none"])


def read_sections(table: Table, book: Book) -> None:
    if "length_km" not in table.columns and "km" in table.columns:
        table.columns["length_km"] = table.columns["km"]
    for row in table.rows({"from", "to", "length_km", "tracks", "min_run_s", "min_run_down_s", "min_run_up_s"}):
        start, end = (book.station_names(row.required_name(column)) for column in ("from", "to"))
        if start == end:
            raise row.error("to", "a section joins two different stations")
        if earlier := book.draft.sections.get(unordered(start, end)):
            raise row.error("from", f"{start}–{end} is also at {earlier.place}; one row gives both directions")
        section = book.draft.section(start, end, row.place)
        section.length_km = row.distance("length_km")
        if (section.length_km or 0) < 0:
            raise row.error("length_km", "a length cannot be negative")
        if tracks := row.word("tracks", LINE_TRACKS):
            section.tracks = 1 if tracks == "single" else 2
        for station, column in ((start, "min_run_down_s"), (end, "min_run_up_s")):
            book.draft.station(station)
            for given in (row.duration("min_run_s"), row.duration(column)):
                if given is not None:
                    section.min_run_s[station] = given


def read_rules(table: Table, book: Book) -> None:
    for row in table.rows({"rule", "value"}):
        written = row.required_name("rule")
        rule = meaning(written, RULES)
        if rule is None:
            raise row.error("rule", f"{written!r} is none of the rules: {', '.join(dict.fromkeys(RULES.values()))}")
        unit = f"{written} {table.header[table.columns['value']]}"
        unit = written if re.search(r"_s$|[)）]$", written) else unit
        value = row.read("value", lambda cell, unit=unit: read_duration(cell, unit))  # type: ignore[misc]
        if value is not None and rule == "headway_s":
            book.draft.rules = {"departure_headway_s": value, "arrival_headway_s": value} | book.draft.rules
        elif value is not None:
            book.draft.rules[rule] = value


def join_by_kilometres(book: Book) -> None:
    """Stations whose kilometres fit one line are joined in that order, even if no train calls at both."""
    draft = book.draft
    runs = [[call.station for call in train.calls] for train in draft.trains]
    if all(unordered(*ends) in draft.sections for run in runs for ends in pairwise(run)):
        return
    from_calls = _take_kilometres_from_calls(book)
    km = {name: station.km for name, station in draft.stations.items() if station.km is not None}
    line = sorted(km, key=km.__getitem__)
    neighbours = {unordered(*ends) for ends in pairwise(line)}
    along = [[km[name] for name in run if name in km] for run in runs]
    # A station where trains only ever start or end may as well lie on a branch.
    may_branch = from_calls and not {name for run in runs for name in run[1:-1]}.issuperset(line[1:-1])
    if may_branch or len(set(km.values())) < max(3, len(km)) or not neighbours.issuperset(draft.sections):
        return
    if all(posts in (sorted(posts), sorted(posts, reverse=True)) for posts in along):
        given, draft.sections = draft.sections, {}
        for start, end in pairwise(line):
            draft.sections[unordered(start, end)] = given.get(unordered(start, end)) or draft.section(start, end)
        draft.stations = {name: draft.stations[name] for name in line} | draft.stations
        book.notes.assumed(
            "sections", "the stations lie on one line, in order of km; a Sections sheet can give branches"
        )


def _take_kilometres_from_calls(book: Book) -> bool:
    """Where every train gives a station the same figure, it is the station's; otherwise each train counts its own."""
    posts: dict[str, float] = {}
    if any(station.km is not None for station in book.draft.stations.values()):
        return False
    for call in (call for train in book.draft.trains for call in train.calls):
        if call.km is not None and posts.setdefault(call.station, call.km) != call.km:
            return False
    for name, km in posts.items():
        book.draft.station(name).km = km
    return bool(posts)
