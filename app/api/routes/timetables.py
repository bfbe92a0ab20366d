"""Uploading timetables."""

import datetime as dt
from typing import Annotated

from fastapi import Form, Request, Response, UploadFile

from app.api.answers import OTHER_FILE, download, files_answered, stored_json
from app.api.guard import TAKES_A_FILE, Admin, Viewer, new_router
from app.api.parameters import Id, Paged, TheService
from app.api.uploads import as_one_file, named_contents
from app.dispatch import timetables
from app.dispatch.messages import Page
from app.dispatch.timetables import AREA_PATTERN, TimetableVersion
from app.formats.importer import Options
from app.formats.report import Report
from app.railway.case import Case

router = new_router("timetables")


@router.post("/timetables", status_code=201, openapi_extra=TAKES_A_FILE)
def upload_timetable(
    caller: Admin,
    service: TheService,
    file: list[UploadFile],
    area: Annotated[
        str | None, Form(pattern=f"^{AREA_PATTERN}$", description="By default from the file's name.")
    ] = None,
    date: Annotated[dt.date | None, Form(description="The day to take from a GTFS feed.")] = None,
    route: Annotated[list[str] | None, Form(description="The routes to take from a GTFS feed.")] = None,
    time_zone: Annotated[str | None, Form(max_length=100)] = None,
    encoding: Annotated[str | None, Form(max_length=40, description="For text with no byte-order mark.")] = None,
) -> TimetableVersion:
    """One file or several, in any format that `railmend import` reads. It becomes the area's next version."""
    options = Options(date, route or (), time_zone, encoding)
    return timetables.upload(service, caller.actor, area, *as_one_file(named_contents(file)), options)


@router.get("/timetables")
def list_timetables(_: Viewer, service: TheService, paging: Paged, area: str | None = None) -> Page[TimetableVersion]:
    return timetables.list_timetables(service, paging, area)


@router.get("/timetables/{timetable_id}")
def get_timetable(_: Viewer, service: TheService, timetable_id: Id) -> TimetableVersion:
    return timetables.get_timetable(service, timetable_id)


@router.get("/timetables/{timetable_id}/report", response_model=Report)
def get_import_report(_: Viewer, service: TheService, request: Request, timetable_id: Id) -> Response:
    """What was assumed, repaired or dropped."""
    return stored_json(request, timetables.stored_part(service, timetable_id, "report"))


@router.get("/timetables/{timetable_id}/case", response_model=Case)
def get_timetable_case(_: Viewer, service: TheService, request: Request, timetable_id: Id) -> Response:
    """The network and the trains, as a case with no incident."""
    return stored_json(request, timetables.stored_part(service, timetable_id, "case"))


@router.get("/timetables/{timetable_id}/source", response_class=Response, responses=files_answered(OTHER_FILE))
def get_timetable_source(_: Admin, service: TheService, timetable_id: Id) -> Response:
    """The file as it was uploaded."""
    name = timetables.get_timetable(service, timetable_id).file_name
    return download(timetables.stored_part(service, timetable_id, "source"), name)
