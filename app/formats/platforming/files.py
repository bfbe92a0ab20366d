"""Platforming cases and fronts, from and to users' files."""

from pathlib import Path
from typing import Any

from app.formats.documents import Warn, blaming, parse_document, write_document, write_json
from app.formats.files import read_bytes, write_bytes
from app.formats.json_text import parse_json
from app.formats.report import Notes
from app.formats.sources import Source, Unpacker
from app.platforming.case import MAX_TRAINS, StationCase
from app.platforming.result import Front
from app.platforming.validation import require_sound
from app.railway.errors import BadInputError

_PADDING = b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n"


def parse_station_case(raw: Any, warn: Warn | None = None) -> StationCase:
    if isinstance(raw, dict) and isinstance(trains := raw.get("trains"), list) and len(trains) > MAX_TRAINS:
        raise BadInputError(f"{len(trains):,} trains, and the limit is {MAX_TRAINS:,}")
    case = parse_document(StationCase, raw, warn)
    require_sound(case)
    return case


def station_case_from(sources: list[Source], notes: Notes, encoding: str | None = None) -> StationCase:
    if len(sources) == 1:
        content = sources[0].read()
        if sources[0].path.suffix.lower() == ".json" or content[:200].lstrip(_PADDING).startswith(b"{"):
            return parse_station_case(parse_json(content), lambda text: notes.dropped("field", text))
    from app.formats.platforming.reader import read_tables

    case = read_tables(sources, notes, encoding)
    require_sound(case)
    return case


def read_station_case(path: Path, notes: Notes, encoding: str | None = None) -> StationCase:
    """From JSON, a workbook, or a folder or archive of CSV files."""
    with blaming(path):
        return station_case_from(Unpacker().from_path(path), notes, encoding)


def read_front(path: Path) -> Front:
    with blaming(path):
        return parse_document(Front, parse_json(read_bytes(path)))


def write_station_case(path: Path, case: StationCase) -> None:
    if path.suffix.lower() == ".xlsx":
        from app.formats.platforming.writer import case_workbook

        write_bytes(path, case_workbook(case))
    else:
        brief = case.model_dump(mode="json", exclude_defaults=True)
        # Rules and policy are written in full, as they are what people look for and change.
        brief["station"]["rules"] = case.station.rules.model_dump(mode="json")
        write_json(path, {"format": case.format} | brief | {"policy": case.policy.model_dump(mode="json")})


def write_front(path: Path, front: Front) -> None:
    if path.suffix.lower() == ".xlsx":
        from app.formats.platforming.writer import front_workbook

        write_bytes(path, front_workbook(front))
    else:
        write_document(path, front)
