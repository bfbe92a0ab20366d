"""The bases of what callers send and get, and paging."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Annotated, Any, Generic, TypeVar

from pydantic import AfterValidator, AwareDatetime, BaseModel, ConfigDict, Field, ValidationInfo, model_validator
from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import Session

from app.railway.clock import FROM_FILE
from app.railway.fields import Record
from app.store.columns import utc_now
from app.store.tables import Row

Item = TypeVar("Item")
Listed = TypeVar("Listed", bound=Row)

MOST_CLOCK_SKEW = timedelta(minutes=2)


class Body(Record):
    """What a caller sends."""

    @model_validator(mode="before")
    @classmethod
    def _as_users_input(cls, raw: Any, info: ValidationInfo) -> Any:
        # FastAPI passes no context, and without one a bare 930 would pass for a time in seconds.
        if info.context is None:
            cls.model_validate(raw, context=FROM_FILE)
        return raw


def example(value: dict[str, Any]) -> ConfigDict:
    return ConfigDict(json_schema_extra={"examples": [value]})


class View(Record):
    """What a caller gets. Every field is always there."""

    model_config = ConfigDict(from_attributes=True, json_schema_serialization_defaults_required=True)


def _plausible(moment: datetime) -> datetime:
    if not 1970 < moment.year < 9999 or moment > utc_now() + MOST_CLOCK_SKEW:
        raise ValueError("it must be between 1971 and now; a later moment would outrank every report that follows")
    return moment


ReportedAt = Annotated[AwareDatetime, AfterValidator(_plausible)]


class Page(BaseModel, Generic[Item]):
    items: list[Item] = Field(description="Newest first.")
    next: int | None = Field(description="Pass it as `before` for the next page; null on the last.")


@dataclass(frozen=True)
class Paging:
    limit: int = 50
    before: int | None = None

    def page(
        self, session: Session, table: type[Listed], present: Callable[[Listed], Item], *where: ColumnElement[bool]
    ) -> Page[Item]:
        query = select(table).where(*where).order_by(table.id.desc()).limit(self.limit + 1)
        rows = session.scalars(query if self.before is None else query.where(table.id < self.before)).all()
        shown = rows[: self.limit]
        return Page(items=[present(row) for row in shown], next=shown[-1].id if len(rows) > self.limit else None)
