"""Line planning as a job. The method `evaluate` only scores the case's current plan."""

from collections.abc import Callable
from typing import Any

from app.dispatch.kinds.kind import Kind
from app.formats.lineplan.reading import parse_lineplan_case, read_case
from app.formats.lineplan.writing import result_workbook
from app.lineplan.case import LinePlanCase
from app.lineplan.result import METHODS, LinePlanResult
from app.railway.budget import Budget
from app.railway.progress import Progress


def _solve(
    case: LinePlanCase, budget: Budget, method: str, report: Callable[[Progress[LinePlanResult]], None]
) -> LinePlanResult:
    from app.lineplan.solve import solve

    return solve(case, budget, method, report)


def _workbook(_: LinePlanCase, result: Any) -> bytes:
    return result_workbook(LinePlanResult.model_validate(result))


KIND = Kind(
    command="lineplan",
    methods=METHODS,
    parse=parse_lineplan_case,
    read=read_case,
    solve=_solve,
    cost=lambda result: result.plan.scores.objective,
    exports={"xlsx": _workbook},
)
