"""Uploaded timetables. Each upload is a new version of its area's timetable, and none is ever changed."""

import datetime as dt
import re
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Annotated, Literal

from pydantic import Field
from sqlalchemy import func, select

from app.dispatch import audit
from app.dispatch.isolation import isolated
from app.dispatch.messages import Page, Paging, View
from app.dispatch.refusals import find
from app.dispatch.service import Service
from app.formats.documents import blaming
from app.formats.importer import Options, import_bytes
from app.formats.native import case_as_json
from app.formats.report import Note
from app.railway.checker import require_sound_timetable
from app.railway.errors import BadInputError
from app.railway.incident import Incident
from app.store.columns import pack
from app.store.tables import TimetableRow

AREA_PATTERN = r"[a-z0-9][a-z0-9-]{0,39}"
Area = Annotated[str, Field(pattern=f"^{AREA_PATTERN}$")]


class TimetableVersion(View):
    id: int
    area: str
    """The part of the railway that one desk works."""
    version: int
    name: str
    file_name: str
    trains: int
    stations: int
    service_date: dt.date | None
    time_zone: str | None
    created_by: str
    created_at: dt.datetime


@dataclass(frozen=True)
class Prepared:
    name: str
    trains: int
    stations: int
    service_date: dt.date | None
    time_zone: str | None
    case: bytes
    report: bytes


def prepare(content: bytes, file_name: str, options: Options) -> Prepared:
    imported = import_bytes(content, file_name, options)
    case, report = imported.case, imported.report
    with blaming(file_name):
        if not case.timetable.trains:
            raise BadInputError("the timetable has no trains")
        require_sound_timetable(case)
    bare = case.model_copy(update={"incident": Incident(now=0), "pins": [], "plan_in_force": None})
    if case.incident != Incident(now=case.incident.now) or case.pins or case.plan_in_force:
        text = "the file's disruptions, reports, pins and plan in force; report them once the day is activated"
        report = report.model_copy(update={"notes": [*report.notes, Note(kind="dropped", topic="incident", text=text)]})
    return Prepared(
        name=case.name or PurePosixPath(file_name).stem,
        trains=len(case.timetable.trains),
        stations=len(case.network.stations),
        service_date=case.timetable.service_date,
        time_zone=case.timetable.time_zone,
        case=pack(case_as_json(bare)),
        report=pack(report.model_dump(mode="json")),
    )


def upload(
    service: Service, actor: str, area: str | None, file_name: str, content: bytes, options: Options
) -> TimetableVersion:
    prepared = isolated(file_name, prepare, content, file_name, options)
    from_name = "-".join(re.findall(r"[a-z0-9]+", PurePosixPath(file_name).stem.lower()))[:40]
    return store(service, actor, area or from_name or "line", file_name, content, prepared)


def store(
    service: Service, actor: str, area: str, file_name: str, source: bytes, prepared: Prepared
) -> TimetableVersion:
    with service.writing() as session:
        service.database.take_turn(session, "timetables")
        version = 1 + (session.scalar(select(func.max(TimetableRow.version)).filter_by(area=area)) or 0)
        row = TimetableRow(
            area=area, version=version, file_name=file_name, source=source, created_by=actor, **vars(prepared)
        )
        session.add(row)
        session.flush()
        text = f"uploaded {file_name} as version {version} of {area}"
        audit.record(session, actor, "timetable.uploaded", text, timetable=row.id)
        return TimetableVersion.model_validate(row)


def list_timetables(service: Service, paging: Paging, area: str | None) -> Page[TimetableVersion]:
    with service.reading() as session:
        where = [TimetableRow.area == area] if area else []
        return paging.page(session, TimetableRow, TimetableVersion.model_validate, *where)


def get_timetable(service: Service, timetable_id: int) -> TimetableVersion:
    with service.reading() as session:
        return TimetableVersion.model_validate(find(session, TimetableRow, timetable_id))


def stored_part(service: Service, timetable_id: int, part: Literal["source", "case", "report"]) -> bytes:
    """The case and the report are packed."""
    with service.reading() as session:
        content: bytes = getattr(find(session, TimetableRow, timetable_id), part)
        return content
