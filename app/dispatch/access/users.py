"""The people who sign in. They are disabled and never deleted, so that the audit log keeps its meaning."""

from datetime import datetime
from typing import Annotated

from pwdlib import PasswordHash
from pydantic import Field
from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session

from app.dispatch import audit
from app.dispatch.access.roles import AccountName, Role
from app.dispatch.messages import Body, Page, Paging, View, example
from app.dispatch.refusals import RefusedError, find
from app.dispatch.service import Service
from app.store.tables import TicketRow, UserRow

PASSWORDS = PasswordHash.recommended()
Password = Annotated[str, Field(min_length=10, max_length=200)]


class NewUser(Body):
    model_config = example({"name": "desk-2", "role": "dispatcher", "password": "a long passphrase"})

    name: AccountName
    role: Role
    password: Password | None = None
    """Without one, the user can sign in only by a link."""


class UserChange(Body):
    model_config = example({"role": "viewer"})

    role: Role | None = None
    password: Password | None = None
    disabled: bool | None = None


class User(View):
    id: int
    name: str
    role: Role
    disabled: bool
    created_at: datetime


def user_named(session: Session, name: str) -> UserRow | None:
    return session.scalar(select(UserRow).where(func.lower(UserRow.name) == func.lower(name.replace("\x00", " "))))


def create_user(service: Service, actor: str, wanted: NewUser) -> User:
    password_hash = wanted.password and PASSWORDS.hash(wanted.password)
    with service.writing() as session:
        service.database.take_turn(session, "users")
        if user_named(session, wanted.name):
            raise RefusedError("name_taken", f"There is already a user called {wanted.name}.")
        session.add(row := UserRow(name=wanted.name, role=wanted.role, password_hash=password_hash))
        session.flush()
        audit.record(session, actor, "user.created", f"created the {row.role} {row.name}", user=row.id)
        return User.model_validate(row)


def change_user(service: Service, actor: str, user_id: int, change: UserChange, keep_ticket: str = "") -> User:
    """A new password, or being disabled, ends every session but the one whose hash is `keep_ticket`."""
    password_hash = change.password and PASSWORDS.hash(change.password)
    with service.writing() as session:
        service.database.take_turn(session, "users")
        row = find(session, UserRow, user_id)
        was_admin = row.role == "admin" and not row.disabled
        row.role = change.role or row.role
        row.password_hash = password_hash or row.password_hash
        row.disabled = row.disabled if change.disabled is None else change.disabled
        if was_admin and not session.scalar(select(func.count()).where(UserRow.role == "admin", ~UserRow.disabled)):
            raise RefusedError("last_admin", f"{row.name} is the only administrator; appoint another first.")
        if password_hash or row.disabled:
            session.execute(delete(TicketRow).where(TicketRow.user_id == row.id, TicketRow.token_hash != keep_ticket))
        changed = change.model_dump(exclude_none=True) | ({"password": "changed"} if password_hash else {})
        text = ", ".join(f"{field} {value}".lower() for field, value in changed.items()) or "nothing"
        audit.record(
            session, actor, "user.changed", f"changed the user {row.name}: {text}", user=row.id, changed=changed
        )
        return User.model_validate(row)


def list_users(service: Service, paging: Paging) -> Page[User]:
    with service.reading() as session:
        return paging.page(session, UserRow, User.model_validate)
