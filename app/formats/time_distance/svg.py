"""SVG elements. All text passes through ElementTree, so a name can never become markup."""

from collections.abc import Iterable
from unicodedata import east_asian_width
from xml.etree.ElementTree import Element, SubElement

from app.formats.plain_text import one_line

Value = str | float


def number(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0")


def add(parent: Element, tag: str, content: str | None = None, /, **attributes: Value) -> Element:
    """`stroke_width` stands for `stroke-width`, and `class_` for `class`."""
    written = {
        name.rstrip("_").replace("_", "-"): value if isinstance(value, str) else number(value)
        for name, value in attributes.items()
    }
    element = SubElement(parent, tag, written)
    element.text = content and one_line(content)
    return element


def group(parent: Element, kind: str, tooltip: str | None = None, /, **attributes: Value) -> Element:
    element = add(parent, "g", class_=kind, **attributes)
    if tooltip:
        add(element, "title", tooltip)
    return element


def path_data(lines: Iterable[tuple[float, float, float, float]]) -> str:
    """Straight lines, each as x1, y1, x2, y2, joined where one starts at the end of the last."""
    steps, pen = [], None
    for x1, y1, x2, y2 in lines:
        if pen != (x1, y1):
            steps.append(f"M{number(x1)} {number(y1)}")
        steps.append(f"L{number(x2)} {number(y2)}")
        pen = x2, y2
    return "".join(steps)


def _character_width(character: str) -> float:
    if east_asian_width(character) in "WF" or character in "MWmw@…▲▼":
        return 1.0
    return 0.3 if character in " .,:;'()ijlft" else 0.72 if character.isupper() else 0.58


def text_width(text: str, size: float) -> float:
    """An estimate, on the wide side, since the font is the viewer's."""
    return size * sum(map(_character_width, text))


def shortened(text: str, size: float, width: float) -> str:
    if text_width(text, size) <= width:
        return text
    room = width / size - 1
    for length, character in enumerate(text):
        if (room := room - _character_width(character)) < 0:
            return text[:length] + "…"
    return text
