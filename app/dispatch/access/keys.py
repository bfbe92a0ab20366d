"""API keys. Only a hash is kept, so a key is shown once."""

from datetime import datetime

from sqlalchemy import bindparam, select

from app.dispatch import audit
from app.dispatch.access.roles import AccountName, Caller, Role, new_token, token_hash
from app.dispatch.messages import Body, Page, Paging, View, example
from app.dispatch.refusals import find
from app.dispatch.service import Service
from app.store.columns import utc_now
from app.store.tables import KeyRow

_HOLDER = select(KeyRow.id, KeyRow.name, KeyRow.role).where(
    KeyRow.token_hash == bindparam("hash"), KeyRow.revoked_at.is_(None)
)


class NewKey(Body):
    model_config = example({"name": "ctc-north", "role": "dispatcher"})

    name: AccountName
    role: Role


class Key(View):
    id: int
    name: str
    role: Role
    prefix: str
    """The key's first characters, to tell it by."""
    created_at: datetime
    revoked_at: datetime | None


class CreatedKey(Key):
    key: str
    """Shown only now."""


def create_key(service: Service, actor: str, wanted: NewKey) -> CreatedKey:
    token = f"rm_{new_token()}"
    with service.writing() as session:
        session.add(row := KeyRow(name=wanted.name, role=wanted.role, token_hash=token_hash(token), prefix=token[:9]))
        session.flush()
        audit.record(session, actor, "key.created", f"created the {row.role} key {row.name}", key=row.id)
        return CreatedKey(**dict(Key.model_validate(row)), key=token)


def revoke_key(service: Service, actor: str, key_id: int) -> Key:
    with service.writing() as session:
        row = find(session, KeyRow, key_id, lock=True)
        if row.revoked_at is None:
            row.revoked_at = utc_now()
            audit.record(session, actor, "key.revoked", f"revoked the key {row.name}", key=row.id)
        return Key.model_validate(row)


def list_keys(service: Service, paging: Paging) -> Page[Key]:
    with service.reading() as session:
        return paging.page(session, KeyRow, Key.model_validate)


def key_holder(service: Service, token: str) -> Caller | None:
    with service.reading() as session:
        row = session.connection().execute(_HOLDER, {"hash": token_hash(token)}).first()
    return None if row is None else Caller(row.name, row.role, f"key:{row.name}#{row.id}")
