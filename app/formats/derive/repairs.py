"""Moves trains apart where the timetable has two in one place at one moment, which no plan could keep."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

from app.formats.derive.single_track import Leg, legs_by_section, meetings
from app.formats.draft import Draft, DraftCall, DraftTrain, Pair, unordered
from app.formats.plain_text import counted
from app.formats.report import Notes
from app.railway.clock import format_duration, short_clock
from app.railway.fields import Event
from app.railway.network import Rules

STEP_S = 10
"""Well inside the minute to which most timetables are rounded."""
SHORTEST_RUN_S = 20
MOST_CROSSING_WAIT_S = 300
_MOST_ROUNDS = 200


@dataclass
class _Moves:
    """What was done to the times that the file gave one train."""

    cause: str
    place: str
    before: dict[int, tuple[DraftCall, int, int]] = field(default_factory=dict)


def separate_trains(draft: Draft, rules: Rules, notes: Notes) -> None:
    _Separator(draft, rules, notes).run()


class _Separator:
    """Times only ever move later, so the rounds come to an end."""

    def __init__(self, draft: Draft, rules: Rules, notes: Notes) -> None:
        self._draft, self._rules, self._notes = draft, rules, notes
        self._legs = legs_by_section(draft)
        self._trains = {train.id: train for train in draft.trains}
        self._unchecked = dict.fromkeys(self._legs)
        self._moves: dict[str, _Moves] = {}

    def run(self) -> None:
        for train in self._draft.trains:
            self._give_runs_time(train)
        for _ in range(_MOST_ROUNDS):
            for train in self._draft.trains:
                self._wait_for_unit(train)
            if not self._unchecked:
                break
            sections, self._unchecked = self._unchecked, {}
            for ends in sections:
                if self._rules.departure_headway_s:
                    self._break_ties(ends, "departure")
                if self._rules.arrival_headway_s:
                    self._break_ties(ends, "arrival")
                if self._draft.sections[ends].tracks == 1:
                    self._cross_at_stations(ends)
        for name, moves in self._moves.items():
            shifts = [
                max(call.arrival - was_in, call.departure - was_out) for call, was_in, was_out in moves.before.values()
            ]
            done = f"it is up to {format_duration(max(shifts))} later at {counted(len(shifts), 'call')}"
            self._notes.repaired("conflict", f"train {name} {moves.cause}; {done}", moves.place)

    def _give_runs_time(self, train: DraftTrain) -> None:
        for index, (start, end) in enumerate(pairwise(train.calls), 1):
            if end.arrival == start.departure:
                section = self._draft.sections[unordered(start.station, end.station)]
                if start.station not in section.min_run_s:
                    cause = f"takes no time from {start.station} to {end.station}"
                    self._delay(train, index, "arrival", SHORTEST_RUN_S, cause)

    def _wait_for_unit(self, feeder: DraftTrain) -> None:
        if feeder.next and (late_s := feeder.calls[-1].arrival - self._trains[feeder.next].calls[0].departure) > 0:
            self._delay(self._trains[feeder.next], 0, "departure", late_s, f"waits for the unit of {feeder.id}")

    def _break_ties(self, ends: Pair, event: Event) -> None:
        leaving = event == "departure"
        moments: dict[tuple[str, int], list[Leg]] = defaultdict(list)
        for leg in self._legs[ends]:
            moments[leg.start.station, leg.start.departure if leaving else leg.end.arrival].append(leg)
        for (side, time), tied in [item for item in moments.items() if len(item[1]) > 1]:
            # An estimate gives way to a time from the file; otherwise the train that is behind at the other end does.
            tied.sort(
                key=lambda leg: ((leg.start if leaving else leg.end).estimated, leg.end.arrival, leg.start.departure)
            )
            free = time
            for leg in tied[1:]:
                while (side, free) in moments:
                    free += STEP_S
                moments[side, free] = [leg]
                call = leg.start if leaving else leg.end
                cause = f"{'leaves' if leaving else 'reaches'} {call.station} at {short_clock(time)}"
                cause += f", as does {tied[0].train.id} on the same line"
                self._delay(leg.train, leg.to - leaving, event, free - getattr(call, event), cause)

    def _cross_at_stations(self, ends: Pair) -> None:
        section = self._draft.sections[ends]
        met = list(meetings(self._legs[ends], least_gap_s=min(1, self._rules.opposing_headway_s or 0)))
        for first, second in met:
            if first.end.arrival - second.start.departure > MOST_CROSSING_WAIT_S:
                section.tracks = 2
                cause = (
                    f"{first.train.id} and {second.train.id} meet inside it at {short_clock(second.start.departure)}"
                )
                text = f"{section.from_}–{section.to} is double track, not single, because {cause}"
                self._notes.repaired("single_track", text, section.place)
                return
        for first, second in met:
            cause = f"would meet {first.train.id} on the single track from {second.start.station}"
            wait_s = first.end.arrival + STEP_S - second.start.departure
            self._delay(second.train, second.to - 1, "departure", wait_s, cause, whole_run=True)

    def _delay(
        self, train: DraftTrain, index: int, event: Event, by_s: int, cause: str, whole_run: bool = False
    ) -> None:
        """Later events move only as far as they must, unless the train stops and its `whole_run` follows."""
        calls = train.calls
        for position in range(index, len(calls)):
            if by_s <= 0:
                return
            call = calls[position]
            if not call.estimated:
                moves = self._moves.setdefault(train.id, _Moves(cause, call.place or train.place))
                moves.before.setdefault(position, (call, call.arrival, call.departure))
            for other in calls[max(0, position - 1) : position + 2]:
                if other is not call:
                    self._unchecked[unordered(call.station, other.station)] = None
            dwell_s = call.departure - call.arrival
            if position == 0 or position > index or event == "arrival" or not (dwell_s or whole_run):
                call.arrival += by_s
                by_s -= 0 if whole_run else min(by_s, max(0, dwell_s - STEP_S), dwell_s // 2)
            run_s = calls[position + 1].arrival - call.departure if position + 1 < len(calls) else 0
            call.departure += by_s
            by_s -= 0 if whole_run else max(0, min(run_s - SHORTEST_RUN_S, run_s // 2))
