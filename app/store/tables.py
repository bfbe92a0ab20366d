"""Every table. A change here needs a migration; a test compares the two."""

import datetime as dt
from typing import Annotated, Any

from sqlalchemy import JSON, BigInteger, Double, ForeignKey, Index, Integer, MetaData, UniqueConstraint
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

from app.store.columns import Moment, SafeText, utc_now

Json = dict[str, Any]
Created = Annotated[dt.datetime, mapped_column(default=utc_now)]


class Row(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "pk": "pk_%(table_name)s",
        }
    )
    type_annotation_map = {
        int: BigInteger().with_variant(Integer, "sqlite"),
        float: Double,
        str: SafeText,
        dt.datetime: Moment,
        Json: JSON(none_as_null=True),
        list[Any]: JSON,
    }

    id: Mapped[int] = mapped_column(primary_key=True, sort_order=-1)


class UserRow(Row):
    __tablename__ = "users"

    name: Mapped[str] = mapped_column(unique=True)
    role: Mapped[str]
    password_hash: Mapped[str | None]
    disabled: Mapped[bool] = mapped_column(default=False)
    created_at: Mapped[Created]


class TicketRow(Row):
    """A browser's session, or a link that opens one."""

    __tablename__ = "tickets"

    token_hash: Mapped[str] = mapped_column(unique=True)
    kind: Mapped[str]
    user_id: Mapped[int] = mapped_column(ForeignKey("users.id"), index=True)
    expires_at: Mapped[dt.datetime]


class SignInAttemptRow(Row):
    __tablename__ = "sign_in_attempts"

    name: Mapped[str]
    address: Mapped[str]
    at: Mapped[Created] = mapped_column(index=True)


class KeyRow(Row):
    __tablename__ = "api_keys"

    name: Mapped[str]
    role: Mapped[str]
    token_hash: Mapped[str] = mapped_column(unique=True)
    prefix: Mapped[str]
    created_at: Mapped[Created]
    revoked_at: Mapped[dt.datetime | None]


class TimetableRow(Row):
    __tablename__ = "timetables"
    __table_args__ = (UniqueConstraint("area", "version"),)

    area: Mapped[str]
    version: Mapped[int]
    name: Mapped[str]
    file_name: Mapped[str]
    trains: Mapped[int]
    stations: Mapped[int]
    service_date: Mapped[dt.date | None]
    time_zone: Mapped[str | None]
    created_by: Mapped[str]
    created_at: Mapped[Created]
    source: Mapped[bytes] = mapped_column(deferred=True)
    case: Mapped[bytes] = mapped_column("content", deferred=True)
    report: Mapped[bytes] = mapped_column(deferred=True)


class DayRow(Row):
    """Whoever changes a day, its reports or its jobs locks this row first."""

    __tablename__ = "days"
    __table_args__ = (UniqueConstraint("area", "date"),)

    area: Mapped[str]
    date: Mapped[dt.date]
    name: Mapped[str]
    timetable_id: Mapped[int] = mapped_column(ForeignKey("timetables.id"))
    time_zone: Mapped[str]
    settings: Mapped[Json]
    training_clock: Mapped[Json | None]
    pins: Mapped[list[Any]] = mapped_column(default=list)
    revision: Mapped[int] = mapped_column(default=0)
    last_change: Mapped[str] = mapped_column(default="")
    # These three are no foreign keys, as plans and jobs refer to days in turn.
    job_id: Mapped[int | None]
    plan_in_force_id: Mapped[int | None]
    holding_plan_id: Mapped[int | None]
    refresh_at_s: Mapped[int | None]
    """When, by the day's clock, the lead time of the waiting proposal runs out."""

    @property
    def key(self) -> str:
        return f"{self.area}-{self.date}"


class DisruptionRow(Row):
    __tablename__ = "disruptions"
    __table_args__ = (UniqueConstraint("day_id", "name"),)

    day_id: Mapped[int] = mapped_column(ForeignKey("days.id"))
    name: Mapped[str]
    content: Mapped[Json | None]
    """None if only its clearing has arrived."""
    reported_at: Mapped[dt.datetime | None]
    known_s: Mapped[int | None]
    """Since when, by the day's clock, the service has known of it."""
    cleared_at: Mapped[dt.datetime | None]
    cleared_s: Mapped[int | None]
    reported_by: Mapped[str]


class TrainReportRow(Row):
    __tablename__ = "train_reports"
    __table_args__ = (UniqueConstraint("day_id", "train"),)

    day_id: Mapped[int] = mapped_column(ForeignKey("days.id"))
    train: Mapped[str]
    content: Mapped[Json]


