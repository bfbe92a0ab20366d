"""Who may call a route and how much they may send. Both are settled before the body is read."""

from collections.abc import Callable, Coroutine
from dataclasses import dataclass
from hmac import compare_digest
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Request, Response
from fastapi.routing import APIRoute
from starlette.concurrency import run_in_threadpool
from starlette.types import Message

from app.dispatch.access.keys import key_holder
from app.dispatch.access.roles import Caller, Role
from app.dispatch.access.sessions import session_holder
from app.dispatch.refusals import RefusedError
from app.dispatch.service import Service
from app.formats.json_text import parse_json
from app.railway.errors import BadInputError
from app.railway.limits import MAX_FILE_BYTES

COOKIE = "railmend_session"
MEGABYTE = 2**20
_LIMIT = "x-max-body-bytes"


def takes_up_to(size: int) -> dict[str, Any]:
    """For a route's `openapi_extra`. Others take one megabyte."""
    return {_LIMIT: size}


TAKES_A_FILE = takes_up_to(MAX_FILE_BYTES + MEGABYTE)


@dataclass(frozen=True)
class _Needs:
    role: Role | None

    async def __call__(self, request: Request) -> Any:
        return request.state.caller


Anyone = Annotated[None, Depends(_Needs(None))]
Viewer = Annotated[Caller, Depends(_Needs("viewer"))]
Dispatcher = Annotated[Caller, Depends(_Needs("dispatcher"))]
Admin = Annotated[Caller, Depends(_Needs("admin"))]


def service_of(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


def identify(request: Request) -> Caller:
    scheme, _, key = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        if caller := key_holder(service_of(request), key.strip()):
            return caller
        raise RefusedError("not_signed_in", "The key is unknown or revoked.")
    token = request.cookies.get(COOKIE)
    if not (token and (caller := session_holder(service_of(request), token))):
        raise RefusedError("not_signed_in", "Sign in, or send the header Authorization: Bearer KEY.")
    sent = request.headers.get("x-csrf-token", "")
    if request.method not in ("GET", "HEAD") and not compare_digest(sent.encode(), (caller.csrf_token or "").encode()):
        raise RefusedError("csrf_token_wrong", "Send the csrf_token of GET /api/v1/session as X-CSRF-Token.")
    return caller


class _BoundedRequest(Request):
    def __init__(self, request: Request, limit: int) -> None:
        super().__init__(request.scope, self._receive_within_limit)
        self._source, self._limit, self._received = request.receive, limit, 0
        self.parsed: Any = None
        declared = request.headers.get("content-length", "")
        self._require_within_limit(int(declared[:20]) if declared.isdecimal() else 0)

    def _require_within_limit(self, size: int) -> None:
        if size > self._limit:
            raise RefusedError("body_too_large", f"This route takes up to {self._limit // MEGABYTE} MB.")

    async def _receive_within_limit(self) -> Message:
        message = await self._source()
        self._received += len(message.get("body", b""))
        self._require_within_limit(self._received)
        return message

    async def read_json(self) -> None:
        """With the errors that files get, and off the event loop, as a case may be large."""
        if not (content := await self.body()):
            return
        # This also keeps another site's form from signing a browser in.
        if self.headers.get("content-type", "").partition(";")[0].strip().lower() != "application/json":
            raise RefusedError("unsupported_media_type", "Send the header Content-Type: application/json.")
        try:
            self.parsed = await run_in_threadpool(parse_json, content)
        except BadInputError as error:
            raise RefusedError("bad_request", f"body: {error}") from None

    async def json(self) -> Any:
        return self.parsed


class GuardedRoute(APIRoute):
    """A route that names no role does not start, so none can be left open by mistake."""

    @property
    def role(self) -> Role | None:
        needs = [found.call for found in self.dependant.dependencies if isinstance(found.call, _Needs)]
        if len(needs) != 1:
            raise TypeError(f"{self.path} must take one of Anyone, Viewer, Dispatcher and Admin")
        return needs[0].role

    @property
    def body_limit(self) -> int:
        return int((self.openapi_extra or {}).get(_LIMIT, MEGABYTE))

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle, role, limit = super().get_route_handler(), self.role, self.body_limit
        media_type = getattr(self.body_field.field_info, "media_type", None) if self.body_field else None

        async def guarded(request: Request) -> Response:
            request.state.caller = caller = await run_in_threadpool(identify, request) if role else None
            if role and caller and not caller.may_act_as(role):
                raise RefusedError("role_too_low", f"This needs the role {role}, and {caller.name} is a {caller.role}.")
            bounded = _BoundedRequest(request, limit)
            if media_type == "application/json":
                await bounded.read_json()
            return await handle(bounded)

        return guarded


def new_router(tag: str, prefix: str = "/api/v1") -> APIRouter:
    return APIRouter(
        prefix=prefix, tags=[tag], route_class=GuardedRoute, generate_unique_id_function=lambda route: route.name
    )
