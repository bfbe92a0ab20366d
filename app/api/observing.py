"""Around every request: its id, safe headers, a log line, a timing, and an answer even to a fault of ours."""

import logging
import secrets
import time

from prometheus_client import Histogram
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.api.problems import answer
from app.dispatch.refusals import RefusedError

log = logging.getLogger("app.api.requests")

REQUEST_SECONDS = Histogram("railmend_request_seconds", "Time until an answer begins.", ("method", "route", "status"))

_METHODS = {"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE"}
_HEADERS = {
    "content-security-policy": "default-src 'self'; img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'",
    "x-content-type-options": "nosniff",
    "referrer-policy": "no-referrer",
    "cache-control": "no-store",
}


class Observing:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        began, request_id, answered = time.perf_counter(), secrets.token_hex(8), False

        async def send_observed(message: Message) -> None:
            nonlocal answered
            if message["type"] == "http.response.start":
                answered, headers = True, MutableHeaders(scope=message)
                for name, value in (*_HEADERS.items(), ("x-request-id", request_id)):
                    headers.setdefault(name, value)
                _record(scope, request_id, message["status"], time.perf_counter() - began)
            await send(message)

        try:
            await self._app(scope, receive, send_observed)
        except Exception:
            log.exception("A request failed.", extra={"fields": {"request_id": request_id}})
            if not answered:
                problem = RefusedError("internal_error", f"The log has the cause, under {request_id}.").problem
                await answer(problem)(scope, receive, send_observed)
        return None


def _record(scope: Scope, request_id: str, status: int, seconds: float) -> None:
    # The route's pattern and not the path, or callers could make labels without end.
    method, route = scope["method"] if scope["method"] in _METHODS else "other", getattr(scope.get("route"), "path", "")
    REQUEST_SECONDS.labels(method, route or "other", status).observe(seconds)
    if log.isEnabledFor(logging.INFO):
        caller = scope.get("state", {}).get("caller")
        fields = {"request_id": request_id, "method": method, "path": scope["path"], "status": status}
        log.info(
            "request", extra={"fields": fields | {"ms": round(seconds * 1000, 1), "actor": caller and caller.actor}}
        )
