"""The line plan that a stored timetable runs."""

from app.api.guard import Viewer, new_router
from app.api.parameters import Id, TheService
from app.dispatch import lineplan
from app.dispatch.cases import ConvertedCase

router = new_router("lineplan")


@router.get("/timetables/{timetable_id}/lineplan-case")
def get_lineplan_case(_: Viewer, service: TheService, timetable_id: Id) -> ConvertedCase:
    """The network, with the trains as its current plan. It has no demand: a job can evaluate it, but not improve it."""
    return lineplan.timetable_case(service, timetable_id)
