"""Metro cases as JSON."""

from typing import Any

from app.formats.documents import Warn, parse_document
from app.metro.case import MetroCase
from app.metro.validation import require_sound


def parse_metro(raw: Any, warn: Warn | None = None) -> MetroCase:
    require_sound(case := parse_document(MetroCase, raw, warn))
    return case
