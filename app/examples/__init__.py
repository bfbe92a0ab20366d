"""Small cases that ship with the product."""

from collections.abc import Callable
from dataclasses import dataclass
from difflib import get_close_matches
from importlib.resources import files
from pathlib import Path
from typing import Any, Generic, TypeVar

from app.examples.xinhui_maoming import xinhui_maoming
from app.formats.json_text import parse_json
from app.formats.native import parse_case, write_case
from app.railway.case import Case
from app.railway.errors import BadInputError

Problem = TypeVar("Problem")


@dataclass(frozen=True)
class Example(Generic[Problem]):
    command: str
    """The command that solves it."""
    load: Callable[[], Problem]
    write: Callable[[Path, Problem], None]
    summary: str


def beijing_tianjin() -> Case:
    return parse_case(parse_json((files(__name__) / "beijing-tianjin.json").read_bytes()))


EXAMPLES: dict[str, Example[Any]] = {
    "beijing-tianjin": Example("solve", beijing_tianjin, write_case, "31 trains that share units; a blockage"),
    "xinhui-maoming": Example("solve", xinhui_maoming, write_case, "58 synthetic trains; opposite tracks open"),
}


def find_example(name: str) -> Example[Any]:
    if name not in EXAMPLES:
        close = get_close_matches(name.lower(), EXAMPLES, n=1)
        advice = f"did you mean {close[0]}?" if close else f"there are {', '.join(EXAMPLES)}"
        raise BadInputError(f"no example is called {name!r}; {advice}")
    return EXAMPLES[name]
