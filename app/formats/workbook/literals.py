"""Names in cells. The reader tidies what people type, so a name that tidying would change is written in quotes."""

import json
import re

from app.formats.text import clean, is_blank

EMPTY_LIST = "[]"
MANGLED = re.compile(r"(\d+)\.0|#(?:DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!|#+)")
"""What other programs make of a cell: 3.0 for track 3, or an error in place of a formula's value."""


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
