"""The OpenAPI description, with what FastAPI cannot see: roles, limits and problems."""

from collections.abc import Iterable
from typing import Any

from fastapi import APIRouter, FastAPI
from fastapi.openapi.utils import get_openapi

from app.api.guard import COOKIE, GuardedRoute
from app.api.problems import MEDIA_TYPE
from app.dispatch.refusals import REASONS, RefusedError

_SUMMARY = "Decision support for railway dispatchers. Railmend advises; it is no interlocking or safety system."


def describe(app: FastAPI, routers: Iterable[APIRouter]) -> dict[str, Any]:
    description = get_openapi(title=app.title, version=app.version, summary=_SUMMARY, routes=app.routes)
    components = description["components"]
    for name in ("HTTPValidationError", "ValidationError"):
        del components["schemas"][name]
    components["schemas"]["Problem"]["properties"]["id"]["examples"] = list(REASONS)
    example = RefusedError("plan_stale", "Plan 12 is of 09:20, and the day has changed since.").problem
    content = {"schema": {"$ref": "#/components/schemas/Problem"}, "example": example.model_dump(mode="json")}
    components["responses"] = {"Problem": {"description": "An RFC 9457 problem.", "content": {MEDIA_TYPE: content}}}
    components["securitySchemes"] = {
        "key": {"type": "http", "scheme": "bearer", "description": "From `railmend key create`."},
        "session": {"type": "apiKey", "in": "cookie", "name": COOKIE, "description": "Writes need X-CSRF-Token too."},
    }
    for route in (route for router in routers for route in router.routes):
        if isinstance(route, GuardedRoute) and route.include_in_schema:
            for method in route.methods or ():
                _complete(description["paths"][route.path_format][method.lower()], route)
    return description


def _complete(operation: dict[str, Any], route: GuardedRoute) -> None:
    operation["responses"].pop("422", None)
    operation["responses"]["default"] = {"$ref": "#/components/responses/Problem"}
    if route.role:
        operation["security"], operation["x-role"] = [{"key": []}, {"session": []}], route.role
    if "requestBody" in operation:
        operation["x-max-body-bytes"] = route.body_limit
