"""The Beijing–Tianjin intercity line, with terminals large enough for a full day."""

from importlib.resources import files

from app.formats.json_text import parse_json
from app.formats.native import parse_case
from app.railway.case import Case
from app.railway.fields import Directions
from app.railway.network import Network, Track

FAST_UNIT, STOPPING_UNIT = "CR400BF", "CRH3C"

PLATFORMS: dict[str, dict[Directions, tuple[int, ...]]] = {
    "北京南": {"both": (1, 2, 3, 4, 5, 6, 7)},
    "天津": {"down": (1, 3), "up": (2, 4), "both": (5, 6, 7, 8)},
    "滨海": {"both": (1, 2, 3)},
}
SPARE_UNITS = {"北京南": {FAST_UNIT: 2, STOPPING_UNIT: 1}, "天津": {FAST_UNIT: 1}}


def beijing_tianjin() -> Case:
    return parse_case(parse_json((files("app.examples") / "beijing-tianjin.json").read_bytes()))


def demo_network() -> Network:
    network = beijing_tianjin().network
    stations = [
        station.model_copy(update={"tracks": _platforms(station.id), "spare_units": SPARE_UNITS.get(station.id, {})})
        if station.id in PLATFORMS
        else station
        for station in network.stations
    ]
    return network.model_copy(update={"stations": stations})


def _platforms(station: str) -> list[Track]:
    sides = sorted((number, side) for side, numbers in PLATFORMS[station].items() for number in numbers)
    return [Track(id=str(number), direction=side, uses=["stop", "hold"]) for number, side in sides]
