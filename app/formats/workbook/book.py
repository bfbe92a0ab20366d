"""What the sheets of one import share as they are read."""

from collections import defaultdict
from dataclasses import dataclass, field

from app.formats.draft import UNTIMED, Draft, DraftCall, DraftTrain, require_within_limits
from app.formats.plain_text import counted
from app.formats.report import Notes
from app.formats.times import drop_outer_times, past_midnight
from app.formats.workbook.table import Names
from app.railway.clock import short_clock
from app.railway.errors import BadInputError


@dataclass
class Book:
    notes: Notes
    draft: Draft = field(default_factory=Draft)
    station_names: Names = field(default_factory=lambda: Names("站"))
    train_names: Names = field(default_factory=lambda: Names("次"))
    track_names: dict[str, Names] = field(default_factory=lambda: defaultdict(lambda: Names("道")))
    units: dict[str, dict[int, DraftTrain]] = field(default_factory=lambda: defaultdict(dict))
    """The trains of each unit diagram, by identity, as two may share a number."""
    _calls: int = 0

    def add_trains(self, trains: list[DraftTrain], undecided: list[DraftCall], place: str) -> None:
        """`undecided` are the calls of one sheet that do not say whether they are stops."""
        self.draft.trains += trains
        self._calls += sum(len(train.calls) for train in trains)
        require_within_limits(len(self.draft.trains), self._calls)
        drop_outer_times(trains, self.notes, place)
        if problems := [problem for train in trains if (problem := _cross_midnight(train))]:
            raise BadInputError(problems)
        inner = {id(call): call for train in trains for call in train.calls[1:-1]}
        instants = [call for call in undecided if id(call) in inner and UNTIMED < call.arrival == call.departure]
        if not instants:
            return
        if any(call.departure > call.arrival for call in inner.values()):
            self.notes.assumed("stop", f"trains run through at {counted(len(instants), 'call')} with no dwell", place)
        else:
            for call in instants:
                call.stop = True
            self.notes.assumed("stop", "no call has a dwell, so every time is taken as a stop", place)


def _cross_midnight(train: DraftTrain) -> str | None:
    """Gives the problem if there is one."""
    previous = 0
    for call in train.calls:
        for event in ("arrival", "departure") if call.arrival != UNTIMED else ():
            written = getattr(call, event)
            if (time := past_midnight(written, previous)) is None:
                slip = (
                    f"train {train.id}'s {event} at {call.station}, {short_clock(written)}, is before its previous time"
                )
                advice = f"correct it, or write {short_clock(written + 24 * 3600)} if it is on the next day"
                return f"{call.place}: {slip}, {short_clock(previous)}; {advice}"
            setattr(call, event, previous := time)
    return None
