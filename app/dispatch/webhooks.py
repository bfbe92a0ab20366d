"""Webhooks, and putting events into their outbox."""

import base64
import json
import secrets
from datetime import datetime
from typing import Any, Literal

from pydantic import Field, HttpUrl, field_validator
from sqlalchemy import select, update
from sqlalchemy.orm import Session

from app.dispatch import audit
from app.dispatch.jobs.queue import database_time
from app.dispatch.messages import Body, Page, Paging, View, example
from app.dispatch.outbox import is_forbidden
from app.dispatch.refusals import RefusedError, find
from app.dispatch.service import Service
from app.store.columns import utc_now
from app.store.tables import DayRow, DeliveryRow, WebhookRow

Event = Literal["plan.approved", "replan.ended"]


class NewWebhook(Body):
    model_config = example({"url": "https://ctc.example/railmend", "events": ["plan.approved"]})

    url: HttpUrl
    events: list[Event] = Field(default=["plan.approved"], min_length=1, max_length=10)

    @field_validator("url")
    @classmethod
    def _may_be_called(cls, url: HttpUrl) -> HttpUrl:
        if url.username or url.password:
            raise ValueError("the address may not hold a password; messages are signed instead")
        if is_forbidden((url.host or "").strip("[]")):
            raise ValueError("link-local and multicast addresses are not called")
        return url


class Webhook(View):
    id: int
    url: str
    events: list[Event]
    created_by: str
    created_at: datetime


class CreatedWebhook(Webhook):
    secret: str
    """Signs each message. Shown only now."""


class Delivery(View):
    id: int
    message_id: str
    event: str
    state: Literal["pending", "delivered", "abandoned"]
    attempts: int
    last_outcome: str | None
    created_at: datetime


def create_webhook(service: Service, actor: str, wanted: NewWebhook) -> CreatedWebhook:
    secret = "whsec_" + base64.b64encode(secrets.token_bytes(32)).decode()
    with service.writing() as session:
        session.add(
            row := WebhookRow(url=str(wanted.url), events=sorted(set(wanted.events)), secret=secret, created_by=actor)
        )
        session.flush()
        audit.record(session, actor, "webhook.created", f"added a webhook to {wanted.url.host}", webhook=row.id)
        return CreatedWebhook.model_validate(row)


def _find_webhook(session: Session, webhook_id: int) -> WebhookRow:
    if (row := find(session, WebhookRow, webhook_id)).removed:
        raise RefusedError("not_found", f"Webhook {webhook_id} was removed.")
    return row


def remove_webhook(service: Service, actor: str, webhook_id: int) -> None:
    with service.writing() as session:
        _find_webhook(session, webhook_id).removed = True
        session.execute(update(DeliveryRow).filter_by(webhook_id=webhook_id, state="pending").values(state="abandoned"))
        audit.record(session, actor, "webhook.removed", f"removed webhook {webhook_id}", webhook=webhook_id)


def list_webhooks(service: Service, paging: Paging) -> Page[Webhook]:
    with service.reading() as session:
        return paging.page(session, WebhookRow, Webhook.model_validate, ~WebhookRow.removed)


def list_deliveries(service: Service, webhook_id: int, paging: Paging) -> Page[Delivery]:
    with service.reading() as session:
        _find_webhook(session, webhook_id)
        return paging.page(session, DeliveryRow, Delivery.model_validate, DeliveryRow.webhook_id == webhook_id)


def _post(session: Session, webhook: WebhookRow, event: str, data: dict[str, Any]) -> DeliveryRow:
    body = json.dumps({"type": event, "timestamp": utc_now().isoformat(), "data": data})
    message_id, due_s = f"msg_{secrets.token_hex(12)}", database_time(session)
    session.add(row := DeliveryRow(webhook_id=webhook.id, message_id=message_id, event=event, body=body, due_s=due_s))
    return row


def ping(service: Service, webhook_id: int) -> Delivery:
    with service.writing() as session:
        row = _post(session, _find_webhook(session, webhook_id), "ping", {})
        session.flush()
        return Delivery.model_validate(row)


def publish(session: Session, event: Event, day: DayRow, **data: Any) -> None:
    """In the caller's transaction, so that the event is sent if and only if it happened."""
    about = {"day": day.key, "revision": day.revision, "training": bool(day.training_clock)}
    for webhook in session.scalars(select(WebhookRow).where(~WebhookRow.removed)).all():
        if event in webhook.events:
            _post(session, webhook, event, about | data)
