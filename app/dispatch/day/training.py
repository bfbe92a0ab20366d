"""Training days, whose clock can be set and whose reports can be wiped."""

from sqlalchemy import delete
from sqlalchemy.orm import Session

from app.dispatch import audit
from app.dispatch.day.clock import TrainingClock, clock_of, set_training_clock
from app.dispatch.day.replanning import close_proposals, note_change
from app.dispatch.day.rows import find_day
from app.dispatch.messages import Body, example
from app.dispatch.refusals import RefusedError
from app.dispatch.service import Service
from app.railway.clock import Clock, short_clock
from app.store.tables import DayRow, DisruptionRow, TrainReportRow


class ClockChange(Body):
    model_config = example({"time": "09:45", "running": False})

    time: Clock | None = None
    running: bool | None = None


def _training_day(session: Session, key: str) -> DayRow:
    day = find_day(session, key, lock=True)
    if not day.training_clock:
        raise RefusedError("not_a_training_day", f"{day.key} was not activated with a training clock.")
    return day


def set_clock(service: Service, actor: str, key: str, change: ClockChange) -> None:
    with service.writing() as session:
        day = _training_day(session, key)
        clock = clock_of(day)
        seconds = clock.now if change.time is None else change.time
        if seconds < clock.now and (day.plan_in_force_id or day.job_id):
            raise RefusedError("clock_cannot_go_back", "Plans rest on what has happened by now; reset the day first.")
        running = clock.running if change.running is None else change.running
        set_training_clock(day, seconds, running=running)
        text = f"set the training clock to {short_clock(seconds)}, {'running' if running else 'stopped'}"
        audit.record(session, actor, "clock.set", text, day)


def reset(service: Service, actor: str, key: str) -> None:
    """Plan versions and the audit log stay."""
    with service.writing() as session:
        day = _training_day(session, key)
        for table in (DisruptionRow, TrainReportRow):
            session.execute(delete(table).filter_by(day_id=day.id))
        close_proposals(session, day)
        day.pins, day.plan_in_force_id = [], None
        clock = TrainingClock.model_validate(day.training_clock)
        set_training_clock(day, clock.opening_s, running=clock.running)
        note_change(session, day, actor, "day.reset", "reset the training day")
