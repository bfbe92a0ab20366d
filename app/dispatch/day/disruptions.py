"""Disruptions by the sender's own id. Of two messages about one, the later by the sender's clock counts."""

import json
from datetime import datetime
from typing import Annotated, Literal

from pydantic import Field, TypeAdapter
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.dispatch.day.clock import now_of
from app.dispatch.day.replanning import note_change, replan
from app.dispatch.day.rows import find_day
from app.dispatch.messages import Body, ReportedAt, View, example
from app.dispatch.service import Service
from app.formats.times import DAY_S
from app.railway.case import Case
from app.railway.clock import Clock, short_clock
from app.railway.errors import BadInputError
from app.railway.incident import Delay, Disruption, Incident
from app.railway.validation import incident_problems
from app.store.columns import utc_now
from app.store.tables import DayRow, DisruptionRow

MOST_DISRUPTIONS = 2_000

DisruptionId = Annotated[str, Field(min_length=1, max_length=100, pattern=r"^[^\x00-\x1f/]+$")]
_WHAT_AND_WHERE = ("kind", "section", "direction")
_DISRUPTION: TypeAdapter[Disruption] = TypeAdapter(Disruption)


class DisruptionReport(Body):
    model_config = example(
        {
            "disruption": {"kind": "blockage", "section": ["A", "B"], "start": "09:20", "end": "11:00"},
            "reported_at": "2026-03-02T09:20:05+08:00",
        }
    )

    disruption: Disruption
    reported_at: ReportedAt | None = None
    """When the sender knew this. Without it, messages count in the order in which they arrive."""


class Receipt(View):
    outcome: Literal["applied", "repeated", "outdated", "unknown"]
    """`unknown` is the clearing of an id that has not been reported, which is kept in case its report is on the way."""
    revision: int
    job_id: int | None
    """The job that takes the report into account."""


class ReportedDisruption(View):
    id: str
    disruption: Disruption
    """As last reported; if cleared, with its end brought forward."""
    cleared: bool
    cleared_time: Clock | None
    in_effect: bool
    """False if it was cleared before it began, or is a delay that was withdrawn."""
    reported_by: str
    reported_at: datetime
    known_since: Clock
    """By the day's clock. A train that was due into a blockage from then on is presumed to have been stopped."""


def _is_cleared(row: DisruptionRow) -> bool:
    return row.cleared_at is not None and (row.reported_at is None or row.cleared_at > row.reported_at)


def _present(row: DisruptionRow) -> ReportedDisruption | None:
    if row.content is None or row.reported_at is None:
        return None
    disruption, cleared = _DISRUPTION.validate_python(row.content), _is_cleared(row)
    in_effect = not cleared
    if cleared and not isinstance(disruption, Delay) and disruption.start < (row.cleared_s or 0):
        disruption, in_effect = disruption.model_copy(update={"end": min(disruption.end, row.cleared_s or 0)}), True
    return ReportedDisruption(
        id=row.name,
        disruption=disruption,
        cleared=cleared,
        cleared_time=row.cleared_s if cleared else None,
        in_effect=in_effect,
        reported_by=row.reported_by,
        reported_at=row.reported_at,
        known_since=row.known_s or 0,
    )


def disruptions_of(session: Session, day: DayRow) -> list[ReportedDisruption]:
    rows = session.scalars(select(DisruptionRow).where(DisruptionRow.day_id == day.id).order_by(DisruptionRow.id))
    return [found for row in rows if (found := _present(row))]


def require_fits(timetable: Case, place: str, disruption: Disruption) -> None:
    case = timetable.model_copy(update={"incident": Incident(now=0, disruptions=[disruption])})
    if problems := incident_problems(case):
        raise BadInputError(f"{place}: {problem.split(': ', 1)[1]}" for problem in problems)


