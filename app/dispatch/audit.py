"""Who did what, and when. An entry is written in the transaction of the change that it records."""

from datetime import datetime
from typing import Any

from sqlalchemy.orm import Session

from app.dispatch.messages import Page, Paging, View
from app.dispatch.service import Service
from app.store.tables import AuditRow, DayRow


class AuditEntry(View):
    id: int
    at: datetime
    actor: str
    """`user:NAME`, `key:NAME#ID`, `command line` or `service`."""
    action: str
    """A stable name, such as `plan.approved`."""
    day: str | None
    text: str
    details: dict[str, Any]


def record(session: Session, actor: str, action: str, text: str, day: DayRow | None = None, **details: Any) -> None:
    session.add(AuditRow(actor=actor, action=action, text=text, day=day.key if day else None, details=details))


def list_entries(
    service: Service, paging: Paging, day: str | None, action: str | None, *, everything: bool
) -> Page[AuditEntry]:
    """Without `everything`, only what was done to days: accounts and webhooks are the administrators' business."""
    where = [column == value for column, value in ((AuditRow.day, day), (AuditRow.action, action)) if value]
    if not everything:
        where.append(AuditRow.day.is_not(None))
    with service.reading() as session:
        return paging.page(session, AuditRow, AuditEntry.model_validate, *where)
