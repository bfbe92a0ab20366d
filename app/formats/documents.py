"""JSON documents as pydantic models, with errors that name the place."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from app.formats.json_text import write_json
from app.railway.clock import FROM_FILE
from app.railway.errors import BadInputError, did_you_mean

Model = TypeVar("Model", bound=BaseModel)
Warn = Callable[[str], None]
Location = tuple[int | str, ...]
Slip = Callable[[str, str], str | None]
"""From the field that holds an object and a field unknown in it, to what is wrong; None if it does no harm."""


@contextmanager
def blaming(source: Path | str) -> Iterator[None]:
    """Name the file in any complaint that does not name one yet."""
    try:
        yield
    except BadInputError as error:
        error.source = error.source or str(source)
        raise


def _require_format(raw: Any, expected: str) -> None:
    if not isinstance(raw, dict):
        raise BadInputError(f"expected a JSON object in the format {expected}")
    if raw.get("format", expected) != expected:
        raise BadInputError(f"format: expected {expected}, but this file is {str(raw['format'])[:60]}")


def parse_document(model: type[Model], raw: Any, warn: Warn | None = None, slip: Slip | None = None) -> Model:
    """`warn` hears of each unknown field, which is also removed from `raw`."""
    if "format" in model.model_fields:
        _require_format(raw, model.model_fields["format"].default)
    try:
        return model.model_validate(raw, context=FROM_FILE)
    except ValidationError as error:
        errors = error.errors(include_url=False)
    holders = fields_by_holder(model)

    def cause(found: ErrorDetails) -> str | None:
        if found["type"] != "extra_forbidden":
            return cause_of(found)
        *path, field = map(str, found["loc"])
        holder = next((step for step in reversed(path) if step in holders), "")
        return slip(holder, field) if slip else misspelling(model, holder, field)

    # Other systems add fields of their own, which do no harm; a misspelt field of ours would change the result.
    if fatal := [(found["loc"], text) for found in errors if (text := cause(found))]:
        raise BadInputError(at_place(raw, location, text) for location, text in fatal[:1000])
    ignored: dict[str, str] = {}
    for found in errors:
        place, owner = _place(raw, found["loc"])
        del owner[found["loc"][-1]]
        ignored.setdefault(str(found["loc"][-1]), place)
    for place in ignored.values() if warn else ():
        warn(f"{place}: unknown field, ignored")  # type: ignore[misc]
    return model.model_validate(raw, context=FROM_FILE)


@cache
def fields_by_holder(model: type[BaseModel]) -> dict[str, set[str]]:
    """For each field that holds objects, the fields that those may have; the top level is under the empty name."""
    schema = model.model_json_schema()
    parts = schema.get("$defs", {})
    found = {"": set(schema["properties"])}
    for part in (schema, *parts.values()):
        for name, shape in part.get("properties", {}).items():
            for held in re.findall(r"#/\$defs/(\w+)", json.dumps(shape)):
                found.setdefault(name, set()).update(parts[held].get("properties", ()))
    return found


@lru_cache(maxsize=4096)
def misspelling(model: type[BaseModel], holder: str, field: str) -> str | None:
    advice = did_you_mean(field.lower(), fields_by_holder(model).get(holder, set()) - {field}, cutoff=0.82)
    return f"unknown field{advice}" if advice else None


def cause_of(error: ErrorDetails) -> str:
    if error["type"] == "extra_forbidden":
        return "unknown field"
    if error["type"] == "missing":
        return "this field is required"
    if error["type"] == "union_tag_not_found":
        return "the field kind is required"
    if error["type"] == "value_error":
        return error["msg"].removeprefix("Value error, ")
    given = "" if isinstance(error["input"], dict | list) else f", not {json.dumps(error['input'], default=str)[:60]}"
    return error["msg"][0].lower() + error["msg"][1:] + given


def at_place(raw: Any, location: Location, cause: str) -> str:
    return f"{_place(raw, location)[0]}: {cause}" if location else cause


def _place(raw: Any, location: Location) -> tuple[str, Any]:
    """A path such as `timetable.trains[3] (C2001).calls[1] (B).arrival`, and the object that holds its last step."""
    text, owner, node = "", raw, raw
    for position, step in enumerate(location):
        is_inner = 0 < position < len(location) - 1
        if (
            is_inner
            and isinstance(node, dict)
            and step == node.get("kind")
            and not isinstance(node.get(step), dict | list)
        ):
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


def write_document(path: Path, document: BaseModel) -> None:
    write_json(path, document.model_dump(mode="json", exclude_none=True))
