"""Health, metrics, workers, the audit log and this API's description."""

from collections.abc import Iterator
from typing import Annotated, Any

from fastapi import Query, Request, Response
from prometheus_client import CONTENT_TYPE_LATEST, REGISTRY, CollectorRegistry, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from app.api.answers import files_answered
from app.api.guard import Anyone, Viewer, new_router
from app.api.parameters import Paged, TheService
from app.dispatch import audit, health
from app.dispatch.jobs import workers
from app.dispatch.messages import Page, View
from app.dispatch.refusals import RefusedError
from app.dispatch.service import Service

router = new_router("operations", prefix="")


class Health(View):
    status: str = "ok"


class Readiness(Health):
    workers: int
    """With a solver loaded. Reports are taken even when there is none."""


@router.get("/healthz")
async def get_health(_: Anyone) -> Health:
    """The process answers."""
    return Health()


@router.get("/readyz")
def get_readiness(_: Anyone, service: TheService, worker: bool = False) -> Readiness:
    """The database answers too; with `worker=true`, so does a worker."""
    if not (ready := health.ready_workers(service)) and worker:
        raise RefusedError("not_ready", "No worker has a solver loaded.")
    return Readiness(workers=ready)


class _FromTheDatabase(Collector):
    def __init__(self, service: Service) -> None:
        self._service = service

    def collect(self) -> Iterator[GaugeMetricFamily]:
        backlog, jobs = health.backlog(self._service), GaugeMetricFamily("railmend_jobs", "Jobs.", labels=["state"])
        for state, count in backlog.jobs.items():
            jobs.add_metric([state], count)
        yield jobs
        yield GaugeMetricFamily("railmend_job_wait_seconds", "The longest wait in the queue.", backlog.longest_wait_s)
        yield GaugeMetricFamily("railmend_workers_ready", "With a solver loaded.", health.ready_workers(self._service))
        yield GaugeMetricFamily("railmend_webhooks_pending", "Messages in the outbox.", backlog.pending_deliveries)


@router.get("/metrics", response_class=Response, responses=files_answered("text/plain"))
def get_metrics(_: Viewer, service: TheService) -> Response:
    """For Prometheus: this process's requests, and the whole installation's queue."""
    shared = CollectorRegistry()
    shared.register(_FromTheDatabase(service))
    return Response(generate_latest(REGISTRY) + generate_latest(shared), media_type=CONTENT_TYPE_LATEST)


@router.get("/api/v1/openapi.json")
def get_description(_: Viewer, request: Request) -> dict[str, Any]:
    description: dict[str, Any] = request.app.state.description()
    return description


@router.get("/api/v1/workers")
def list_workers(_: Viewer, service: TheService, paging: Paged) -> Page[workers.Worker]:
    return workers.list_workers(service, paging)


@router.get("/api/v1/audit")
def list_audit(
    caller: Viewer,
    service: TheService,
    paging: Paged,
    day: Annotated[str | None, Query(description="`AREA-YYYY-MM-DD`.")] = None,
    action: str | None = None,
) -> Page[audit.AuditEntry]:
    """Everyone sees what was done to days; administrators also see accounts, uploads, webhooks and one-off jobs."""
    return audit.list_entries(service, paging, day, action, everything=caller.may_act_as("admin"))
