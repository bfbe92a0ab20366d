"""One metro case from one or more files: a network, and whatever adds to it."""

from collections.abc import Sequence
from datetime import date

from app.formats import gtfs
from app.formats.documents import blaming
from app.formats.json_text import Json, parse_json
from app.formats.metro import ttobench
from app.formats.metro.gtfs_network import read_feed
from app.formats.metro.native import parse_metro
from app.formats.metro.tables import apply_sheets
from app.formats.report import Notes
from app.formats.sources import Source
from app.formats.workbook.named_tables import sheets_of
from app.metro.case import MetroCase
from app.railway.errors import BadInputError

_FEED_TABLES = {
    "agency",
    "calendar",
    "calendar_dates",
    "frequencies",
    "routes",
    "stop_times",
    "stops",
    "trips",
    "transfers",
}


def read_metro(
    sources: list[Source],
    notes: Notes,
    day: date | None = None,
    routes: Sequence[str] = (),
    encoding: str | None = None,
) -> MetroCase:
    """The network comes from a case, a GTFS feed, a TTOBench track or tables. Other tables then replace its parts."""
    networks: dict[str, Json] = {}
    additions: Json = {}
    codes: dict[str, str] = {}
    if feeds := gtfs.find_feeds(sources, encoding, notes):
        networks["the GTFS feed"], codes = read_feed(*gtfs.choose_routes(feeds, routes), day)
        folders = {feed.folder for feed in feeds}
        sources = [one for one in sources if str(one.path.parent) not in folders or not _of_a_feed(one)]
    elif day or routes:
        raise BadInputError("--date and --route choose from a GTFS feed, and this is not one")
    tables = []
    added_by: dict[str, str] = {}
    top_speed_kmh = None

    def add(part: str, value: Json, source: Source) -> None:
        if part in added_by:
            raise BadInputError(f"is a second {part}, after {added_by[part]}; name one")
        additions[part], added_by[part] = value, source.name

    for source in sources:
        if not source.holds_json():
            tables.append(source)
            continue
        text = source.json_text(encoding, notes)
        with blaming(source.name):
            if not isinstance(raw := parse_json(text), dict):
                raise BadInputError("expected a JSON object in the format railmend-metro/1")
            if ttobench.is_train(raw):
                add("train", ttobench.read_train(raw), source)
                top_speed_kmh = ttobench.read_top_speed(raw)
                ttobench.note_unused(raw, notes, source.name)
            elif ttobench.is_track(raw):
                networks[source.name] = ttobench.read_track(raw, notes)
            elif isinstance(raw.get("state"), dict) and raw.keys() <= {"state", "job"}:
                add("state", raw["state"], source)
            elif "lines" not in raw and raw.keys() & {"now", "trains", "platforms"}:
                add("state", raw, source)
            else:
                networks[source.name] = raw
    if len(networks) > 1:
        raise BadInputError(f"{' and '.join(networks)} are each a network; name one")
    case = next(iter(networks.values()), {}) | additions

    def warn(warning: str) -> None:
        notes.dropped("field", warning)

    if tables:
        if networks:
            case = parse_metro(case, warn).model_dump(mode="json", exclude_none=True)
        apply_sheets(case, sheets_of(tables, notes, encoding), codes, notes)
    if not networks and not case.get("lines"):
        raise BadInputError("holds no metro network; expected a case, a GTFS feed, or the tables Lines and Stations")
    checked = parse_metro(case, warn)
    return _no_faster_than(top_speed_kmh, checked, notes) if top_speed_kmh else checked


def _no_faster_than(kmh: float, case: MetroCase, notes: Notes) -> MetroCase:
    """The top speed of the case's train holds on each line that has no train of its own."""
    raw = case.model_dump(mode="json", exclude_none=True)
    for line in raw["lines"]:
        if "train" not in line and line["top_speed_kmh"] > kmh:
            line["top_speed_kmh"] = kmh
            notes.assumed("speed", f"line {line['id']}: the top speed is the train's {kmh:g} km/h")
    return parse_metro(raw)


def _of_a_feed(source: Source) -> bool:
    return source.path.suffix.lower() not in (".csv", ".xlsx", ".json") or source.path.stem.lower() in _FEED_TABLES
