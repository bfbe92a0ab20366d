"""One stage's advice for a metro, while the caller waits."""

import gzip
import json
from typing import Any

from pydantic import Field

from app.dispatch.jobs.submitting import solve_urgently
from app.dispatch.jobs.views import get_job, packed_input
from app.dispatch.messages import Body, View, example
from app.dispatch.service import Service
from app.formats.metro.native import parse_metro
from app.metro.case import MeasuredState
from app.metro.result import Advice
from app.railway.errors import BadInputError

_PREPARING_S = 20
"""Beyond the stage's own limit, for a case whose demand has yet to be derived."""


class AdviceRequest(Body):
    model_config = example(
        {
            "job": 1,
            "state": {
                "now": "08:02:00",
                "trains": [{"line": "Red", "train": "D193", "station": "Westfield", "departure": "08:01:10"}],
            },
        }
    )

    case: dict[str, Any] | None = None
    """In the format `railmend-metro/1`."""
    job: int | None = Field(default=None, ge=1, lt=2**31)
    """Instead of `case`: an earlier `regulate` job whose case to use, such as the last stage's."""
    state: MeasuredState
    """Replaces any that the case has."""


class StageAdvice(View):
    job: int
    """Its result has the forecast too, and the metro page shows it."""
    synthetic_demand: bool
    advice: Advice
    warnings: list[str]


def advise(service: Service, actor: str, request: AdviceRequest) -> StageAdvice:
    warnings: list[str] = []
    case = parse_metro(_case(service, request) | {"state": request.state.model_dump(mode="json")}, warnings.append)
    job, packed = solve_urgently(service, actor, "regulate", case, case.control.stage_limit_s + _PREPARING_S)
    result = json.loads(gzip.decompress(packed))
    advice = Advice.model_validate(result["stages"][0])
    return StageAdvice(job=job.id, synthetic_demand=result["synthetic_demand"], advice=advice, warnings=warnings[:100])


def _case(service: Service, request: AdviceRequest) -> dict[str, Any]:
    if (request.case is None) == (request.job is None):
        raise BadInputError("give either case or job")
    if request.job is None:
        return request.case or {}
    if (kind := get_job(service, request.job).kind) != "regulate":
        raise BadInputError(f"job: job {request.job} is a {kind} job, so it has no metro case")
    return dict(json.loads(gzip.decompress(packed_input(service, request.job))))
