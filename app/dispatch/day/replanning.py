"""A change to a day starts its next job. The caller holds the day's lock."""

from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.dispatch import audit
from app.dispatch.access.roles import SERVICE
from app.dispatch.day.clock import now_of
from app.dispatch.day.rows import settings_of
from app.dispatch.jobs.queue import LIVE, OPEN_STATES, database_time, end, enqueue
from app.dispatch.refusals import find
from app.dispatch.service import Service
from app.railway.clock import short_clock
from app.store.tables import DayRow, JobRow

QUIET_S = 0.25
"""A job waits this long for the next report of a burst."""
LONGEST_BURST_S = 3
LEAST_PROPOSAL_LIFE_S = 60
TRAINING_PATIENCE_S = 30
LAST_REFRESH_S = 72 * 3600
"""A day that nobody has closed is not solved for ever."""


def note_change(session: Session, day: DayRow, actor: str, action: str, text: str, **details: Any) -> None:
    """Every plan made before this is stale."""
    day.revision += 1
    day.last_change = f"at {short_clock(now_of(day))} {actor} {text}"
    audit.record(session, actor, action, text, day, revision=day.revision, **details)


def _open_job(session: Session, day: DayRow) -> JobRow | None:
    job = find(session, JobRow, day.job_id, lock=True) if day.job_id else None
    return job if job and job.state in OPEN_STATES else None


def replan(session: Session, day: DayRow, actor: str) -> JobRow:
    """A queued job reads the day only when it starts, so it serves for every report until then."""
    earlier, now, limit = _open_job(session, day), database_time(session), settings_of(day).time_limit_s
    # If this job comes to nothing, as when it is cancelled or fails, there must be another.
    day.refresh_at_s = refresh_time(day, now_of(day))
    if earlier and earlier.state == "queued" and not earlier.attempt:
        earlier.due_s, earlier.time_limit_s = min(now + QUIET_S, earlier.queued_s + LONGEST_BURST_S), limit
        return earlier
    job = day_job(day, "live", LIVE, actor, limit)
    enqueue(session, job, QUIET_S)
    if earlier:
        earlier.superseded_by = job.id
        # One that is still short of its first plan gets that far, or steady reports would leave no plan at all.
        if earlier.state == "queued" or earlier.result_attempt == earlier.attempt:
            end(earlier, "cancelled")
    day.job_id = job.id
    return job


def refresh_time(day: DayRow, made_s: int) -> int | None:
    settings = settings_of(day)
    life_s = max(settings.policy.lead_time_s, LEAST_PROPOSAL_LIFE_S, 2 * int(settings.time_limit_s))
    return made_s + life_s if made_s < LAST_REFRESH_S else None


def day_job(day: DayRow, purpose: str, priority: int, actor: str, time_limit_s: float) -> JobRow:
    return JobRow(
        kind="reschedule",
        method="hybrid",
        purpose=purpose,
        priority=priority,
        day_id=day.id,
        name=day.name,
        time_limit_s=time_limit_s,
        created_by=actor,
    )


def close_proposals(session: Session, day: DayRow) -> None:
    live = select(JobRow).filter_by(day_id=day.id, purpose="live").where(JobRow.state.in_(OPEN_STATES))
    for job in session.scalars(live.order_by(JobRow.id).with_for_update(key_share=True)).all():
        end(job, "cancelled")
    day.job_id = day.holding_plan_id = day.refresh_at_s = None


def refresh_proposals(service: Service) -> None:
    """A proposal is good for its lead time. After that trains have moved on, and the dispatcher needs a new one."""
    with service.reading() as session:
        waiting = session.scalars(select(DayRow).where(DayRow.refresh_at_s.is_not(None))).all()
        due = [day.id for day in waiting if _is_due(day) and not _lets_another_finish(session, day)]
    for day_id in due:
        with service.writing() as session:
            if _is_due(day := find(session, DayRow, day_id, lock=True)):
                replan(session, day, SERVICE)


def _lets_another_finish(session: Session, day: DayRow) -> bool:
    """A new live job cuts a running one short, which an exercise left open should not do to a fresh report."""
    if not day.training_clock or now_of(day) >= (day.refresh_at_s or 0) + TRAINING_PATIENCE_S:
        return False
    asked_for = select(JobRow.id).where(
        JobRow.state.in_(OPEN_STATES),
        JobRow.priority == LIVE,
        JobRow.day_id != day.id,
        JobRow.created_by != SERVICE,
        JobRow.queued_s > database_time(session) - TRAINING_PATIENCE_S,
    )
    return session.scalar(asked_for.limit(1)) is not None


def _is_due(day: DayRow) -> bool:
    return day.refresh_at_s is not None and now_of(day) >= day.refresh_at_s
