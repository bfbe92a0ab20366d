"""The queue. The database is the truth about jobs; a broker only wakes workers sooner."""

from dataclasses import dataclass

from sqlalchemy import func, select, update
from sqlalchemy.orm import Session

from app.dispatch.refusals import Problem, find
from app.dispatch.service import NEW_JOBS, Service
from app.store.columns import DatabaseTime, utc_now
from app.store.tables import JobRow

LIVE, WHAT_IF, PLANNING = range(3)
"""Priorities; the lowest goes first."""
OPEN_STATES = ("queued", "running")
LEASE_S = 10


@dataclass(frozen=True)
class Claim:
    job_id: int
    attempt: int
    priority: int
    day_id: int | None


def database_time(session: Session) -> float:
    return session.execute(select(DatabaseTime())).scalar_one()


def enqueue(session: Session, job: JobRow, wait_s: float = 0) -> None:
    job.queued_s = database_time(session)
    job.due_s = job.queued_s + wait_s
    session.add(job)
    session.flush()
    session.info.setdefault(NEW_JOBS, []).append(job.id)


def end(job: JobRow, state: str, error: Problem | None = None) -> None:
    job.state, job.ended_at, job.lease_until_s = state, utc_now(), None
    job.error = error.model_dump(mode="json") if error else None


def next_due_in(service: Service, most_priority: int = PLANNING) -> float | None:
    """Seconds until a queued job may start, negative if it is waiting already; None if there is none."""
    query = select(func.min(JobRow.due_s) - DatabaseTime()).where(
        JobRow.state == "queued", JobRow.priority <= most_priority
    )
    with service.reading() as session:
        return session.scalar(query)


def claim(service: Service, worker: str, most_priority: int = PLANNING) -> Claim | None:
    query = select(JobRow).where(
        JobRow.state == "queued", JobRow.priority <= most_priority, JobRow.due_s <= DatabaseTime()
    )
    with service.writing() as session:
        job = session.scalar(
            query.order_by(JobRow.priority, JobRow.id).limit(1).with_for_update(skip_locked=True, key_share=True)
        )
        if job is None:
            return None
        job.state, job.worker, job.attempt, job.started_at = "running", worker, job.attempt + 1, utc_now()
        job.lease_until_s = database_time(session) + LEASE_S
        return Claim(job.id, job.attempt, job.priority, job.day_id)


def held_job(session: Session, held: Claim, *, lock: bool = True) -> JobRow | None:
    """None once the job has ended or passed to another attempt, whose work this one must not touch."""
    job = find(session, JobRow, held.job_id, lock=lock)
    return job if (job.state, job.attempt) == ("running", held.attempt) else None


def renew(service: Service, held: Claim) -> None:
    mine = update(JobRow).filter_by(id=held.job_id, attempt=held.attempt, state="running")
    with service.writing() as session:
        session.execute(mine.values(lease_until_s=DatabaseTime() + LEASE_S))