class SituationRow(Row):
    """What was known of a day at one moment. With the timetable it makes a case. Never changed."""

    __tablename__ = "situations"

    timetable_id: Mapped[int] = mapped_column(ForeignKey("timetables.id"))
    content: Mapped[bytes]


class JobRow(Row):
    __tablename__ = "jobs"
    __table_args__ = (UniqueConstraint("created_by", "idempotency_key"), Index(None, "state", "priority"))

    kind: Mapped[str]
    purpose: Mapped[str]
    name: Mapped[str | None]
    priority: Mapped[int]
    method: Mapped[str]
    time_limit_s: Mapped[float]
    seed: Mapped[int] = mapped_column(default=0)
    day_id: Mapped[int | None] = mapped_column(ForeignKey("days.id"), index=True)
    situation_id: Mapped[int | None] = mapped_column(ForeignKey("situations.id"))
    case: Mapped[bytes | None] = mapped_column("input", deferred=True)
    warnings: Mapped[list[Any]] = mapped_column(default=list)
    idempotency_key: Mapped[str | None]
    request_hash: Mapped[str | None]
    created_by: Mapped[str]
    created_at: Mapped[Created]

    state: Mapped[str] = mapped_column(default="queued")
    queued_s: Mapped[float]
    due_s: Mapped[float]
    attempt: Mapped[int] = mapped_column(default=0)
    """Each claim raises it, which fences off the writes of earlier attempts."""
    spent_s: Mapped[float] = mapped_column(default=0)
    """Of its time limit, in attempts that gave way to more urgent jobs."""
    losses: Mapped[int] = mapped_column(default=0)
    worker: Mapped[str | None]
    lease_until_s: Mapped[float | None]
    stop_asked: Mapped[bool] = mapped_column(default=False)
    superseded_by: Mapped[int | None]
    started_at: Mapped[dt.datetime | None]
    ended_at: Mapped[dt.datetime | None]
    error: Mapped[Json | None]

    result: Mapped[bytes | None] = mapped_column(deferred=True)
    result_version: Mapped[int] = mapped_column(default=0)
    result_attempt: Mapped[int | None]
    cost: Mapped[float | None]
    options: Mapped[Json] = mapped_column(default=dict)
    """For a day's job: the newest plan of each option."""


class PlanRow(Row):
    """Nothing but the approval is ever written after the row is made."""

    __tablename__ = "plans"

    day_id: Mapped[int] = mapped_column(ForeignKey("days.id"), index=True)
    situation_id: Mapped[int] = mapped_column(ForeignKey("situations.id"))
    job_id: Mapped[int] = mapped_column(ForeignKey("jobs.id"), index=True)
    parent_id: Mapped[int | None] = mapped_column(ForeignKey("plans.id"))
    option: Mapped[str]
    what_if: Mapped[bool]
    revision: Mapped[int]
    now_s: Mapped[int]
    digest: Mapped[Json]
    edits: Mapped[list[Any]] = mapped_column(default=list)
    content: Mapped[bytes] = mapped_column(deferred=True)
    created_by: Mapped[str]
    created_at: Mapped[Created]
    approved_by: Mapped[str | None]
    approved_at: Mapped[dt.datetime | None]


class AuditRow(Row):
    """Triggers refuse to update or delete a row."""

    __tablename__ = "audit"

    at: Mapped[Created]
    actor: Mapped[str]
    action: Mapped[str]
    day: Mapped[str | None] = mapped_column(index=True)
    text: Mapped[str]
    details: Mapped[Json]


class WebhookRow(Row):
    __tablename__ = "webhooks"

    url: Mapped[str]
    events: Mapped[list[Any]]
    secret: Mapped[str]
    created_by: Mapped[str]
    created_at: Mapped[Created]
    removed: Mapped[bool] = mapped_column(default=False)


class DeliveryRow(Row):
    """The outbox: written in the transaction that makes the event."""

    __tablename__ = "deliveries"
    __table_args__ = (Index(None, "state", "due_s"),)

    webhook_id: Mapped[int] = mapped_column(ForeignKey("webhooks.id"), index=True)
    message_id: Mapped[str]
    event: Mapped[str]
    body: Mapped[str]
    state: Mapped[str] = mapped_column(default="pending")
    attempts: Mapped[int] = mapped_column(default=0)
    due_s: Mapped[float]
    last_outcome: Mapped[str | None]
    created_at: Mapped[Created]


class WorkerRow(Row):
    __tablename__ = "workers"

    name: Mapped[str] = mapped_column(unique=True)
    ready: Mapped[bool]
    solver_pid: Mapped[int | None]
    started_at: Mapped[Created]
    seen_s: Mapped[float]
