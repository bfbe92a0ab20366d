"""Users' names in text that people read."""

import re

_LINE_BREAK = re.compile(r"[\t-\r\x85\u2028\u2029]+")
# Control characters, those that XML forbids, and those that reverse the text after them.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def one_line(text: str) -> str:
    """A name must not be able to start a line of its own, which could pass for an order."""
    return _UNPRINTABLE.sub("\ufffd", _LINE_BREAK.sub(" ", text))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
