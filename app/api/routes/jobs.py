"""Jobs, and cases for one-off jobs."""

from collections.abc import AsyncIterator
from typing import Annotated, Any

from fastapi import Depends, Header, Request, Response, UploadFile
from fastapi.sse import EventSourceResponse, ServerSentEvent
from pydantic import BaseModel

from app.api.answers import MEDIA_TYPES, download, files_answered, stored_json
from app.api.guard import TAKES_A_FILE, Dispatcher, Viewer, new_router
from app.api.parameters import Id, Paged, TheService
from app.api.shared_reads import shared_json
from app.api.streams import follow
from app.api.uploads import named_contents
from app.dispatch import cases
from app.dispatch.jobs import submitting, views
from app.dispatch.jobs.queue import OPEN_STATES
from app.dispatch.jobs.views import Job
from app.dispatch.kinds import KindName
from app.dispatch.messages import Page

router = new_router("jobs")


@router.post("/jobs", status_code=202, openapi_extra=TAKES_A_FILE)
def submit_job(
    caller: Dispatcher,
    service: TheService,
    response: Response,
    request: submitting.JobRequest,
    idempotency_key: Annotated[
        str | None, Header(max_length=200, description="The same key gives the same job.")
    ] = None,
) -> Job:
    """Solves a whole case. Live incidents go ahead of it."""
    job = submitting.submit(service, caller.actor, request, idempotency_key)
    response.headers["location"] = f"/api/v1/jobs/{job.id}"
    return job


@router.get("/jobs")
def list_jobs(
    _: Viewer,
    service: TheService,
    paging: Paged,
    state: views.State | None = None,
    kind: KindName | None = None,
    purpose: views.Purpose | None = None,
) -> Page[Job]:
    return views.list_jobs(service, paging, state=state, kind=kind, purpose=purpose)


@router.get("/jobs/{job_id}", response_model=Job)
async def get_job(_: Viewer, service: TheService, request: Request, job_id: Id) -> Response:
    return await shared_json(request, lambda: views.get_job(service, job_id))


def _existing_job(service: TheService, job_id: Id) -> int:
    return views.get_job(service, job_id).id


def _has_ended(job: BaseModel) -> bool:
    return isinstance(job, Job) and job.state not in OPEN_STATES


@router.get("/jobs/{job_id}/events", response_class=EventSourceResponse)
async def follow_job(
    _: Viewer, service: TheService, request: Request, known: Annotated[int, Depends(_existing_job)]
) -> AsyncIterator[ServerSentEvent]:
    """`job` events, each the whole job: at once, on every change, and at least every 3 s, until it ends."""
    async for event in follow(request, "job", lambda: views.get_job(service, known), _has_ended):
        yield event


@router.get("/jobs/{job_id}/result", response_model=dict[str, Any])
def get_job_result(_: Viewer, service: TheService, request: Request, job_id: Id) -> Response:
    """The best result so far, as the kind's command writes it; 404 until there is one."""
    return stored_json(request, views.packed_result(service, job_id), f"result-{job_id}.json")


@router.get("/jobs/{job_id}/input", response_model=dict[str, Any])
def get_job_input(_: Viewer, service: TheService, request: Request, job_id: Id) -> Response:
    """The case that was solved, for the job's `replay` command."""
    return stored_json(request, views.packed_input(service, job_id), f"job-{job_id}.json")


@router.get("/jobs/{job_id}/exports/{ending}", response_class=Response, responses=files_answered(*MEDIA_TYPES.values()))
def export_job_result(_: Viewer, service: TheService, job_id: Id, ending: str) -> Response:
    """The best result so far, in one of the job's `exports`."""
    return download(views.exported_result(service, job_id, ending), f"result-{job_id}.{ending}", ending)


@router.post("/jobs/{job_id}/stop")
def stop_job(caller: Dispatcher, service: TheService, job_id: Id) -> Job:
    """The job soon ends as `done`, with the best that it has found."""
    return submitting.stop(service, caller.actor, job_id)


@router.post("/jobs/{job_id}/cancel")
def cancel_job(caller: Dispatcher, service: TheService, job_id: Id) -> Job:
    """The job ends at once as `cancelled`. What it has stored stays."""
    return submitting.cancel(service, caller.actor, job_id)


@router.get("/examples")
def list_examples(_: Viewer) -> Page[cases.ExampleEntry]:
    return Page(items=cases.list_examples(), next=None)


@router.get("/examples/{name}", response_model=dict[str, Any])
def get_example(_: Viewer, request: Request, name: str) -> Response:
    return stored_json(request, cases.packed_example(name))


@router.post("/cases/{kind}", response_model=cases.ConvertedCase, openapi_extra=TAKES_A_FILE)
def convert_case(_: Dispatcher, request: Request, kind: KindName, file: list[UploadFile]) -> Response:
    """From files in any format that the kind's command takes to the case for a job. Nothing is stored."""
    return stored_json(request, cases.packed_conversion(kind, named_contents(file)))
