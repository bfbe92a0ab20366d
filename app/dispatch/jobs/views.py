"""Reading jobs: their state, input and results."""

from datetime import datetime
from typing import Literal, get_args

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.dispatch.jobs.messages import Option
from app.dispatch.kinds import KINDS
from app.dispatch.messages import Page, Paging, View
from app.dispatch.plans.versions import PlanVersion, plan_view
from app.dispatch.refusals import Problem, RefusedError, find
from app.dispatch.service import Service
from app.formats.native import case_as_json
from app.store.columns import pack, unpack
from app.store.tables import DayRow, JobRow, PlanRow

State = Literal["queued", "running", "done", "failed", "cancelled"]
Purpose = Literal["live", "what_if", "one_off"]


class Job(View):
    id: int
    kind: str
    purpose: Purpose
    name: str | None
    """The case's or the day's."""
    day: str | None
    state: State
    method: str
    time_limit_s: float
    seed: int
    attempt: int
    worker: str | None
    stop_asked: bool
    superseded_by: int | None
    """The job that replaced this one, which a report had made stale."""
    result_version: int
    """Rises with each better result; 0 until there is one."""
    cost: float | None
    options: list[PlanVersion]
    """For a day's job: the newest plan of each option that differs from those before it."""
    warnings: list[str]
    error: Problem | None
    exports: list[str]
    """The file endings in which the result can be had, besides JSON."""
    replay: str
    """The command that solves the job's input again."""
    created_by: str
    created_at: datetime
    started_at: datetime | None
    ended_at: datetime | None


_STORED = [name for name in Job.model_fields if name not in ("day", "options", "exports", "replay")]


def job_view(session: Session, job: JobRow) -> Job:
    day = find(session, DayRow, job.day_id) if job.day_id else None
    options = []
    if day and job.options:
        rows = session.scalars(select(PlanRow).where(PlanRow.id.in_(job.options.values())))
        options = [plan_view(row, day) for row in sorted(rows, key=lambda row: get_args(Option).index(row.option))]
    flags = f"--method {job.method} --time-limit {job.time_limit_s:g} --seed {job.seed}"
    return Job(
        **{name: getattr(job, name) for name in _STORED},
        day=day.key if day else None,
        options=options,
        exports=list(KINDS[job.kind].exports),
        replay=f"railmend {KINDS[job.kind].command} job-{job.id}.json -o result.json {flags}",
    )


def get_job(service: Service, job_id: int) -> Job:
    with service.reading() as session:
        return job_view(session, find(session, JobRow, job_id))


def list_jobs(service: Service, paging: Paging, **equal: str | int | None) -> Page[Job]:
    where = [getattr(JobRow, column) == value for column, value in equal.items() if value]
    with service.reading() as session:
        return paging.page(session, JobRow, lambda job: job_view(session, job), *where)


def packed_input(service: Service, job_id: int) -> bytes:
    with service.reading() as session:
        job = find(session, JobRow, job_id)
        if job.situation_id:
            return pack(case_as_json(service.library.scene(session, job.situation_id).case))
        if job.case is None:
            raise RefusedError("not_found", f"Job {job_id} has no input: a live job reads the day only when it starts.")
        return job.case


def packed_result(service: Service, job_id: int) -> bytes:
    with service.reading() as session:
        job = find(session, JobRow, job_id)
        if plan_id := job.options.get("least_delay"):
            return find(session, PlanRow, plan_id).content
        if job.result is None:
            raise RefusedError("no_result_yet", f"Job {job_id} is {job.state}, and has no result.")
        return job.result


def exported_result(service: Service, job_id: int, ending: str) -> bytes:
    kind = KINDS[get_job(service, job_id).kind]
    if ending not in kind.exports:
        raise RefusedError(
            "not_found", f"This kind of job exports {', '.join(kind.exports) or 'nothing but its JSON'}."
        )
    result = unpack(packed_result(service, job_id))
    return kind.exports[ending](kind.parse(unpack(packed_input(service, job_id)), lambda _: None), result)
