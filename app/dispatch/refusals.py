"""Every reason for which the service refuses a request or fails a job. The ids are stable."""

from collections.abc import Iterable
from typing import TypeVar

from sqlalchemy.orm import Session

from app.railway.checker import Conflict
from app.railway.errors import BadInputError, NoPlanError
from app.railway.fields import Record
from app.store.tables import Row

MOST_LISTED = 200

REASONS = {
    "bad_input": (422, "The input cannot be used"),
    "bad_request": (400, "The request cannot be read"),
    "not_signed_in": (401, "A key or a session is needed"),
    "wrong_credentials": (401, "The name, password or link is wrong"),
    "role_too_low": (403, "This role may not do that"),
    "csrf_token_wrong": (403, "The session's CSRF token is missing or wrong"),
    "not_found": (404, "There is no such thing"),
    "no_result_yet": (404, "The job has no result"),
    "no_plan_in_force": (404, "No plan has been approved"),
    "method_not_allowed": (405, "The method is not allowed here"),
    "name_taken": (409, "The name is taken"),
    "last_admin": (409, "The last administrator must stay"),
    "day_in_use": (409, "The day is already being worked"),
    "not_a_training_day": (409, "The day runs on the real clock"),
    "clock_cannot_go_back": (409, "The clock cannot go back"),
    "plan_has_conflicts": (409, "The plan has conflicts"),
    "plan_stale": (409, "The plan has gone stale"),
    "plan_already_approved": (409, "The plan is already approved"),
    "plan_is_what_if": (409, "A what-if cannot be approved"),
    "job_cancelled": (409, "The job was cancelled"),
    "body_too_large": (413, "The body is too large"),
    "unsupported_media_type": (415, "The body must be JSON"),
    "idempotency_key_reused": (422, "The key belongs to another request"),
    "no_plan": (422, "No valid plan was found"),
    "too_many_attempts": (429, "Too many failed sign-ins"),
    "internal_error": (500, "Something went wrong in the service"),
    "solver_lost": (500, "The solver stopped unexpectedly"),
    "database_unavailable": (503, "The database cannot be reached"),
    "not_ready": (503, "The service is not ready"),
    "job_timed_out": (503, "No worker finished the job in time"),
}


class Problem(Record):
    """An error, as RFC 9457 describes."""

    type: str
    id: str
    """Stable: programs should go by this."""
    title: str
    status: int
    detail: str
    problems: list[str] = []
    """For bad input, each place and cause; for no plan, what clashes."""
    conflicts: list[Conflict] = []


class RefusedError(Exception):
    def __init__(
        self, reason: str, detail: str, problems: Iterable[str] = (), conflicts: Iterable[Conflict] = ()
    ) -> None:
        super().__init__(detail)
        status, title = REASONS[reason]
        self.problem = Problem(
            type=f"urn:railmend:problem:{reason}",
            id=reason,
            title=title,
            status=status,
            detail=detail,
            problems=list(problems)[:MOST_LISTED],
            conflicts=list(conflicts)[:MOST_LISTED],
        )


def problem_of(error: RefusedError | BadInputError | NoPlanError) -> Problem:
    if isinstance(error, BadInputError):
        problems = [f"{error.source}: {text}" if error.source else text for text in error.problems]
        more = f" (and {len(problems) - 1:,} more)" if len(problems) > 1 else ""
        return RefusedError("bad_input", problems[0] + more, problems).problem
    if isinstance(error, NoPlanError):
        return RefusedError("no_plan", str(error).splitlines()[0], error.clashes).problem
    return error.problem


Found = TypeVar("Found", bound=Row)


def find(session: Session, table: type[Found], row_id: int, *, lock: bool = False) -> Found:
    # `key_share` lets rows that refer to this one be inserted meanwhile.
    row = session.get(table, row_id, with_for_update={"key_share": True} if lock else None, populate_existing=lock)
    if row is None:
        raise RefusedError("not_found", f"There is no {table.__name__.removesuffix('Row').lower()} {row_id}.")
    return row
