"""The product's own files: `railmend-case/1` and `railmend-plan/1`."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from app.formats.files import read_bytes, write_bytes
from app.formats.json_text import parse_json
from app.railway.case import Case
from app.railway.clock import FROM_FILE
from app.railway.errors import BadInputError
from app.railway.limits import MAX_CALLS, MAX_TRAINS
from app.railway.plan import Plan
from app.railway.validation import find_problems

Model = TypeVar("Model", bound=BaseModel)
Warn = Callable[[str], None]


@contextmanager
def blaming(source: Path | str) -> Iterator[None]:
    """Name the file in any complaint that does not name one yet."""
    try:
        yield
    except BadInputError as error:
        error.source = error.source or str(source)
        raise


def read_case(path: Path, warn: Warn | None = None) -> Case:
    with blaming(path):
        return parse_case(parse_json(read_bytes(path)), warn)


def read_plan(path: Path, warn: Warn | None = None) -> Plan:
    with blaming(path):
        return parse_plan(parse_json(read_bytes(path)), warn)


def parse_case(raw: Any, warn: Warn | None = None) -> Case:
    """`warn` hears of each unknown field, which is also removed from `raw`."""
    _require_format(raw, "railmend-case/1")
    _refuse_oversize(raw.get("timetable"))
    case = _validate(Case, raw, warn)
    if problems := find_problems(case):
        raise BadInputError(problems)
    return case


def parse_plan(raw: Any, warn: Warn | None = None) -> Plan:
    _require_format(raw, "railmend-plan/1")
    _refuse_oversize(raw)
    return _validate(Plan, raw, warn)


def _require_format(raw: Any, expected: str) -> None:
    if not isinstance(raw, dict):
        raise BadInputError(f"expected a JSON object in the format {expected}")
    if raw.get("format", expected) != expected:
        raise BadInputError(f"format: expected {expected}, but this file is {str(raw['format'])[:60]}")


def _refuse_oversize(holder: Any) -> None:
    trains = holder.get("trains") if isinstance(holder, dict) else None
    if not isinstance(trains, list):
        return
    calls = sum(len(train["calls"]) for train in trains if isinstance(train, dict) and type(train.get("calls")) is list)
    for what, number, limit in (("trains", len(trains), MAX_TRAINS), ("calls", calls, MAX_CALLS)):
        if number > limit:
            raise BadInputError(f"{number:,} {what}, and the limit is {limit:,}")


def _validate(model: type[Model], raw: dict[str, Any], warn: Warn | None) -> Model:
    try:
        return model.model_validate(raw, context=FROM_FILE)
    except ValidationError as error:
        errors = error.errors(include_url=False)
    # Other systems add fields of their own, which do no harm; a misspelt field of ours would change the plan.
    if fatal := [found for found in errors if found["type"] != "extra_forbidden" or _slip(found["loc"])]:
        raise BadInputError(f"{_place(raw, found['loc'])[0]}: {_cause(found)}" for found in fatal[:1000])
    ignored: dict[str, str] = {}
    for found in errors:
        place, owner = _place(raw, found["loc"])
        del owner[found["loc"][-1]]
        ignored.setdefault(str(found["loc"][-1]), place)
    for place in ignored.values() if warn else ():
        warn(f"{place}: unknown field, ignored")  # type: ignore[misc]
    return model.model_validate(raw, context=FROM_FILE)


@cache
def _fields_by_holder() -> dict[str, set[str]]:
    """For each field that holds objects, the fields that those may have; the top level is under the empty name."""
    schema = Case.model_json_schema()
    parts = schema["$defs"]
    found = {"": {*schema["properties"], *parts["Plan"]["properties"]}}
    for part in (schema, *parts.values()):
        for name, shape in part["properties"].items():
            for held in re.findall(r"#/\$defs/(\w+)", json.dumps(shape)):
                found.setdefault(name, set()).update(parts[held]["properties"])
    return found


def _slip(location: tuple[int | str, ...]) -> str | None:
    """What is wrong with an unknown field, if it is one of ours misspelt, or a setting in the wrong place."""
    *path, field = map(str, location)
    holders = _fields_by_holder()
    return _slip_within(next((step for step in reversed(path) if step in holders), ""), field)


@cache
def _slip_within(holder: str, field: str) -> str | None:
    holders = _fields_by_holder()
    if homes := [home for home in ("incident", "policy", "weights", "rules") if field in holders[home]]:
        return (
            f"this field belongs in {homes[0]}"
            if holder in ("", "network", "incident", "policy", "weights", "rules")
            else None
        )
    if field in ("pins", "plan_in_force", "policy"):
        return "this field belongs at the top level of the case"
    meant = get_close_matches(field.lower(), holders[holder] - {field}, n=1, cutoff=0.82)
    return f"unknown field; did you mean {meant[0]}?" if meant else None


def _cause(error: ErrorDetails) -> str:
    if error["type"] == "extra_forbidden":
        return _slip(error["loc"]) or "unknown field"
    if error["type"] == "missing":
        return "this field is required"
    if error["type"] == "union_tag_not_found":
        return "the field kind is required"
    if error["type"] == "value_error":
        return error["msg"].removeprefix("Value error, ")
    given = "" if isinstance(error["input"], dict | list) else f", not {json.dumps(error['input'])[:60]}"
    return error["msg"][0].lower() + error["msg"][1:] + given


def _place(raw: Any, location: tuple[int | str, ...]) -> tuple[str, Any]:
    """A path such as `timetable.trains[3] (C2001).calls[1] (B).arrival`, and the object that holds its last step."""
    text, owner, node = "", raw, raw
    for position, step in enumerate(location):
        in_list = 0 < position < len(location) - 1 and isinstance(location[position - 1], int)
        if in_list and isinstance(node, dict) and step == node.get("kind"):
            continue  # pydantic adds the kind of a disruption or a pin as a step of its own.
        owner = node
        if isinstance(step, int):
            node = node[step] if isinstance(node, list) and step < len(node) else None
            names = [node.get(key) for key in ("id", "train", "station", "kind")] if isinstance(node, dict) else []
            text += f"[{step}]" + next((f" ({name[:60]})" for name in names if isinstance(name, str)), "")
        else:
            node = node.get(step) if isinstance(node, dict) else None
            text += f".{step[:60]}"
    return text.lstrip("."), owner


def case_as_json(case: Case) -> dict[str, Any]:
    """Fields at their defaults are left out, but for those that other programs may rely on finding."""
    raw: dict[str, Any] = {"format": case.format} | case.model_dump(mode="json", exclude_defaults=True)
    for station, written in zip(case.network.stations, raw["network"]["stations"], strict=True):
        written["tracks"] = [
            {"id": track.id, "direction": track.direction} | rest
            for track, rest in zip(station.tracks, written["tracks"], strict=True)
        ]
    disruptions = zip(case.incident.disruptions, raw["incident"].get("disruptions", []), strict=True)
    raw["incident"]["disruptions"] = [{"kind": disruption.kind} | rest for disruption, rest in disruptions]
    if case.pins:
        raw["pins"] = [{"kind": pin.kind} | rest for pin, rest in zip(case.pins, raw["pins"], strict=True)]
    if case.plan_in_force:
        raw["plan_in_force"] = plan_as_json(case.plan_in_force)
    return raw


def plan_as_json(plan: Plan) -> dict[str, Any]:
    raw: dict[str, Any] = {"format": plan.format, "status": plan.status} | plan.model_dump(
        mode="json", exclude_defaults=True
    )
    if plan.explanation:
        raw["explanation"] = plan.explanation.model_dump(mode="json", exclude_none=True)
    return raw


def write_case(path: Path, case: Case) -> None:
    write_bytes(path, (_lay_out(case_as_json(case)) + "\n").encode())


def write_plan(path: Path, plan: Plan) -> None:
    write_bytes(path, (_lay_out(plan_as_json(plan)) + "\n").encode())


def _lay_out(value: Any, indent: str = "") -> str:
    """JSON with one call, track or disruption on a line, so that people can read it and compare two files."""
    inner = indent + " "
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + ",\n".join(inner + _lay_out(item, inner) for item in value) + f"\n{indent}]"
    if isinstance(value, dict) and any(_is_nested(item) for item in value.values()):
        lines = (
            f"{inner}{json.dumps(key, ensure_ascii=False)}: {_lay_out(item, inner)}" for key, item in value.items()
        )
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    return json.dumps(value, ensure_ascii=False)


def _is_nested(value: Any) -> bool:
    if isinstance(value, dict):
        return any(_is_nested(item) for item in value.values())
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)
