"""What there is to say about each call, in no language yet."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from app.formats.changes import ComparedCall, ComparedTrain, Comparison
from app.railway.plan import TrainPlan, Unit

NOTICEABLE_S = 60


@dataclass(frozen=True)
class Instruction:
    train: str
    call: ComparedCall
    unit: Unit | None
    """The unit to take, where that changes."""
    onward: tuple[str | None, str | None] | None
    """The train that its unit was to work next and the one that it works now, where these differ."""
    overtaken_by: list[str]
    crosses: list[str]
    """Trains that come off the single track ahead while it stands."""

    @property
    def time(self) -> int:
        """Its place in a station's list."""
        to_come = self.call.events_to_come()
        return to_come[0][1] if to_come else (self.call.after or self.call.before or self.call.timetabled).first_time


Movement = tuple[int, int, str]
"""When a train enters or leaves a section at a station, when it reached that station, and its name."""


class Instructions:
    def __init__(self, comparison: Comparison) -> None:
        self._past = comparison.past
        self._now = comparison.case.incident.now
        self._sections = comparison.case.network.sections_by_ends()
        self._onward_before = _onward([compared.before for compared in comparison.trains])
        self._onward_after = _onward([compared.after for compared in comparison.trains])
        self._leaving: dict[tuple[str, str], list[Movement]] = defaultdict(list)
        self._arriving: dict[tuple[str, str], list[Movement]] = defaultdict(list)
        for compared in comparison.trains:
            for start, end in pairwise(() if compared.after.cancelled else compared.after.calls):
                name = compared.train.id
                self._leaving[start.station, end.station].append((start.last_time, start.first_time, name))
                self._arriving[start.station, end.station].append((end.first_time, end.first_time, name))
        for movements in (*self._leaving.values(), *self._arriving.values()):
            movements.sort()

    def about(self, compared: ComparedTrain) -> Iterator[Instruction]:
        name = compared.train.id
        for index, call in enumerate(compared.calls):
            last = index == len(compared.calls) - 1
            onward = self._changed_onward(name) if last and call.after else None
            if call.changes or onward:
                unit = compared.after.worked_by if "unit" in call.changes else None
                waits = ([], []) if last else self._waits_for(call, compared.train.calls[index + 1].station)
                yield Instruction(name, call, unit, onward, *waits)

    def _changed_onward(self, name: str) -> tuple[str | None, str | None] | None:
        before, after = self._onward_before.get(name), self._onward_after.get(name)
        if before == after or self._past.trains[after or before or name].left:
            return None
        return before, after

    def _waits_for(self, call: ComparedCall, next_station: str) -> tuple[list[str], list[str]]:
        if call.after is None or call.activity not in ("stop", "hold"):
            return [], []
        arrival, departure, station = call.after.first_time, call.after.last_time, call.after.station

        def meanwhile(movements: list[Movement]) -> list[Movement]:
            first = bisect_left(movements, max(arrival, self._now), key=lambda movement: movement[0])
            return movements[first : bisect_right(movements, departure, key=lambda movement: movement[0])]

        overtaking = [name for _, came, name in meanwhile(self._leaving[station, next_station]) if came > arrival]
        single = self._sections[station, next_station][0].tracks == 1
        return overtaking, [name for _, _, name in meanwhile(self._arriving[next_station, station])] if single else []


def _onward(runs: list[TrainPlan]) -> dict[str, str]:
    return {run.worked_by.train: run.id for run in runs if not run.cancelled and run.worked_by.train}


def for_the_crew(instructions: list[Instruction]) -> Iterator[Instruction]:
    """Leaves out a passing time that only follows from the line before it; the station's own list still has it."""
    shift_s: int | None = None
    for instruction in instructions:
        call = instruction.call
        previous, shift_s = shift_s, (call.after.last_time - call.before.last_time) if call.after and call.before else 0
        retimed_pass = call.activity == "pass" and set(call.changes) <= {"arrival", "departure", "reinstated"}
        through = call.timetabled.arrival is not None and call.timetabled.departure is not None
        if retimed_pass and through and previous is not None and shift_s - previous < NOTICEABLE_S:
            shift_s = min(shift_s, previous)  # So that small losses add up until one is told.
        else:
            yield instruction
