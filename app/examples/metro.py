from pathlib import Path
from typing import TYPE_CHECKING, Any

from app.examples.example import Example

if TYPE_CHECKING:
    from app.metro.case import MetroCase


def _load() -> "MetroCase":
    from app.examples.metro_network import four_lines

    return four_lines()


def _load_with_state() -> "MetroCase":
    from app.examples.metro_network import four_lines, with_late_trains

    return with_late_trains(four_lines())


def _write(path: Path, case: "MetroCase") -> None:
    from app.formats.metro.writing import write_metro

    write_metro(path, case)


EXAMPLES: dict[str, Example[Any]] = {
    "metro": Example("regulate", _load, _write, "four synthetic lines, one a ring; half an hour to simulate"),
    "metro-now": Example("regulate", _load_with_state, _write, "the same lines with three trains late, to advise on"),
}
