"""Platforming cases and fronts, from users' files."""

from pathlib import Path
from typing import Any

from app.formats.documents import Warn, blaming, parse_document
from app.formats.files import read_bytes
from app.formats.json_text import parse_json
from app.formats.platforming.tables import read_tables
from app.formats.report import Notes
from app.formats.sources import Source, Unpacker
from app.platforming.case import MAX_TRAINS, StationCase
from app.platforming.result import Front
from app.platforming.validation import require_sound
from app.railway.errors import BadInputError


def parse_station_case(raw: Any, warn: Warn | None = None) -> StationCase:
    if isinstance(raw, dict) and isinstance(trains := raw.get("trains"), list) and len(trains) > MAX_TRAINS:
        raise BadInputError(f"{len(trains):,} trains, and the limit is {MAX_TRAINS:,}")
    case = parse_document(StationCase, raw, warn)
    require_sound(case)
    return case


def station_case_from(sources: list[Source], notes: Notes, encoding: str | None = None) -> StationCase:
    if len(sources) == 1 and sources[0].holds_json():
        raw = parse_json(sources[0].json_text(encoding, notes))
        return parse_station_case(raw, lambda text: notes.dropped("field", text))
    require_sound(case := read_tables(sources, notes, encoding))
    return case


def read_station_case(path: Path, notes: Notes, encoding: str | None = None) -> StationCase:
    """From JSON, a workbook, or a folder or archive of CSV files."""
    with blaming(path):
        return station_case_from(Unpacker().from_path(path), notes, encoding)


def read_front(path: Path) -> Front:
    with blaming(path):
        return parse_document(Front, parse_json(read_bytes(path)))
