"""What one attempt at a job reads from the database and writes to it. Each write first proves that it holds the job."""

from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy.orm import Session

from app.dispatch import audit, webhooks
from app.dispatch.access.roles import SERVICE
from app.dispatch.day.replanning import refresh_time
from app.dispatch.day.situation import situation_now
from app.dispatch.jobs.messages import DayParts, Ended, Found, News, Order, PinsDropped, Withdrawn
from app.dispatch.jobs.queue import Claim, end, held_job
from app.dispatch.jobs.views import job_view
from app.dispatch.refusals import find
from app.dispatch.service import Service
from app.store.tables import DayRow, JobRow, PlanRow, SituationRow, TimetableRow


@contextmanager
def _holding(service: Service, held: Claim) -> Iterator[tuple[Session, JobRow | None, DayRow | None]]:
    with service.writing() as session:
        # The day before the job, as everywhere, or two transactions could wait for each other.
        day = find(session, DayRow, held.day_id, lock=True) if held.day_id else None
        yield session, held_job(session, held), day


def begin(service: Service, held: Claim) -> Order | None:
    with _holding(service, held) as (session, job, day):
        if job is None:
            return None
        seconds = max(job.time_limit_s - job.spent_s, min(job.time_limit_s, 1))
        if day is None:
            return Order(job.kind, job.case or b"", job.method, seconds, job.seed)
        if job.purpose == "live":
            situation = situation_now(service, session, day)
            job.situation_id = situation.store(session)
        else:
            situation = service.library.scene(session, job.situation_id or 0).situation
        in_force, guide = (
            find(session, PlanRow, plan_id).content if plan_id else None
            for plan_id in (situation.plan_in_force_id, day.holding_plan_id)
        )
        parts = DayParts(
            find(session, SituationRow, job.situation_id or 0).content, in_force, guide, job.purpose == "live"
        )
        return Order(
            job.kind, find(session, TimetableRow, situation.timetable_id).case, job.method, seconds, job.seed, parts
        )


def take(service: Service, held: Claim, news: News) -> None:
    """Safe to repeat, as after a commit whose answer was lost."""
    with _holding(service, held) as (session, job, day):
        if job is None:
            return
        if isinstance(news, Ended):
            end(job, "failed" if news.error else "done", news.error)
            announce_end(session, job)
        elif isinstance(news, PinsDropped):
            job.warnings = [news.reason]
            situation = service.library.scene(session, job.situation_id or 0).situation
            job.situation_id = situation.model_copy(update={"pins": []}).store(session)
        elif isinstance(news, Withdrawn):
            job.options = {option: plan for option, plan in job.options.items() if option != news.option}
            job.result_version += 1
        elif day:
            _take_plan(service, session, job, day, news)
        elif not _is_bettered(job, news):
            job.result, job.cost, job.result_attempt = news.content, news.cost, job.attempt
            job.result_version += 1


def _is_bettered(job: JobRow, found: Found) -> bool:
    """A new attempt starts from nothing, and must not replace what an earlier one had reached."""
    return job.result_attempt != job.attempt and job.cost is not None and job.cost < found.cost


def _take_plan(service: Service, session: Session, job: JobRow, day: DayRow, found: Found) -> None:
    situation = service.library.scene(session, job.situation_id or 0).situation
    plan = PlanRow(
        day_id=day.id,
        job_id=job.id,
        situation_id=job.situation_id,
        option=found.option,
        what_if=job.purpose == "what_if",
        revision=situation.revision,
        now_s=situation.incident.now,
        digest=found.digest,
        content=found.content,
        created_by=SERVICE,
    )
    session.add(plan)
    session.flush()
    # A new attempt has read the day afresh, so the plans of an earlier one are history rather than options.
    job.options = (job.options if job.result_attempt == job.attempt else {}) | {plan.option: plan.id}
    job.result_attempt, job.result_version = job.attempt, job.result_version + 1
    if found.option == "least_delay":
        job.cost = found.cost
        if job.purpose == "live":
            _hold_to(session, job, day, plan)


def _hold_to(session: Session, job: JobRow, day: DayRow, plan: PlanRow) -> None:
    if day.holding_plan_id is None or find(session, PlanRow, day.holding_plan_id).job_id <= job.id:
        day.holding_plan_id = plan.id
    if job.superseded_by:
        end(job, "cancelled")
    else:
        day.refresh_at_s = refresh_time(day, plan.now_s) if plan.digest["changed_trains"] else None


def announce_end(session: Session, job: JobRow) -> None:
    if job.purpose == "live" and job.day_id and not job.superseded_by:
        view, day = job_view(session, job), find(session, DayRow, job.day_id)
        if view.error:
            audit.record(session, SERVICE, "job.failed", f"found no plan: {view.error.detail}", day, job=job.id)
        webhooks.publish(session, "replan.ended", day, job=view.model_dump(mode="json"))
