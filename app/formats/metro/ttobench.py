"""A train or a track in the JSON of TTOBench, the train trajectory benchmark."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

from app.formats.json_text import Json
from app.formats.report import Notes
from app.railway.errors import BadInputError

ASSUMED_HEADWAY_S = 300
_LEAST_KMH = 5
_NOT_MODELLED = ("rho", "max acceleration", "max deceleration")
_FORCE = {"kN": 1, "N": 0.001}
_LENGTH = {"m": 1, "km": 1000}
_SPEED = {"km/h": 1, "m/s": 3.6}
_TRAIN: dict[str, tuple[str, dict[str, Any]]] = {
    "mass_kg": ("mass", {"kg": 1, "t": 1000}),
    "traction_kn": ("max traction force", _FORCE),
    "power_kw": ("max traction power", {"kW": 1, "MW": 1000, "W": 0.001}),
    "resistance_kn": ("rolling resistance r0", _FORCE),
    "resistance_kn_per_kmh": ("rolling resistance r1", {"kN/(km/h)": 1, "N/(m/s)": 0.001 / 3.6}),
    "resistance_kn_per_kmh2": ("rolling resistance r2", {"kN/(km/h)^2": 1, "N/(m/s)^2": 0.001 / 3.6**2}),
    "efficiency": ("efficiency traction", {"%": 0.01}),
}


def is_train(raw: Json) -> bool:
    return "mass" in raw and "lines" not in raw


def is_track(raw: Json) -> bool:
    return "stops" in raw and "speed limits" in raw


@contextmanager
def _reading(field: str) -> Iterator[None]:
    try:
        yield
    except (KeyError, TypeError, ValueError, AttributeError):
        raise BadInputError(f"{field}: is not laid out as in TTOBench, or has an unknown unit") from None


def _quantity(raw: Json, field: str, units: dict[str, Any]) -> float:
    with _reading(field):
        return float(raw[field]["value"]) * float(units[raw[field]["unit"]])


def read_train(raw: Json) -> Json:
    train = {ours: _quantity(raw, theirs, units) for ours, (theirs, units) in _TRAIN.items() if theirs in raw}
    brakes = [field for field in ("max reg braking force", "max pn braking force") if field in raw]
    if braking := sum(_quantity(raw, field, _FORCE) for field in brakes):
        train["braking_kn"] = braking
    return train


def read_top_speed(raw: Json) -> float | None:
    if "max speed" not in raw:
        return None
    if not (kmh := _quantity(raw, "max speed", _SPEED)) >= _LEAST_KMH:
        raise BadInputError(f"max speed: {kmh:g} km/h is not at least {_LEAST_KMH} km/h")
    return kmh


def note_unused(raw: Json, notes: Notes, place: str) -> None:
    """Where the train that is run differs from the file's in a way that changes its running times."""
    if missing := [theirs for theirs, _ in _TRAIN.values() if theirs not in raw]:
        notes.assumed("train", f"the default train's values stand in for {', '.join(missing)}", place)
    if unused := [field for field in _NOT_MODELLED if isinstance(raw.get(field), dict) and raw[field].get("value")]:
        notes.dropped("field", f"running times do not allow for {', '.join(unused)}", place)


def read_track(raw: Json, notes: Notes) -> Json:
    """As a case of one line, whose stations are numbered."""
    with _reading("stops"):
        stops = [float(value) * _LENGTH[raw["stops"]["unit"]] for value in raw["stops"]["values"]]
    limits = _steps(raw, "speed limits", "velocity", _SPEED)
    slopes = _steps(raw, "gradients", "slope", {"permil": 1}) if "gradients" in raw else []
    with _reading("metadata"):
        name = str(raw.get("metadata", {}).get("id", "1"))
    notes.assumed("headway", f"a track has no timetable, so trains run every {ASSUMED_HEADWAY_S} s")
    stations: list[Json] = [{"id": "1"}]
    sections = []
    for number, (start, end) in enumerate(pairwise(stops), 1):
        stations.append({"id": str(number + 1), "metres_from_previous": end - start})
        section: Json = {"from": str(number), "to": str(number + 1)}
        section["speed_limits"] = [{"from_m": at, "kmh": kmh} for at, kmh in _between(limits, start, end)]
        section["gradients"] = [{"from_m": at, "permille": slope} for at, slope in _between(slopes, start, end)]
        sections.append(section)
    line = {"id": name, "peak_headway_s": ASSUMED_HEADWAY_S, "stations": stations, "sections": sections}
    return {"name": name, "lines": [line | {"top_speed_kmh": max((kmh for _, kmh in limits), default=80)}]}


def _steps(raw: Json, field: str, quantity: str, units: dict[str, Any]) -> list[tuple[float, float]]:
    with _reading(field):
        length, size = _LENGTH[raw[field]["units"]["position"]], units[raw[field]["units"][quantity]]
        return [(float(at) * length, float(value) * size) for at, value in raw[field]["values"]]


def _between(steps: list[tuple[float, float]], start: float, end: float) -> list[tuple[float, float]]:
    in_force = [(0.0, value) for at, value in steps if at <= start][-1:]
    return in_force + [(at - start, value) for at, value in steps if start < at < end]
