"""One broken rule."""

from typing import Literal

from app.railway.clock import Clock, format_duration, short_clock
from app.railway.fields import Record

Rule = Literal["R1", "R2", "R3", "R4", "R5", "R6", "R7", "R8", "R9", "R10", "pin", "lead"]


class Conflict(Record):
    rule: Rule
    kind: str
    """A stable name for the way in which the rule is broken, such as `departure_headway`."""
    trains: list[str]
    stations: list[str]
    """One station, or the two ends of a section."""
    track: str | None = None
    start: Clock
    end: Clock
    missed_by_s: int | None = None
    """None where the rule is not about time."""
    cause: str

    def __str__(self) -> str:
        place = "–".join(self.stations) + (f" track {self.track}" if self.track else "")
        span = short_clock(self.start) + (f"–{short_clock(self.end)}" if self.end != self.start else "")
        where = f", {place}, {span}" if place else ""
        missed = "" if self.missed_by_s is None else f" (missed by {format_duration(self.missed_by_s)})"
        return f"{self.rule} {' and '.join(self.trains)}{where}: {self.cause}{missed}"
