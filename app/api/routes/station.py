"""Between a rescheduling plan and the platforming of one of its stations."""

from typing import Annotated

from fastapi import Query

from app.api.guard import Viewer, new_router
from app.api.parameters import Id, TheService
from app.dispatch import station

router = new_router("station")


@router.post("/plans/{plan_id}/station-case")
def make_station_case(
    _: Viewer, service: TheService, plan_id: Id, wanted: station.StationWanted
) -> station.StationFromPlan:
    """One station's calls in the plan, as a platforming case. Nothing is stored."""
    return station.station_case(service, plan_id, wanted)


@router.get("/jobs/{job_id}/station-pins")
def get_station_pins(
    _: Viewer,
    service: TheService,
    job_id: Id,
    point: Annotated[int, Query(ge=1, description="Which plan of the front, counted from 1.")],
) -> station.StationPins:
    """What a platforming job's plan adds to the rescheduling plan that it came from. Nothing is changed."""
    return station.station_pins(service, job_id, point)
