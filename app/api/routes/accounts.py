"""Users and keys."""

from app.api.guard import Admin, new_router
from app.api.parameters import Id, Paged, TheService
from app.dispatch.access import keys, users
from app.dispatch.messages import Page

router = new_router("accounts")


@router.get("/users")
def list_users(_: Admin, service: TheService, paging: Paged) -> Page[users.User]:
    return users.list_users(service, paging)


@router.post("/users", status_code=201)
def create_user(caller: Admin, service: TheService, wanted: users.NewUser) -> users.User:
    return users.create_user(service, caller.actor, wanted)


@router.patch("/users/{user_id}")
def change_user(caller: Admin, service: TheService, user_id: Id, change: users.UserChange) -> users.User:
    """A new password, or being disabled, signs the user out everywhere."""
    return users.change_user(service, caller.actor, user_id, change)


@router.get("/keys")
def list_keys(_: Admin, service: TheService, paging: Paged) -> Page[keys.Key]:
    return keys.list_keys(service, paging)


@router.post("/keys", status_code=201)
def create_key(caller: Admin, service: TheService, wanted: keys.NewKey) -> keys.CreatedKey:
    return keys.create_key(service, caller.actor, wanted)


@router.delete("/keys/{key_id}")
def revoke_key(caller: Admin, service: TheService, key_id: Id) -> keys.Key:
    return keys.revoke_key(service, caller.actor, key_id)
