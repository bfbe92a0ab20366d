"""Signing in and out."""

from fastapi import Request, Response

from app.api.guard import COOKIE, Anyone, Viewer, new_router
from app.api.parameters import TheService
from app.dispatch.access import sessions
from app.dispatch.access.roles import Role
from app.dispatch.messages import View

router = new_router("session")


class SignedIn(View):
    name: str
    role: Role
    csrf_token: str | None
    """Send it as X-CSRF-Token with every request but GET. Null for a key, which needs none."""


def _address(request: Request) -> str:
    return request.client.host if request.client else "unknown"


@router.post("/session")
def sign_in(
    _: Anyone, service: TheService, request: Request, response: Response, credentials: sessions.Credentials
) -> SignedIn:
    caller = sessions.sign_in(service, credentials, _address(request))
    life_s, secure = int(sessions.SESSION_LIFE.total_seconds()), request.url.scheme == "https"
    response.set_cookie(COOKIE, caller.session_token or "", life_s, httponly=True, secure=secure, samesite="strict")
    return SignedIn.model_validate(caller)


@router.get("/session")
async def get_session(caller: Viewer) -> SignedIn:
    return SignedIn.model_validate(caller)


@router.delete("/session", status_code=204)
def sign_out(caller: Viewer, service: TheService, response: Response) -> None:
    sessions.sign_out(service, caller)
    response.delete_cookie(COOKIE, httponly=True, samesite="strict")


@router.put("/session/password", status_code=204)
def change_password(caller: Viewer, service: TheService, request: Request, change: sessions.PasswordChange) -> None:
    """The user's other sessions end."""
    sessions.change_own_password(service, caller, change, _address(request))
