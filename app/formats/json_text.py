"""JSON text: read with errors that name the line, and written in a layout that people can read."""

import json
import re
from collections import Counter
from pathlib import Path
from typing import Any

from app.formats.files import write_bytes
from app.railway.errors import BadInputError

Json = dict[str, Any]


def parse_json(content: bytes | str) -> Any:
    """Bytes may be UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    if content[:4] == b"PK\x03\x04":
        raise BadInputError("expected JSON, but this is a workbook or an archive")
    try:
        text = content if isinstance(content, str) else content.decode(json.detect_encoding(content))
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1  # type: ignore[arg-type]
        raise BadInputError(f"line {line}: not UTF-8 text; save the file as UTF-8") from None
    if not text.strip():
        raise BadInputError("the file is empty")
    try:
        value = json.loads(text, object_pairs_hook=_without_repeated_keys)
        if re.search(r"\\u[dD][89a-fA-F]", text):
            json.dumps(value, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        raise BadInputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}") from None
    except RecursionError:
        raise BadInputError("the JSON is nested too deeply") from None
    except UnicodeEncodeError:
        raise BadInputError("a \\u escape is half of a surrogate pair, and so no character") from None
    except ValueError:
        raise BadInputError("a number has too many digits") from None
    return value


def _without_repeated_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        owner = next((f" of {found[name]!r}" for name in ("id", "station") if isinstance(found.get(name), str)), "")
        raise BadInputError(f"the field {key!r}{owner} is given twice")
    return found


def write_json(path: Path, value: Any) -> None:
    write_bytes(path, (_lay_out(value) + "\n").encode())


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
