"""Constraints on station tracks: one train at a time, closures, and the other direction's tracks."""

import numpy as np

from app.reschedule.cpsat import pairs
from app.reschedule.cpsat.terms import Flag, Term, constant, hint_of, negated
from app.reschedule.cpsat.variables import Variables
from app.reschedule.kernels.lines import least_gap
from app.reschedule.tables import BOTH, FOREVER, HOLD, NONE, OWN, PASS, STOP


class Stations:
    def __init__(self, variables: Variables) -> None:
        self._v, self._builder, self._rows = variables, variables.builder, variables.rows
        self._holds: dict[int, tuple[Term, Term]] = {}
        self._for_good = int(variables.scope.high.max(initial=0)) + 10**7
        calls, scope = self._rows.tables.calls, variables.scope
        self._start = np.minimum(
            np.where(calls.first, scope.low[1::2] - calls.before, scope.low[0::2]), calls.standing_since
        )
        self._end = np.where(calls.last, scope.high[0::2] + calls.after, scope.high[1::2])
        self._active = variables.active.copy()
        self._knows_all_turns = scope.with_units and not scope.borrows
        if self._knows_all_turns:
            self._allow_for_turning_units()

    def _allow_for_turning_units(self) -> None:
        v, trains = self._v, self._rows.trains
        for feeder, row in enumerate(trains):
            takers = v.takers.get(feeder, {})
            starts = [trains[train].first for train in takers]
            if v.active[row.last] or v.active[starts].any():
                self._active[[row.last, *starts]] = True
            if not self._rows.calls[row.last].stabling:
                may_stay = row.next != NONE and True not in takers.values()
                departures = [v.scope.high[2 * start + 1] for start in starts]
                self._end[row.last] = FOREVER if may_stay else max([self._end[row.last], *departures])
                self._active[row.last] |= row.next != NONE and v.active[trains[row.next].first]

    def pairs(self) -> list[tuple[int, int]]:
        return pairs.at_stations(self._rows.tables, self._v.scope, self._active, self._start, self._end)

    def _hold(self, call: int) -> tuple[Term, Term]:
        if call not in self._holds:
            row, time = self._rows.calls[call], self._v.time
            start = self._origin_from(call) if row.first else time(2 * call)
            self._holds[call] = start, self._terminus_until(call) if row.last else time(2 * call + 1)
        return self._holds[call]

    def _turns_in_place(self, linked: Flag, end: int, start: int) -> Flag:
        onward = self._v.tracks(start)
        shared = (
            self._builder.all_of([on_it, onward.get(track, False)]) for track, on_it in self._v.tracks(end).items()
        )
        return self._builder.all_of([linked, self._builder.any_of(shared)])

    def _origin_from(self, call: int) -> Term:
        v, row = self._v, self._rows.calls[call]
        departure = v.time(2 * call + 1)
        if not self._knows_all_turns:
            return departure - int(min(row.before, self._rows.trains[row.train].planned_turnaround))
        usual, exceptions = departure - row.before, []
        for unit, linked in v.units.get(row.train, {}).items():
            if unit == OWN and row.standing_since != FOREVER:
                exceptions.append((linked, constant(row.standing_since)))
            elif unit >= 0 and (row.left or self._rows.turnaround(unit, row.train) < row.before):
                end = self._rows.trains[unit].last
                comes_later = self._builder.holds(v.time(2 * end) - usual - 1)
                exceptions.append(
                    (self._builder.all_of([comes_later, self._turns_in_place(linked, end, call)]), v.time(2 * end))
                )
        return self._builder.select(usual, exceptions)

    def _terminus_until(self, call: int) -> Term:
        v, row, trains = self._v, self._rows.calls[call], self._rows.trains
        arrival, onward = v.time(2 * call), trains[row.train].next
        if not self._knows_all_turns:
            turnaround = self._rows.rules.turnaround if onward == NONE else trains[onward].planned_turnaround
            return arrival + int(min(row.after, turnaround))
        usual, takers, exceptions = arrival + row.after, v.takers.get(row.train, {}), []
        for train, linked in takers.items():
            start = trains[train].first
            if not row.stabling or self._rows.calls[start].left or self._rows.turnaround(row.train, train) < row.after:
                departure = v.time(2 * start + 1)
                decides = not row.stabling or self._builder.holds(usual - departure - 1)
                exceptions.append(
                    (self._builder.all_of([decides, self._turns_in_place(linked, call, start)]), departure)
                )
        if not row.stabling and onward != NONE:
            exceptions.append((negated(self._builder.any_of(takers.values())), constant(self._for_good)))
        return self._builder.select(usual, exceptions)

    def _same_unit(self, first: int, second: int) -> Flag:
        for end, start in ((first, second), (second, first)):
            ending, starting = self._rows.calls[end], self._rows.calls[start]
            if ending.last and starting.first and ending.train != starting.train:
                return not self._v.scope.with_units or self._v.takers.get(ending.train, {}).get(starting.train, False)
        return False

    def add_sharing(self, first: int, second: int) -> None:
        one, other, builder, rules = self._rows.calls[first], self._rows.calls[second], self._builder, self._rows.rules
        mine, theirs, separate_units = (
            self._v.tracks(first),
            self._v.tracks(second),
            negated(self._same_unit(first, second)),
        )
        (start, end), (other_start, other_end) = self._hold(first), self._hold(second)
        by_gaps: dict[tuple[int, int], list[int]] = {}
        for track in mine.keys() & theirs.keys() if separate_units is not False else ():
            gaps = rules.clearance, rules.clearance
            if track == one.planned_track == other.planned_track:
                gaps = (
                    least_gap(rules.clearance, other.planned_from - one.planned_until),
                    least_gap(rules.clearance, one.planned_from - other.planned_until),
                )
            by_gaps.setdefault(gaps, []).append(track)
        for (gap_after, gap_before), tracks in by_gaps.items():
            alternatives = [[other_start - end - gap_after], [start - other_end - gap_before]]
            if one.begun and other.begun:
                alternatives += [[constant(rules.now - 1) - until] for until in (end, other_end)]
            shared = [mine[tracks[0]], theirs[tracks[0]]]
            if len(tracks) > 1:
                shared = [builder.switch(any(hint_of(mine[track]) and hint_of(theirs[track]) for track in tracks))]
                for track in tracks:
                    builder.clause([negated(mine[track]), negated(theirs[track]), shared[0]])
            builder.either(alternatives, [*shared, separate_units])

    def add_closures_and_opposite_tracks(self) -> None:
        tables, rules, calls = self._rows.tables, self._rows.rules, self._rows.tables.calls
        if not len(tables.closures) and not tables.options.opposite.any():
            return
        # With `only_when_full`, a call that stays as it is can lose its right to an opposite track.
        concerned = self._active.copy()
        if rules.only_when_full and self._v.scope.current is not None:
            concerned |= tables.options.opposite[self._v.scope.current.option]
        for call in np.flatnonzero(
            concerned & ~calls.fact & ~calls.hold_over & self._v.scope.present[calls.train]
        ).tolist():
            row = self._rows.calls[call]
            for option, chosen in self._v.options(call).items():
                self._add_closures(call, self._rows.options[option].track, chosen)
            opposite = self._builder.any_of(
                flag for key, flag in self._v.options(call).items() if self._rows.options[key].opposite
            )
            if opposite is not False:
                taken_at = self._v.time(2 * call + row.first) - row.before
                self._builder.require(constant(rules.opposite_until - 1) - taken_at, [opposite])
                if rules.only_when_full and self._knows_all_turns:
                    self._add_own_tracks_full(call, opposite)

    def _closures(self, track: int) -> list[tuple[int, int]]:
        row = self._rows.tracks[track]
        return (
            self._rows.tables.closures[row.first_closure : row.end_closure].tolist()
            if row.first_closure < row.end_closure
            else []
        )

    def _add_closures(self, call: int, track: int, chosen: Flag) -> None:
        row, now = self._rows.calls[call], self._rows.rules.now
        for closes, opens in self._closures(track):
            start, end = self._hold(call)
            alternatives = [[start - opens], [constant(closes - 1) - end]]
            if track == row.planned_track:
                began = start if self._knows_all_turns else constant(int(self._start[call]))
                alternatives.append([constant(now - 1) - began])
            self._builder.either(alternatives, [chosen])

    def _add_own_tracks_full(self, call: int, opposite: Flag) -> None:
        row, builder, tables, margin = (
            self._rows.calls[call],
            self._builder,
            self._rows.tables,
            self._rows.rules.clearance,
        )
        start, end = self._hold(call)
        near = (
            (tables.calls.station == row.station)
            & (self._start - margin < start.high)
            & (self._end + margin > start.low)
        )
        others = [
            other
            for other in np.flatnonzero(near & self._v.scope.present[tables.calls.train]).tolist()
            if other != call
        ]
        there: dict[int, Flag] = {}
        for other in others:
            since, until = self._hold(other)
            there[other] = builder.all_of(builder.holds(term + (margin - 1)) for term in (start - since, until - start))
        stands, station = self._v.stands(call), tables.stations[row.station]
        uses = [(STOP, True)] if row.timetabled_stop else [(HOLD, stands), (PASS, negated(stands))]
        for track in range(station.first_track, station.end_track):
            if self._rows.tracks[track].side not in (BOTH, row.side):
                continue
            taken = [builder.all_of([flag, self._v.tracks(other).get(track, False)]) for other, flag in there.items()]
            for closes, opens in self._closures(track):
                taken.append(builder.all_of([builder.holds(constant(opens - 1) - start), builder.holds(end - closes)]))
            for use, applies in uses:
                if self._rows.tracks[track].uses & use:
                    builder.clause([negated(opposite), negated(applies), *taken])
