"""Values in cells. The reader tidies what people type, so a name that tidying would change is written in quotes."""

import json
import re
from collections.abc import Iterable
from typing import Any

from app.formats.text import clean, is_blank

EMPTY_LIST = "[]"
MANGLED = re.compile(r"(\d+)\.0|#(?:DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!|#+)")
"""What other programs make of a cell: 3.0 for track 3, or an error in place of a formula's value."""


def as_cell(value: Any) -> Any:
    """A value of a model's JSON, as a cell that reads back unchanged."""
    if isinstance(value, str):
        return quote(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float) and float(f"{value:.15g}") != value:
        return repr(value)  # A spreadsheet's numbers have fifteen digits.
    return EMPTY_LIST if value == [] else value


def quote(text: str) -> str:
    plain = text == clean(text) and text.isprintable() and not is_blank(text) and not MANGLED.fullmatch(text)
    return text if plain and not text.startswith(('"', "'")) and text != EMPTY_LIST else _escaped(text)


def _escaped(text: str) -> str:
    """A JSON string, in which whatever tidying could touch is spelt as an escape."""
    spelt = [
        json.dumps(character, ensure_ascii=clean(character) != character or not character.isprintable())[1:-1]
        for character in text
    ]
    readable = '"' + "".join(spelt) + '"'
    return readable if clean(readable) == readable else json.dumps(text).replace(" ", "\\u0020")


def unquote(cell: str) -> str:
    if len(cell) > 1 and cell[0] == cell[-1] == '"':
        try:
            text = json.loads(cell)
            text.encode()
        except ValueError:
            return cell
        return str(text)
    return cell


def quote_list(names: Iterable[str]) -> str:
    """For names that hold what would otherwise separate them."""
    return json.dumps(list(names), separators=(",", ":")).replace(" ", "\\u0020")


def unquote_list(cell: str) -> list[str] | None:
    """None for a cell that is not written as `quote_list` does."""
    if cell != EMPTY_LIST and not cell.startswith('["'):
        return None
    try:
        return [str(name) for name in json.loads(cell)]
    except (ValueError, RecursionError):
        raise ValueError(f"{cell[:40]!r} starts like a JSON list, but is not one") from None
