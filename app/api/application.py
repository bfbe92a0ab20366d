"""The web application."""

from functools import cache
from importlib.metadata import version

from fastapi import FastAPI

from app.api import screen
from app.api.description import describe
from app.api.observing import Observing
from app.api.problems import answer_errors_as_problems
from app.api.routes import (
    accounts,
    days,
    jobs,
    lineplan,
    metro,
    operations,
    plans,
    reports,
    session,
    station,
    timetables,
    webhooks,
)
from app.api.shared_reads import SharedReads
from app.dispatch.service import Service

ROUTERS = [
    module.router
    for module in (
        operations,
        session,
        timetables,
        days,
        reports,
        plans,
        jobs,
        station,
        metro,
        lineplan,
        accounts,
        webhooks,
        screen,
    )
]


def create_app(service: Service | None) -> FastAPI:
    """Without a service it can only describe itself."""
    # The usual pages of interactive docs load from the internet, and would need no key.
    app = FastAPI(title="Railmend", version=version("railmend"), openapi_url=None, redirect_slashes=False)
    app.state.service, app.state.shared_reads = service, SharedReads()
    app.state.description = cache(lambda: describe(app, ROUTERS))
    for router in ROUTERS:
        app.include_router(router)
    answer_errors_as_problems(app)
    app.add_middleware(Observing)
    return app
