"""Finding a day, and its settings."""

import datetime as dt
import re
import time
from typing import Any

from pydantic import Field
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.dispatch.messages import Body, example
from app.dispatch.refusals import RefusedError, find
from app.dispatch.timetables import AREA_PATTERN
from app.formats.gtfs_realtime.day import OPERATING_DAY_STARTS_S, local_date
from app.railway.policy import Policy
from app.store.tables import DayRow

DEFAULT_LEAD_TIME_S = 180

_KEY = re.compile(rf"({AREA_PATTERN})-(\d{{4}}-\d\d-\d\d|today)")


class DaySettings(Body):
    model_config = example({"policy": {"max_extra_run_s": 300, "lead_time_s": 180}, "time_limit_s": 20})

    policy: Policy
    time_limit_s: float = Field(default=20, ge=1, le=600)
    """For all the options of one replan together."""
    tolerance_s: int = Field(default=30, ge=0, le=300)
    """A train that is reported within this of its planned time counts as running to plan."""


class SettingsChange(DaySettings):
    """Whatever is left out stays as it is."""

    policy: Policy = Policy()


def merged_settings(stored: dict[str, Any], change: SettingsChange | None) -> dict[str, Any]:
    def merged(old: Any, new: Any) -> Any:
        if isinstance(old, dict) and isinstance(new, dict):
            return old | {name: merged(old.get(name), value) for name, value in new.items()}
        return new

    given = change.model_dump(mode="json", exclude_unset=True) if change else {}
    return DaySettings.model_validate(merged(stored, given)).model_dump(mode="json")


def settings_of(day: DayRow) -> DaySettings:
    return DaySettings.model_validate(day.settings)


def find_day(session: Session, key: str, *, lock: bool = False) -> DayRow:
    """`AREA-today` is the area's current operating day, which gives feeds an address that stays."""
    day = _named(session, *match.groups()) if (match := _KEY.fullmatch(key)) else None
    if day is None:
        raise RefusedError(
            "not_found", f"No timetable is activated for {key[:60]}; write AREA-YYYY-MM-DD or AREA-today."
        )
    return find(session, DayRow, day.id, lock=True) if lock else day


def _named(session: Session, area: str, date: str) -> DayRow | None:
    query = select(DayRow).where(DayRow.area == area)
    if date == "today":
        moment = int(time.time()) - OPERATING_DAY_STARTS_S
        around = local_date(moment, "UTC")
        near = query.where(DayRow.date.between(around - dt.timedelta(1), around + dt.timedelta(1)))
        return next((day for day in session.scalars(near) if day.date == local_date(moment, day.time_zone)), None)
    try:
        return session.scalar(query.where(DayRow.date == dt.date.fromisoformat(date)))
    except ValueError:
        return None
