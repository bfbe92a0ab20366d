"""One-off jobs, which bring a whole case, and stopping any job."""

import hashlib
import time
from typing import Any

from pydantic import BaseModel, Field
from sqlalchemy import select

from app.dispatch import audit
from app.dispatch.jobs.queue import LIVE, OPEN_STATES, PLANNING, end, enqueue
from app.dispatch.jobs.views import Job, get_job, job_view, packed_result
from app.dispatch.kinds import KINDS, KindName
from app.dispatch.messages import example
from app.dispatch.refusals import RefusedError, find
from app.dispatch.service import Service
from app.formats.documents import blaming
from app.railway.errors import require_method
from app.railway.fields import Record
from app.store.columns import pack
from app.store.tables import DayRow, JobRow

MOST_SECONDS = 3600
_WAIT_FOR_A_WORKER_S = 30


class JobRequest(Record):
    model_config = example({"kind": "reschedule", "case": {"format": "railmend-case/1"}, "time_limit_s": 10})

    kind: KindName
    case: dict[str, Any]
    """In the format of the kind's command; `railmend example` writes some."""
    name: str | None = Field(default=None, max_length=200)
    """For the list of jobs; by default the case's."""
    time_limit_s: float = Field(default=30, ge=0, le=MOST_SECONDS)
    method: str | None = Field(default=None, max_length=40)
    """As the command's `--method`."""
    seed: int = Field(default=0, ge=0, lt=2**31)


def submit(service: Service, actor: str, request: JobRequest, idempotency_key: str | None = None) -> Job:
    kind, warnings = KINDS[request.kind], list[str]()
    require_method(method := request.method or kind.methods[0], kind.methods)
    with blaming("case"):
        case = kind.parse(request.case, warnings.append)
    job = _one_off(actor, request.kind, case, method, request.time_limit_s, request.seed)
    job.name, job.warnings, job.idempotency_key = request.name or job.name, warnings[:100], idempotency_key
    job.request_hash = hashlib.sha256(
        repr((job.kind, method, job.time_limit_s, job.seed)).encode() + (job.case or b"")
    ).hexdigest()
    with service.writing() as session:
        if idempotency_key:
            service.database.take_turn(session, "idempotency")
            if earlier := session.scalar(select(JobRow).filter_by(created_by=actor, idempotency_key=idempotency_key)):
                if earlier.request_hash != job.request_hash:
                    raise RefusedError(
                        "idempotency_key_reused", f"The key was used for job {earlier.id}, which differs."
                    )
                return job_view(session, earlier)
        enqueue(session, job)
        audit.record(session, actor, "job.submitted", f"submitted the {job.kind} job {job.id}", job=job.id)
        return job_view(session, job)


def _one_off(actor: str, kind: str, case: BaseModel, method: str, seconds: float, seed: int) -> JobRow:
    return JobRow(
        kind=kind,
        purpose="one_off",
        name=getattr(case, "name", None),
        priority=PLANNING,
        method=method,
        time_limit_s=seconds,
        seed=seed,
        case=pack(KINDS[kind].case_json(case)),
        created_by=actor,
    )


def solve_urgently(
    service: Service, actor: str, kind: str, case: BaseModel, seconds: float, seed: int = 0
) -> tuple[Job, bytes]:
    """Ahead of planning jobs, and waits for the packed result. Raises the job's error if it fails."""
    row = _one_off(actor, kind, case, KINDS[kind].methods[0], seconds, seed)
    row.priority = LIVE
    with service.writing() as session:
        enqueue(session, row)
    deadline = time.monotonic() + seconds + _WAIT_FOR_A_WORKER_S
    while (job := get_job(service, row.id)).state in OPEN_STATES:
        if service.closing:
            cancel(service, actor, job.id)
            raise RefusedError("not_ready", "This server is stopping; ask again.")
        if time.monotonic() > deadline:
            cancel(service, actor, job.id)
            raise RefusedError("job_timed_out", f"Job {job.id} was not done in time; see whether a worker is running.")
        time.sleep(0.03)
    if job.error:
        raise RefusedError(job.error.id, job.error.detail, job.error.problems)
    if job.state == "cancelled":
        raise RefusedError("job_cancelled", f"Someone cancelled job {job.id}.")
    return job, packed_result(service, job.id)


def stop(service: Service, actor: str, job_id: int) -> Job:
    """The job ends as `done` with its best result so far."""
    return _interrupt(service, actor, job_id, keep=True)


def cancel(service: Service, actor: str, job_id: int) -> Job:
    return _interrupt(service, actor, job_id, keep=False)


def _interrupt(service: Service, actor: str, job_id: int, *, keep: bool) -> Job:
    with service.writing() as session:
        job = find(session, JobRow, job_id, lock=True)
        if job.state in OPEN_STATES and not (keep and job.stop_asked):
            job.stop_asked = True
            if not keep or job.state == "queued":
                end(job, "done" if keep and job.result_version else "cancelled")
            verb, day = "stopped" if keep else "cancelled", session.get(DayRow, job.day_id or 0)
            audit.record(session, actor, f"job.{verb}", f"{verb} job {job.id}", day, job=job.id)
        return job_view(session, job)
