"""Sending what is in the outbox, signed as the Standard Webhooks specification describes, at least once."""

import base64
import hmac
import ipaddress
import socket
import time
from dataclasses import dataclass
from datetime import timedelta

import httpx
from sqlalchemy import select

from app.dispatch.jobs.queue import database_time
from app.dispatch.refusals import find
from app.dispatch.service import Service
from app.store.columns import DatabaseTime, utc_now
from app.store.tables import DeliveryRow, WebhookRow

TIMEOUT_S = 5
LEASE_S = 25
LONGEST_PAUSE_S = 300
GIVE_UP_AFTER = timedelta(hours=24)


@dataclass(frozen=True)
class Parcel:
    delivery_id: int
    message_id: str
    url: str
    secret: str
    body: bytes


def is_forbidden(host: str) -> bool:
    """Control-room systems are on private networks, which are allowed; what a cloud machine serves itself is not."""
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return False
    address = getattr(address, "ipv4_mapped", None) or address
    return address.is_link_local or address.is_multicast or address.is_unspecified


def signature(secret: str, message_id: str, timestamp: int, body: bytes) -> str:
    key = base64.b64decode(secret.removeprefix("whsec_"))
    return "v1," + base64.b64encode(hmac.digest(key, f"{message_id}.{timestamp}.".encode() + body, "sha256")).decode()


def take_due(service: Service, most: int) -> list[Parcel]:
    """Each is leased, so that another worker sends it only if this one dies."""
    due = select(DeliveryRow).where(DeliveryRow.state == "pending", DeliveryRow.due_s <= DatabaseTime())
    with service.reading() as session:
        if not most or session.scalar(due.limit(1)) is None:
            return []
    parcels = []
    with service.writing() as session:
        # First attempts go first, so that a dead receiver's backlog does not hold up a live one's news.
        for row in session.scalars(
            due.order_by(DeliveryRow.attempts, DeliveryRow.id).limit(most).with_for_update(skip_locked=True)
        ).all():
            row.attempts, row.due_s = row.attempts + 1, database_time(session) + LEASE_S
            webhook = find(session, WebhookRow, row.webhook_id)
            parcels.append(Parcel(row.id, row.message_id, webhook.url, webhook.secret, row.body.encode()))
    return parcels


def deliver(service: Service, parcel: Parcel) -> None:
    delivered, outcome = _send(parcel)
    with service.writing() as session:
        row = find(session, DeliveryRow, parcel.delivery_id, lock=True)
        row.last_outcome, row.due_s = (
            outcome,
            database_time(session) + min(2 ** min(row.attempts - 1, 10), LONGEST_PAUSE_S),
        )
        if delivered:
            row.state = "delivered"
        elif row.state == "pending" and utc_now() - row.created_at > GIVE_UP_AFTER:
            row.state = "abandoned"


def _send(parcel: Parcel) -> tuple[bool, str]:
    timestamp = int(time.time())
    headers = {
        "content-type": "application/json",
        "user-agent": "Railmend",
        "webhook-id": parcel.message_id,
        "webhook-timestamp": str(timestamp),
        "webhook-signature": signature(parcel.secret, parcel.message_id, timestamp, parcel.body),
    }
    try:
        url = httpx.URL(parcel.url)
        if any(is_forbidden(str(found[4][0])) for found in socket.getaddrinfo(url.raw_host, None)):
            return False, "the name leads to a link-local or multicast address"
        # Redirects are not followed, and the answer's body is not read.
        with httpx.stream(
            "POST", url, content=parcel.body, headers=headers, timeout=TIMEOUT_S, trust_env=False
        ) as answer:
            return answer.is_success, f"HTTP {answer.status_code}"
    except (httpx.HTTPError, httpx.InvalidURL, OSError, UnicodeError) as error:
        return False, f"{type(error).__name__}: {error}"[:200]
