"""Jobs whose attempt has ended before they have."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.dispatch.jobs.attempt import announce_end
from app.dispatch.jobs.queue import Claim, database_time, end, held_job
from app.dispatch.refusals import RefusedError
from app.dispatch.service import NEW_JOBS, Service
from app.store.columns import DatabaseTime, utc_now
from app.store.tables import JobRow

MOST_LOSSES = 3
"""A job that has lost this many solvers or workers may be what kills them."""
INTERRUPTED = "The job was interrupted, and started again with the time that it had left."


def _put_back(session: Session, job: JobRow, loss: str | None) -> None:
    job.losses += loss is not None
    if job.superseded_by:
        end(job, "cancelled")
    elif job.stop_asked:
        end(job, "done" if job.result_version else "cancelled")
    elif job.losses >= MOST_LOSSES:
        detail = f"The job was given up after {job.losses} attempts; in the last, {loss}."
        end(job, "failed", RefusedError("solver_lost", detail).problem)
        announce_end(session, job)
    else:
        if loss is None and job.purpose != "live" and job.started_at:
            # Or a job longer than the pauses between live jobs would never end.
            job.spent_s += (utc_now() - job.started_at).total_seconds()
            job.warnings = list(dict.fromkeys([*job.warnings, INTERRUPTED]))
        job.state, job.worker, job.lease_until_s, job.due_s = "queued", None, None, database_time(session)
        session.info.setdefault(NEW_JOBS, []).append(job.id)


def release(service: Service, held: Claim, loss: str | None = None) -> None:
    """Back to the queue with its results so far. `loss` says what went wrong, if something did."""
    with service.writing() as session:
        if job := held_job(session, held):
            _put_back(session, job, loss)


def requeue_abandoned(service: Service) -> None:
    expired = select(JobRow).where(JobRow.state == "running", JobRow.lease_until_s < DatabaseTime())
    with service.reading() as session:
        if session.scalar(expired.limit(1)) is None:
            return
    with service.writing() as session:
        for job in session.scalars(expired.with_for_update(skip_locked=True, key_share=True)).all():
            _put_back(session, job, f"its worker {job.worker} fell silent")
