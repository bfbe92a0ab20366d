"""From a stored timetable to a line-planning case."""

from app.dispatch.cases import ConvertedCase
from app.dispatch.kinds.kind import as_json
from app.dispatch.service import Service
from app.formats.lineplan.timetable import from_timetable
from app.formats.report import Notes


def timetable_case(service: Service, timetable_id: int) -> ConvertedCase:
    with service.reading() as session:
        timetable = service.library.timetable(session, timetable_id)
    notes = Notes()
    return ConvertedCase(case=as_json(from_timetable(timetable, notes)), notes=notes.all)
