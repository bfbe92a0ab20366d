"""Signing in and out, by password or by link."""

import threading
from datetime import timedelta
from functools import cache
from typing import Self

from pydantic import Field, model_validator
from sqlalchemy import bindparam, delete, or_, select
from sqlalchemy.orm import Session

from app.dispatch import audit
from app.dispatch.access.roles import Caller, new_token, token_hash
from app.dispatch.access.users import PASSWORDS, Password, UserChange, change_user, user_named
from app.dispatch.messages import Body, example
from app.dispatch.refusals import RefusedError, find
from app.dispatch.service import Service
from app.store.columns import utc_now
from app.store.tables import SignInAttemptRow, TicketRow, UserRow

SESSION_LIFE = timedelta(hours=16)
"""Longer than any shift, so that nobody is signed out in the middle of an incident."""
LINK_LIFE = timedelta(hours=1)
ATTEMPT_WINDOW = timedelta(minutes=5)
MOST_FAILURES = 5
"""For one name from one address."""
MOST_FAILURES_OVERALL = 50
"""For one name from anywhere, or from one address for any name."""

_HOLDER = (
    select(UserRow.id, UserRow.name, UserRow.role)
    .join(TicketRow)
    .where(TicketRow.token_hash == bindparam("hash"), TicketRow.kind == "session")
    .where(TicketRow.expires_at > bindparam("now"), ~UserRow.disabled)
)
# Each check takes 64 MB for a moment.
_VERIFYING = threading.Semaphore(2)


class Credentials(Body):
    """A name and a password, or the token of a sign-in link."""

    model_config = example({"name": "desk-2", "password": "a long passphrase"})

    name: str | None = Field(default=None, max_length=64)
    password: str | None = Field(default=None, max_length=200)
    token: str | None = Field(default=None, max_length=200)

    @model_validator(mode="after")
    def _one_or_the_other(self) -> Self:
        if bool(self.token) == bool(self.name and self.password):
            raise ValueError("give a name and a password, or a token")
        return self


class PasswordChange(Body):
    model_config = example({"current": "a long passphrase", "new": "another long passphrase"})

    current: str = Field(default="", max_length=200)
    """Not needed by a user who has no password yet."""
    new: Password


def _issue(session: Session, user: UserRow, kind: str, life: timedelta) -> str:
    token = new_token()
    session.execute(delete(TicketRow).where(TicketRow.expires_at < utc_now()))
    session.add(TicketRow(token_hash=token_hash(token), kind=kind, user_id=user.id, expires_at=utc_now() + life))
    return token


def sign_in_link(service: Service, actor: str, name: str, *, reusable: bool = False) -> str:
    """The part of the link that follows the service's address. The token is in the fragment, which no log sees."""
    with service.writing() as session:
        user = user_named(session, name)
        if user is None or user.disabled:
            raise RefusedError("not_found", f"There is no enabled user called {name}.")
        token = _issue(session, user, *(("reusable link", SESSION_LIFE) if reusable else ("link", LINK_LIFE)))
        audit.record(session, actor, "user.link_made", f"made a sign-in link for {user.name}", user=user.id)
    return f"/#/sign-in?token={token}"


def _count_attempt(service: Service, name: str, address: str) -> None:
    """Before the password is looked at, so that guessing in parallel gains nothing."""
    attempts = SignInAttemptRow
    with service.writing() as session:
        service.database.take_turn(session, "sign-in")
        session.execute(delete(attempts).where(attempts.at < utc_now() - ATTEMPT_WINDOW))
        same = attempts.name == name, attempts.address == address
        recent = session.execute(select(*same).where(or_(*same))).all()
        by_name, by_address = (sum(row[column] for row in recent) for column in (0, 1))
        if sum(map(all, recent)) >= MOST_FAILURES or max(by_name, by_address) >= MOST_FAILURES_OVERALL:
            raise RefusedError("too_many_attempts", "Too many failed sign-ins. Wait five minutes and try again.")
        session.add(attempts(name=name, address=address))


def _forget_attempts(session: Session, name: str, address: str) -> None:
    session.execute(delete(SignInAttemptRow).filter_by(name=name, address=address))


@cache
def _decoy_hash() -> str:
    return PASSWORDS.hash(new_token())


def _password_fits(user: UserRow | None, password: str) -> bool:
    """An unknown name takes as long as a known one."""
    with _VERIFYING:
        return PASSWORDS.verify(password, (user and user.password_hash) or _decoy_hash())


def _redeem(service: Service, token: str) -> UserRow | None:
    with service.writing() as session:
        query = select(TicketRow).where(TicketRow.token_hash == token_hash(token), TicketRow.kind != "session")
        ticket = session.scalar(query.where(TicketRow.expires_at > utc_now()).with_for_update())
        if ticket and ticket.kind == "link":
            session.delete(ticket)
        return session.get(UserRow, ticket.user_id) if ticket else None


def sign_in(service: Service, credentials: Credentials, address: str) -> Caller:
    subject = "" if credentials.token else (credentials.name or "").casefold()
    _count_attempt(service, subject, address)
    if credentials.token:
        user, cause = _redeem(service, credentials.token), "The link has been used or has run out; ask for a new one."
    else:
        with service.reading() as session:
            user, cause = user_named(session, credentials.name or ""), "The name or the password is wrong."
        user = user if _password_fits(user, credentials.password or "") else None
    if user is None or user.disabled:
        raise RefusedError("wrong_credentials", cause)
    with service.writing() as session:
        _forget_attempts(session, subject, address)
        token = _issue(session, user, "session", SESSION_LIFE)
        audit.record(session, f"user:{user.name}", "user.signed_in", f"signed in from {address}")
    caller = session_holder(service, token)
    if caller is None:
        raise RefusedError("wrong_credentials", cause)
    return caller


def sign_out(service: Service, caller: Caller) -> None:
    with service.writing() as session:
        session.execute(delete(TicketRow).filter_by(token_hash=token_hash(caller.session_token or "")))


def session_holder(service: Service, token: str) -> Caller | None:
    with service.reading() as session:
        row = session.connection().execute(_HOLDER, {"hash": token_hash(token), "now": utc_now()}).first()
    return None if row is None else Caller(row.name, row.role, f"user:{row.name}", row.id, token)


def change_own_password(service: Service, caller: Caller, change: PasswordChange, address: str) -> None:
    if caller.user_id is None:
        raise RefusedError("role_too_low", "A key has no password.")
    _count_attempt(service, caller.name.casefold(), address)
    with service.reading() as session:
        user = find(session, UserRow, caller.user_id)
    if user.password_hash and not _password_fits(user, change.current):
        raise RefusedError("bad_input", "current: this is not your password")
    change_user(service, caller.actor, user.id, UserChange(password=change.new), token_hash(caller.session_token or ""))
    with service.writing() as session:
        _forget_attempts(session, caller.name.casefold(), address)
