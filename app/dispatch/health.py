"""The figures by which the service is watched."""

from dataclasses import dataclass
from typing import get_args

from sqlalchemy import func, select

from app.dispatch.jobs.queue import next_due_in
from app.dispatch.jobs.views import State
from app.dispatch.jobs.workers import ready_names
from app.dispatch.service import Service
from app.store.tables import DeliveryRow, JobRow


@dataclass(frozen=True)
class Backlog:
    jobs: dict[str, int]
    longest_wait_s: float
    pending_deliveries: int


def ready_workers(service: Service) -> int:
    return len(ready_names(service))


def backlog(service: Service) -> Backlog:
    with service.reading() as session:
        counts = dict(session.execute(select(JobRow.state, func.count()).group_by(JobRow.state)).all())
        pending = session.scalar(select(func.count()).where(DeliveryRow.state == "pending")) or 0
    return Backlog(dict.fromkeys(get_args(State), 0) | counts, max(0, -(next_due_in(service) or 0)), pending)
