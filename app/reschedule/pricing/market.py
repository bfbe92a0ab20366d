"""What is scarce, and what each event uses of it.

Capacity is counted at *instants*, one every `step` seconds from now. An event's *cell* is the first instant at or after
it. Every use is rounded down to the instants that it surely covers, so a valid plan never overdraws anything.
"""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from app.reschedule.cpsat.scope import future_events
from app.reschedule.tables import FOREVER, NONE, SPARE, UNDECIDED, Ints, Mask, Table, Tables, blank, columns

FREE = 0
"""The row that has no price."""

USE = columns(
    # Each `_row` is a row of the prices, and each `_cells` a number of instants.
    ints="line_row line_cells unit_row unit_cells "
    # A call holds a track of `pass_row` or `stand_row` from `cells_before` its arrival to `cells_after` its departure.
    "pass_row stand_row cells_before cells_after"
)


class Grid(NamedTuple):
    start: int
    step: int
    size: int

    def cells(self, times: Ints) -> Ints:
        return np.clip(-((self.start - times) // self.step), 0, self.size)


@dataclass(frozen=True)
class Market:
    grid: Grid
    uses: Table
    """By event."""
    capacity: NDArray[np.float64]
    """By row and instant."""
    within: sparse.csr_array
    """For each row, the rows whose capacity its users also draw on: a set of tracks is within every larger set."""
    of_units: Mask


def build_market(tables: Tables, bidders: Mask, grid: Grid) -> Market:
    return _Builder(tables, bidders, grid).market()


def _least_gaps(place: Ints, ends: Ints, starts: Ints, rule: int) -> Ints:
    """The rule, or the shortest gap that the timetable plans between each end and a later start in the same place."""
    ordered = np.sort(place * 4 * FOREVER + starts)
    own = place * 4 * FOREVER + ends
    following = np.append(ordered, 2**62)[np.searchsorted(ordered, own, side="right")]
    gaps: Ints = np.minimum(rule, following - own)
    return gaps


class _Builder:
    def __init__(self, tables: Tables, bidders: Mask, grid: Grid) -> None:
        self._tables, self._bidders, self._grid = tables, bidders, grid
        self._uses = blank(USE, len(tables.events))
        self._open = future_events(tables) & np.repeat(bidders[tables.calls.train], 2)
        self._capacity: list[NDArray[np.float64]] = [np.zeros(grid.size)]
        self._within: list[tuple[int, int]] = []

    def market(self) -> Market:
        self._add_headways()
        self._add_tracks()
        first_of_units = len(self._capacity)
        self._add_units()
        rows = np.arange(len(self._capacity))
        inner, outer = np.array([*zip(rows, rows, strict=True), *self._within]).T
        within = sparse.csr_array((np.ones(len(inner)), (inner, outer)))
        capacity = np.array(self._capacity)
        capacity[FREE] = FOREVER
        return Market(self._grid, self._uses, capacity, within, rows >= first_of_units)

    def _new_row(self, capacity: float) -> int:
        self._capacity.append(np.full(self._grid.size, float(capacity)))
        return len(self._capacity) - 1

    def _add_headways(self) -> None:
        tables, rules = self._tables, self._tables.rules[0]
        legs = np.flatnonzero(~tables.calls.last)
        way = tables.calls.line[legs] * 3 + tables.calls.heading[legs]
        for events, rule in ((2 * legs + 1, rules.departure_headway), (2 * legs + 2, rules.arrival_headway)):
            planned, wanted = tables.events.planned[events], self._open[events]
            ways, which = np.unique(way[wanted], return_inverse=True)
            self._uses.line_row[events[wanted]] = np.array([self._new_row(1) for _ in ways], np.int64)[which]
            self._uses.line_cells[events] = _least_gaps(way, planned, planned, rule) // self._grid.step

    def _add_tracks(self) -> None:
        tables, calls, rules, step = self._tables, self._tables.calls, self._tables.rules[0], self._grid.step
        clearance = _least_gaps(calls.planned_track, calls.planned_until, calls.planned_from, rules.clearance)
        trains = tables.trains[calls.train]
        onward_turn = np.where(trains.next == NONE, rules.turnaround, tables.trains.planned_turnaround[trains.next])
        after = np.minimum(calls.after, onward_turn) + clearance
        self._uses.cells_before, self._uses.cells_after = (np.repeat(s // step, 2) for s in (calls.before, after))
        # A unit does not conflict with itself, so an origin counts only if its hold cannot meet its unit's arrival.
        may_overlap = trains.planned_turnaround < calls.before + calls.after.max(initial=0) + rules.clearance
        counted = self._open.reshape(-1, 2).any(axis=1) & ~(calls.first & may_overlap)
        # Trains that are reported on one track together are not judged, so only one of them counts.
        reported = np.flatnonzero(counted & calls.fact)
        counted[reported] = False
        counted[reported[np.unique(tables.options.track[calls.first_option[reported]], return_index=True)[1]]] = True

        rows: dict[frozenset[int], int] = {frozenset(): FREE}
        ranges, which = np.unique(
            np.column_stack((calls.first_option, calls.end_option))[counted], axis=0, return_inverse=True
        )
        for column, allows in (("pass_row", tables.options.passes), ("stand_row", tables.options.stands)):
            sets = [frozenset(tables.options.track[first:end][allows[first:end]].tolist()) for first, end in ranges]
            for tracks in sets:
                if tracks not in rows:
                    rows[tracks] = self._new_row(len(tracks))
            self._uses[column][np.repeat(counted, 2)] = np.repeat(np.array([rows[s] for s in sets], np.int64)[which], 2)
        by_track = defaultdict(list)
        for tracks in rows:
            for track in tracks:
                by_track[track].append(tracks)
        self._within += [(rows[s], rows[other]) for s in rows if s for other in by_track[min(s)] if s < other]

    def _add_units(self) -> None:
        """By each instant, no more trains have left with a pool's units than the pool has had."""
        tables, trains, uses, rule = self._tables, self._tables.trains, self._uses, self._tables.rules[0].turnaround
        origins, ends, left = 2 * trains.first + 1, 2 * trains.last, tables.calls.left[trains.first]
        turn = np.where(trains.next == NONE, rule, trains.planned_turnaround[trains.next])
        uses.unit_cells[ends] = turn // self._grid.step
        ready = self._grid.cells(tables.events.earliest[ends] + turn)

        def supply(row: int, train: int) -> None:
            if self._open[ends[train]] and uses.unit_row[ends[train]] == FREE:
                uses.unit_row[ends[train]] = row
            elif not trains.must_cancel[train]:
                self._capacity[row][ready[train] :] += 1

        waiting = self._bidders & ~left
        for train in np.flatnonzero(waiting & (trains.fixed_unit >= 0)).tolist():
            uses.unit_row[origins[train]] = row = self._new_row(0)
            supply(row, trains.fixed_unit[train])
        # A train that no other is planned to feed has a unit of its own.
        drawing = waiting & (trains.fixed_unit == UNDECIDED) & (trains.feeder != NONE)
        taken = np.isin(np.arange(len(trains)), trains.fixed_unit[left])
        for pool in np.unique(trains.origin_pool[drawing]).tolist():
            here = trains.origin_pool == pool
            spares = tables.pools.spares[pool] - np.count_nonzero(here & left & (trains.fixed_unit == SPARE))
            uses.unit_row[origins[here & drawing]] = row = self._new_row(max(0, spares))
            feeders = np.union1d(np.flatnonzero(trains.end_pool == pool), trains.feeder[here & drawing])
            for train in feeders[~taken[feeders]].tolist():
                supply(row, train)
