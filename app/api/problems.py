"""Every error as an RFC 9457 problem."""

import logging
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from app.dispatch.access.sessions import ATTEMPT_WINDOW
from app.dispatch.refusals import Problem, RefusedError, problem_of
from app.formats.documents import at_place, cause_of
from app.railway.errors import BadInputError, NoPlanError
from app.store.database import UNAVAILABLE

log = logging.getLogger(__name__)

MEDIA_TYPE = "application/problem+json"
_HEADERS = {
    401: {"www-authenticate": "Bearer"},
    413: {"connection": "close"},
    429: {"retry-after": str(int(ATTEMPT_WINDOW.total_seconds()))},
    503: {"retry-after": "2"},
}


def answer(problem: Problem, headers: Any = None) -> Response:
    headers = _HEADERS.get(problem.status, {}) | dict(headers or {})
    return Response(problem.model_dump_json(), problem.status, headers, MEDIA_TYPE)


def _invalid(error: RequestValidationError) -> Problem:
    problems = []
    for found in error.errors():
        part, *location = found["loc"]
        # A password that is too short must not be shown back, or logged by whoever reads the answer.
        secret = {"password", "new", "current", "token"} & set(location)
        cause = cause_of(found | {"input": {}} if secret else found)
        if part == "path":
            return RefusedError("not_found", f"{location[0]}: {cause}").problem
        problems.append(at_place(error.body if part == "body" else None, tuple(location or [part]), cause))
    return problem_of(BadInputError(problems))


async def _handle(request: Request, error: Exception) -> Response:
    if isinstance(error.__cause__, RefusedError) and isinstance(error, HTTPException):
        error = error.__cause__  # FastAPI wraps whatever interrupts its reading of a form.
    if isinstance(error, RefusedError | BadInputError | NoPlanError):
        return answer(problem_of(error))
    if isinstance(error, RequestValidationError):
        return answer(_invalid(error))
    if isinstance(error, HTTPException):
        reason = {404: "not_found", 405: "method_not_allowed", 413: "body_too_large"}.get(
            error.status_code, "bad_request"
        )
        return answer(
            RefusedError(reason, f"{request.method} {request.url.path[:200]}: {error.detail}").problem, error.headers
        )
    if isinstance(error, ClientDisconnect):
        return answer(RefusedError("bad_request", "The body was cut short.").problem)
    log.warning("The database cannot be reached: %s", str(error).partition("\n")[0])
    return answer(
        RefusedError("database_unavailable", "Try again in a moment; repeating a report does no harm.").problem
    )


def answer_errors_as_problems(app: FastAPI) -> None:
    ours = RefusedError, BadInputError, NoPlanError
    for kind in (*ours, RequestValidationError, HTTPException, ClientDisconnect, *UNAVAILABLE):
        app.add_exception_handler(kind, _handle)
