"""Clock times as people write them, and runs that cross midnight."""

import re
from functools import lru_cache

from app.formats.draft import UNTIMED, DraftTrain
from app.formats.plain_text import counted
from app.formats.report import Notes
from app.railway.clock import short_clock

DAY_S = 24 * 3600
_MOST_SLIP_S = 300

_CLOCK = re.compile(
    r"""(?P<next_day>次日|翌日)?\ ?(?P<half_before>上午|下午)?\ ?
    (?: (?P<h>\d{1,3})\ ?[:∶h时点]\ ?(?P<m>[0-5]\d)分?(?:\ ?[:∶]?\ ?(?P<s>[0-5]\d(?:[.,]\d+)?)秒?)?
      | (?P<h2>\d{1,2})[.\ ]?(?P<m2>[0-5]\d)(?:\.?(?P<s2>[0-5]\d))?
    )
    (?P<half_minute>\ ?1⁄2)?\ ?(?:(?P<half_after>[ap])(?:\.?\ ?m\.?)?)?\ ?(?:\(?\+(?P<days>\d)[d天]?\)?)?""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)


@lru_cache(maxsize=131_072)
def read_time(text: str) -> int | None:
    """Seconds from the start of the day, for text that `clean` has tidied; None if it is no time."""
    if not (match := _CLOCK.fullmatch(text)):
        return None
    hours, minutes = int(match["h"] or match["h2"]), int(match["m"] or match["m2"])
    if half := match["half_before"] or match["half_after"]:
        afternoon = half in ("下午", "p", "P")
        if hours > 12 and not afternoon:
            return None
        hours = hours % 12 + 12 * afternoon
    seconds = round(float((match["s"] or match["s2"] or "0").replace(",", "."))) + 30 * bool(match["half_minute"])
    return (int(match["days"] or 0) + bool(match["next_day"])) * DAY_S + hours * 3600 + minutes * 60 + seconds


def past_midnight(time: int, previous: int) -> int | None:
    """A clock time that follows `previous`, in hours that may go past 24; None if it can only be a slip.

    12:50 then 01:05 is more likely a twelve-hour clock than a run of 12 hours, but a night train does run that long.
    """
    if time >= previous:
        return time
    wait = (time - previous) % DAY_S
    longest = 18 * 3600 if previous % DAY_S >= 15 * 3600 else 12 * 3600
    return previous + wait if wait < longest else None


def drop_outer_times(trains: list[DraftTrain], notes: Notes, place: str | None = None) -> None:
    """A run starts with a departure and ends with an arrival. Files fill the other two cells, often with 00:00."""
    dropped = 0
    for train in trains:
        if len(train.calls) > 1:
            first, last = train.calls[0], train.calls[-1]
            dropped += (first.arrival != first.departure) + (last.arrival != last.departure)
            first.arrival, last.departure = first.departure, last.arrival
    if dropped:
        text = f"{counted(dropped, 'time')} before a train's first departure or after its last arrival"
        notes.dropped("outer_time", text, place)


def put_in_order(train: DraftTrain, notes: Notes) -> bool:
    """For published files, which the user cannot be asked to correct. False if the train has to be dropped."""
    previous = 0
    for call in train.calls:
        if call.arrival == UNTIMED:
            continue
        if previous <= call.arrival <= call.departure:
            previous = call.departure
            continue
        for event in ("arrival", "departure"):
            written = getattr(call, event)
            time = past_midnight(written, previous)
            if time is None:
                slip = f"train {train.id}'s {event} at {call.station}, {short_clock(written)}, is before"
                slip += f" its previous time, {short_clock(previous)}"
                if (previous - written) % DAY_S > _MOST_SLIP_S:
                    notes.dropped("train", f"{slip}, so the train is left out", call.place or train.place)
                    return False
                notes.repaired("time_order", f"{slip}, and is moved to it", call.place or train.place)
            previous = previous if time is None else time
            setattr(call, event, previous)
    return True
