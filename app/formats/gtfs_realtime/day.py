"""Between the moments in a realtime feed and the clock times of an operating day."""

from datetime import date, datetime, time
from zoneinfo import ZoneInfo

OPERATING_DAY_STARTS_S = 3 * 3600
"""Until this time of night, the trains that run are yesterday's."""


def day_start(day: date, time_zone: str) -> int:
    """GTFS counts from noon less twelve hours, which is not midnight on a day when the clocks change."""
    return int(datetime.combine(day, time(12), ZoneInfo(time_zone)).timestamp()) - 12 * 3600


def local_date(moment: int, time_zone: str) -> date:
    return datetime.fromtimestamp(moment, ZoneInfo(time_zone)).date()
