"""Which workers are alive."""

import secrets
import socket
from datetime import datetime

from sqlalchemy import delete, select

from app.dispatch.jobs.queue import LEASE_S, database_time
from app.dispatch.messages import Page, Paging, View
from app.dispatch.service import Service
from app.store.columns import DatabaseTime
from app.store.tables import JobRow, WorkerRow

FORGOTTEN_AFTER_S = 3600


class Worker(View):
    name: str
    alive: bool
    ready: bool
    """Its solver is loaded. The first start after installing compiles it, which takes a minute or two."""
    job_id: int | None
    solver_pid: int | None
    silent_s: float
    started_at: datetime


def new_name() -> str:
    return f"{socket.gethostname()}-{secrets.token_hex(3)}"


def ready_names(service: Service) -> list[str]:
    ready = select(WorkerRow.name).where(WorkerRow.ready, WorkerRow.seen_s > DatabaseTime() - LEASE_S)
    with service.reading() as session:
        return list(session.scalars(ready))


def is_ready_here(service: Service) -> bool:
    return any(name.rpartition("-")[0] == socket.gethostname() for name in ready_names(service))


def check_in(service: Service, name: str, solver_pid: int | None, *, ready: bool) -> None:
    with service.writing() as session:
        row = session.scalar(select(WorkerRow).filter_by(name=name))
        if row is None:
            session.execute(delete(WorkerRow).where(WorkerRow.seen_s < DatabaseTime() - FORGOTTEN_AFTER_S))
        now, row = database_time(session), row or WorkerRow(name=name)
        row.ready, row.solver_pid, row.seen_s = ready, solver_pid, now
        session.add(row)


def check_out(service: Service, name: str) -> None:
    with service.writing() as session:
        session.execute(delete(WorkerRow).filter_by(name=name))


def list_workers(service: Service, paging: Paging) -> Page[Worker]:
    with service.reading() as session:
        now = database_time(session)
        jobs = dict(session.execute(select(JobRow.worker, JobRow.id).filter_by(state="running")).all())

        def present(row: WorkerRow) -> Worker:
            silent_s = round(max(0, now - row.seen_s), 1)
            return Worker(
                name=row.name,
                alive=silent_s < LEASE_S,
                ready=row.ready and silent_s < LEASE_S,
                job_id=jobs.get(row.name),
                solver_pid=row.solver_pid,
                silent_s=silent_s,
                started_at=row.started_at,
            )

        return paging.page(session, WorkerRow, present)
