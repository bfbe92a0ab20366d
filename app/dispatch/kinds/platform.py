"""Replatforming a station as a job."""

from collections.abc import Callable
from typing import Any

from app.dispatch.kinds.kind import Kind
from app.formats.platforming.files import parse_station_case, station_case_from
from app.formats.platforming.writer import front_workbook
from app.platforming.case import StationCase
from app.platforming.result import Front
from app.railway.budget import Budget
from app.railway.progress import Progress


def _solve(case: StationCase, budget: Budget, method: str, report: Callable[[Progress[Front]], None]) -> Front:
    from app.platforming.solve import solve

    return solve(case, budget, method, report)


def _workbook(_: StationCase, front: Any) -> bytes:
    return front_workbook(Front.model_validate(front))


KIND = Kind(
    command="platform",
    methods=("exact", "whale"),
    parse=parse_station_case,
    read=station_case_from,
    solve=_solve,
    cost=lambda front: round(front.points[-1].delay_s / 60, 2),
    exports={"xlsx": _workbook},
)
