"""Cases for one-off jobs: the shipped examples, and users' files in any format that a solver's command takes."""

from functools import cache
from typing import Any

from app.dispatch.isolation import isolated
from app.dispatch.kinds import KINDS
from app.dispatch.messages import View
from app.dispatch.refusals import RefusedError
from app.examples import EXAMPLES
from app.formats.importer import naming
from app.formats.report import Note, Notes
from app.formats.sources import Unpacker
from app.store.columns import pack


class ExampleEntry(View):
    name: str
    kind: str
    summary: str


class ConvertedCase(View):
    case: dict[str, Any]
    notes: list[Note]
    """What was assumed, repaired or dropped."""


def list_examples() -> list[ExampleEntry]:
    kinds = {kind.command: name for name, kind in KINDS.items()}
    return [
        ExampleEntry(name=name, kind=kinds[found.command], summary=found.summary)
        for name, found in EXAMPLES.items()
        if found.command in kinds
    ]


@cache
def packed_example(name: str) -> bytes:
    entry = next((entry for entry in list_examples() if entry.name == name), None)
    if entry is None:
        raise RefusedError("not_found", f"There is no such example; there are {', '.join(EXAMPLES)}.")
    return pack(KINDS[entry.kind].case_json(EXAMPLES[name].load()))


def packed_conversion(kind: str, files: list[tuple[str, bytes]]) -> bytes:
    return isolated(", ".join(name for name, _ in files), _convert, kind, files)


def _convert(kind: str, files: list[tuple[str, bytes]]) -> bytes:
    unpacker, notes = Unpacker(), Notes()
    with naming(", ".join(name for name, _ in files), *(name for name, _ in files)):
        case = KINDS[kind].read(
            [source for name, content in files for source in unpacker.from_bytes(content, name)], notes
        )
    return pack({"case": KINDS[kind].case_json(case), "notes": [note.model_dump(mode="json") for note in notes.all]})
