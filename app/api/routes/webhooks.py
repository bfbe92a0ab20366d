"""Webhooks."""

from app.api.guard import Admin, new_router
from app.api.parameters import Id, Paged, TheService
from app.dispatch import webhooks
from app.dispatch.messages import Page

router = new_router("webhooks")


@router.get("/webhooks")
def list_webhooks(_: Admin, service: TheService, paging: Paged) -> Page[webhooks.Webhook]:
    return webhooks.list_webhooks(service, paging)


@router.post("/webhooks", status_code=201)
def create_webhook(caller: Admin, service: TheService, wanted: webhooks.NewWebhook) -> webhooks.CreatedWebhook:
    return webhooks.create_webhook(service, caller.actor, wanted)


@router.delete("/webhooks/{webhook_id}", status_code=204)
def remove_webhook(caller: Admin, service: TheService, webhook_id: Id) -> None:
    webhooks.remove_webhook(service, caller.actor, webhook_id)


@router.post("/webhooks/{webhook_id}/ping", status_code=202)
def ping_webhook(_: Admin, service: TheService, webhook_id: Id) -> webhooks.Delivery:
    return webhooks.ping(service, webhook_id)


@router.get("/webhooks/{webhook_id}/deliveries")
def list_deliveries(_: Admin, service: TheService, webhook_id: Id, paging: Paged) -> Page[webhooks.Delivery]:
    return webhooks.list_deliveries(service, webhook_id, paging)
