"""Clock times: `HH:MM[:SS]` in files, whole seconds from the start of the operating day in memory."""

import re
from functools import lru_cache
from typing import Annotated

from pydantic import PlainSerializer, PlainValidator, ValidationInfo, WithJsonSchema

from app.railway.limits import MAX_HOURS

_PATTERN = r"^([0-9]{1,3}):([0-5][0-9])(?::([0-5][0-9]))?$"
_CLOCK = re.compile(_PATTERN)

FROM_FILE = {"from_file": True}
"""Validation context for users' input, where a bare number such as 930 must not pass for seconds."""

_TIMES_REMEMBERED = 2**14
"""A large timetable has the same times over and over."""


def parse_clock(text: str) -> int:
    # Stripped first, so that padding of any length is not kept in the cache.
    return _parse(text.strip())


@lru_cache(_TIMES_REMEMBERED)
def _parse(text: str) -> int:
    match = _CLOCK.match(text)
    if not match:
        raise ValueError(f"{text[:40]!r} is not a time; write HH:MM or HH:MM:SS, with hours up to {MAX_HOURS}")
    return int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3] or 0)


@lru_cache(_TIMES_REMEMBERED)
def format_clock(seconds: int) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def short_clock(seconds: int) -> str:
    """For people: the seconds appear only when there are any."""
    return format_clock(seconds).removesuffix(":00")


def format_duration(seconds: int) -> str:
    minutes, rest = divmod(seconds, 60)
    if not minutes:
        return f"{rest} s"
    return f"{minutes} min {rest} s" if rest else f"{minutes} min"


def _validate(value: object, info: ValidationInfo) -> int:
    if isinstance(value, str):
        return parse_clock(value)
    if type(value) is int and value >= 0 and info.context != FROM_FILE:
        return value
    raise ValueError('a time must be text, such as "09:30" or "09:30:15"')


Clock = Annotated[
    int,
    PlainValidator(_validate),
    PlainSerializer(format_clock, return_type=str),
    WithJsonSchema({"type": "string", "pattern": _PATTERN, "examples": ["09:30", "25:10:30"]}),
]
