"""The import report: everything that was assumed, repaired or dropped on the way from a file to a case."""

from collections import Counter
from collections.abc import Iterator
from typing import Literal

from app.railway.fields import Record

Kind = Literal["assumed", "repaired", "dropped"]
SourceFormat = Literal["table", "qetrc", "etrc", "gtfs", "case"]
KINDS: tuple[Kind, ...] = ("dropped", "repaired", "assumed")


class Note(Record):
    kind: Kind
    topic: str
    """A stable name for what the note is about, such as `unit_link`."""
    place: str | None = None
    """Where in the input; None for a note about the timetable as a whole."""
    text: str

    def __str__(self) -> str:
        return f"{self.place}: {self.text}" if self.place else self.text


class Report(Record):
    format: Literal["railmend-import-report/1"] = "railmend-import-report/1"
    source_format: SourceFormat
    summary: list[str]
    notes: list[Note]

    def lines(self) -> Iterator[str]:
        """For people. The summary comes last, where a terminal leaves it in view."""
        for kind in KINDS:
            if notes := [note for note in self.notes if note.kind == kind]:
                yield f"{kind.capitalize()}:"
                yield from (f"  {note}" for note in notes)
        yield from self.closing_lines()

    def closing_lines(self) -> list[str]:
        counts = Counter(note.kind for note in self.notes)
        return [*self.summary, "Notes: " + ", ".join(f"{counts[kind]} {kind}" for kind in KINDS) + "."]


class Notes:
    """Collects the notes of one import."""

    def __init__(self) -> None:
        self.all: list[Note] = []

    def assumed(self, topic: str, text: str, place: str | None = None) -> None:
        self.all.append(Note(kind="assumed", topic=topic, place=place, text=text))

    def repaired(self, topic: str, text: str, place: str | None = None) -> None:
        self.all.append(Note(kind="repaired", topic=topic, place=place, text=text))

    def dropped(self, topic: str, text: str, place: str | None = None) -> None:
        self.all.append(Note(kind="dropped", topic=topic, place=place, text=text))