def _row(session: Session, day: DayRow, name: str, actor: str) -> DisruptionRow:
    row = session.scalar(select(DisruptionRow).filter_by(day_id=day.id, name=name))
    if row is None:
        if session.query(DisruptionRow).filter_by(day_id=day.id).count() >= MOST_DISRUPTIONS:
            raise BadInputError(f"the day already has the limit of {MOST_DISRUPTIONS:,} disruptions")
        session.add(row := DisruptionRow(day_id=day.id, name=name, reported_by=actor))
    return row


def _effect(row: DisruptionRow) -> tuple[Disruption, bool] | None:
    found = _present(row)
    return (found.disruption, found.cleared) if found and found.in_effect else None


def _rank(content: dict[str, object]) -> tuple[int, str]:
    """Of two reports of one moment the graver counts, whichever came first."""
    disruption = _DISRUPTION.validate_python(content)
    return disruption.delay_s if isinstance(disruption, Delay) else disruption.end, json.dumps(content, sort_keys=True)


def _require_today(disruption: Disruption, now: int) -> None:
    if not isinstance(disruption, Delay) and abs(disruption.end + DAY_S - now) <= DAY_S // 2:
        advice = f"after midnight, hours go past 24, as in {short_clock(disruption.end + DAY_S)}"
        raise BadInputError(
            f"disruption: it is {short_clock(now)}, and this ended at {short_clock(disruption.end)}; {advice}"
        )


def report(service: Service, actor: str, key: str, name: str, message: DisruptionReport) -> Receipt:
    content, described = message.disruption.model_dump(mode="json"), message.disruption.describe()
    with service.writing() as session:
        day = find_day(session, key, lock=True)
        require_fits(service.library.timetable(session, day.timetable_id), "disruption", message.disruption)
        row = _row(session, day, name, actor)
        before, moment = _effect(row), message.reported_at or _after(row)
        if row.reported_at and row.content and (moment, _rank(content)) < (row.reported_at, _rank(row.content)):
            return Receipt(outcome="outdated", revision=day.revision, job_id=day.job_id)
        if not (row.content and all(row.content.get(part) == content.get(part) for part in _WHAT_AND_WHERE)):
            _require_today(message.disruption, now_of(day))
            row.known_s = now_of(day)
        row.content, row.reported_at, row.reported_by = content, moment, actor
        if _effect(row) == before:
            return Receipt(
                outcome="outdated" if _is_cleared(row) else "repeated", revision=day.revision, job_id=day.job_id
            )
        action, verb = ("disruption.changed", f"changed {name} to") if before else ("disruption.reported", "reported")
        note_change(session, day, actor, action, f"{verb} {described}", id=name, disruption=content)
        return Receipt(outcome="applied", revision=day.revision, job_id=replan(session, day, actor).id)


def clear(service: Service, actor: str, key: str, name: str, reported_at: datetime | None) -> Receipt:
    """A clearing that overtakes its own disruption is kept, and outranks it when it comes."""
    with service.writing() as session:
        day = find_day(session, key, lock=True)
        row = _row(session, day, name, actor)
        before, was_cleared, moment = _effect(row), _is_cleared(row), reported_at or _after(row)
        if row.cleared_at is None or moment > row.cleared_at:
            row.cleared_at, row.cleared_s = moment, row.cleared_s if was_cleared else now_of(day)
        if before is None or _effect(row) == before:
            outcome = "unknown" if row.content is None else "repeated" if was_cleared else "outdated"
            return Receipt.model_validate({"outcome": outcome, "revision": day.revision, "job_id": day.job_id})
        note_change(session, day, actor, "disruption.cleared", f"cleared {before[0].describe()}", id=name)
        return Receipt(outcome="applied", revision=day.revision, job_id=replan(session, day, actor).id)


def _after(row: DisruptionRow) -> datetime:
    """A message with no moment of its own comes after all that has arrived, even from a clock that runs ahead."""
    return max([utc_now(), *(moment + moment.resolution for moment in (row.reported_at, row.cleared_at) if moment)])
