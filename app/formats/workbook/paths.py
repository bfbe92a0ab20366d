"""Nested records as flat cells: `{"unit": {"source": "own"}}` is `unit.source` = `own`.

The parts of a case that need no tolerance for other people's layouts travel this way, so a new field needs no code.
"""

from collections.abc import Iterator
from typing import Any

from app.formats.workbook.literals import EMPTY_LIST, unquote


def flatten(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """List items are numbered from 1."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield from flatten(item, f"{path}.{key}" if path else key)
    elif isinstance(value, list) and value:
        for number, item in enumerate(value, 1):
            yield from flatten(item, f"{path}.{number}")
    elif value is not None:
        yield path, value


def nest(cells: dict[str, str]) -> dict[str, Any]:
    """Values stay text; the models turn them into numbers and times."""
    root: dict[str, Any] = {}
    for path, cell in cells.items():
        *owners, leaf = path.split(".", 10)
        node = root
        for step in owners:
            node = node.setdefault(step, {})
            if not isinstance(node, dict):
                raise ValueError(f"{path} is given, and so is {step} as a whole")
        node[leaf] = [] if cell == EMPTY_LIST else unquote(cell)
    return {key: _with_lists(item) for key, item in root.items()}


def _with_lists(node: Any) -> Any:
    if not isinstance(node, dict):
        return node
    if all(key.isdecimal() for key in node):
        return [_with_lists(node[key]) for key in sorted(node, key=int)]
    return {key: _with_lists(item) for key, item in node.items()}
