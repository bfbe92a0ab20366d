"""Small cases that ship with the product."""

from typing import Any

from app.examples import demo_day, lineplan, metro, station
from app.examples.demo_line import beijing_tianjin
from app.examples.example import Example
from app.examples.xinhui_maoming import xinhui_maoming
from app.formats.native import write_case
from app.railway.errors import BadInputError, did_you_mean

EXAMPLES: dict[str, Example[Any]] = {
    "beijing-tianjin": Example("solve", beijing_tianjin, write_case, "31 trains that share units; a blockage"),
    "xinhui-maoming": Example("solve", xinhui_maoming, write_case, "58 synthetic trains; opposite tracks open"),
    **demo_day.EXAMPLES,
    **station.EXAMPLES,
    **metro.EXAMPLES,
    **lineplan.EXAMPLES,
}


def find_example(name: str) -> Example[Any]:
    if name not in EXAMPLES:
        advice = did_you_mean(name.lower(), EXAMPLES) or f"; there are {', '.join(EXAMPLES)}"
        raise BadInputError(f"no example is called {name!r}{advice}")
    return EXAMPLES[name]
