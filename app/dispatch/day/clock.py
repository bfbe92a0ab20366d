"""What time it is on a day: by the wall clock, or by a training clock that can be set and stopped."""

import time

from app.dispatch.messages import View
from app.formats.gtfs_realtime.day import day_start
from app.railway.clock import Clock
from app.railway.fields import Record
from app.railway.limits import MAX_HOURS
from app.store.tables import DayRow

LAST_SECOND = MAX_HOURS * 3600


class TrainingClock(Record):
    opening_s: int
    """Where a reset puts it."""
    set_to_s: int
    set_at: float
    running: bool


class DayClock(View):
    now: Clock
    running: bool
    training: bool
    """The clock can be set and the day reset."""


def clock_of(day: DayRow) -> DayClock:
    if day.training_clock:
        clock = TrainingClock.model_validate(day.training_clock)
        seconds, running = clock.set_to_s + clock.running * max(0, time.time() - clock.set_at), clock.running
    else:
        seconds, running = time.time() - day_start(day.date, day.time_zone), True
    return DayClock(
        now=min(max(0, int(seconds)), LAST_SECOND),
        running=running and 0 <= seconds < LAST_SECOND,
        training=bool(day.training_clock),
    )


def now_of(day: DayRow) -> int:
    return clock_of(day).now


def set_training_clock(day: DayRow, seconds: int, *, running: bool, opening: bool = False) -> None:
    opening_s = seconds if opening else TrainingClock.model_validate(day.training_clock).opening_s
    day.training_clock = TrainingClock(
        opening_s=opening_s, set_to_s=seconds, set_at=time.time(), running=running
    ).model_dump()
