"""The three roles, and the secrets that stand for someone."""

import hashlib
import secrets
from dataclasses import dataclass
from typing import Annotated, Literal, get_args

from pydantic import Field

Role = Literal["viewer", "dispatcher", "admin"]
AccountName = Annotated[
    str, Field(min_length=1, max_length=64, pattern=r"^[^\s\x00-\x1f\x7f]+( [^\s\x00-\x1f\x7f]+)*$")
]

COMMAND_LINE = "command line"
SERVICE = "service"


@dataclass(frozen=True)
class Caller:
    name: str
    role: Role
    actor: str
    """As the audit log names them."""
    user_id: int | None = None
    session_token: str | None = None

    def may_act_as(self, role: Role) -> bool:
        return get_args(Role).index(self.role) >= get_args(Role).index(role)

    @property
    def csrf_token(self) -> str | None:
        """Another site can make the browser send the cookie, but can neither read it nor derive this."""
        return self.session_token and token_hash(f"csrf {self.session_token}")


def new_token() -> str:
    return secrets.token_urlsafe(32)


def token_hash(token: str) -> str:
    """Tokens are 256 random bits, so a fast hash is as safe as a slow one."""
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
