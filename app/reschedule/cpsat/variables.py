"""The decisions of the model: which trains run, their times, stands, tracks and units."""

from collections import defaultdict
from functools import cached_property
from types import SimpleNamespace
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from app.reschedule.cpsat.scope import Scope, real_events
from app.reschedule.cpsat.terms import Builder, Flag, Switch, Term, constant
from app.reschedule.tables import CANCELLED, NONE, OWN, SPARE, UNDECIDED, Solution, Table, Tables


class Rows:
    """The tables as plain Python objects, which are many times quicker to read one at a time."""

    def __init__(self, tables: Tables) -> None:
        self.tables = tables

    @cached_property
    def rules(self) -> Any:
        return _objects(self.tables.rules)[0]

    @cached_property
    def calls(self) -> dict[int, Any]:
        return _OnDemand(self.tables.calls)

    @cached_property
    def trains(self) -> list[Any]:
        return _objects(self.tables.trains)

    @cached_property
    def options(self) -> list[Any]:
        return _objects(self.tables.options)

    @cached_property
    def tracks(self) -> list[Any]:
        return _objects(self.tables.tracks)

    @cached_property
    def planned(self) -> list[int]:
        return list(self.tables.events.planned.tolist())

    def turnaround(self, feeder: int, train: int) -> int:
        row = self.trains[train]
        return int(row.planned_turnaround if row.feeder == feeder else self.rules.turnaround)


class _OnDemand(dict[int, Any]):
    """A window looks at a few hundred calls, however many the network has."""

    def __init__(self, table: Table) -> None:
        self._table = table

    def __missing__(self, index: int) -> Any:
        return self.setdefault(index, _objects(self._table[index : index + 1])[0])


def _objects(table: Table) -> list[Any]:
    names = table.dtype.names
    return [SimpleNamespace(**dict(zip(names, values, strict=True))) for values in table.tolist()]


class Variables:
    """Variables are made when first asked for, so the fixed part of a case costs nothing."""

    def __init__(self, rows: Rows, scope: Scope) -> None:
        tables = rows.tables
        self.rows, self.scope, self.builder = rows, scope, Builder(hinted=scope.current is not None)
        unplanned = Solution(scope.low, tables.calls.first_option, np.full(len(tables.trains), UNDECIDED))
        self._current = scope.current or unplanned
        self._time, self._option, self._unit = (values.tolist() for values in self._current)
        self._low, self._high = scope.low.tolist(), scope.high.tolist()
        self._times: dict[int, Term] = {}
        self._stands: dict[int, Flag] = {}
        self._options: dict[int, dict[int, Flag]] = {}
        moves = ((scope.low != scope.high) & real_events(tables)).reshape(-1, 2).any(axis=1)
        self.active = (moves | scope.free_calls | scope.free_trains[tables.calls.train]) & scope.present[
            tables.calls.train
        ]
        """The calls about which anything is open."""
        self.active_trains: list[int] = np.unique(tables.calls.train[self.active]).tolist()
        self.runs: list[Flag] = [self._runs(train) for train in range(len(tables.trains))]
        self.units: dict[int, dict[int, Flag]] = {}
        self.takers: dict[int, dict[int, Flag]] = defaultdict(dict)
        left = tables.calls.left[tables.trains.first]
        self.gone: list[int] = np.flatnonzero(scope.borrows & ~scope.present & left).tolist()
        """Trains that are not present, and have left with a unit that those present could otherwise borrow."""
        self.keeps_order: dict[tuple[int, int], Flag] = {}
        """That the runs which leave two calls onto one line keep their current order, where that is in question."""
        if scope.with_units:
            self._add_units()

    def _runs(self, train: int) -> Flag:
        row, running = self.rows.trains[train], self._unit[train] != CANCELLED
        if row.must_cancel or not self.scope.present[train]:
            return False
        if self.scope.must_run is not None and self.scope.must_run[train]:
            return True
        return self.builder.switch(running) if row.may_cancel and self.scope.free_trains[train] else bool(running)

    def brings_unit(self, train: int) -> Flag:
        if self.scope.borrows and not self.scope.present[train]:
            return not self.rows.trains[train].must_cancel
        return self.runs[train]

    def time(self, event: int) -> Term:
        if event not in self._times:
            low, high = self._low[event], self._high[event]
            cancelled = self._unit[self.rows.calls[event >> 1].train] == CANCELLED
            hint = low if cancelled else self._time[event]
            self._times[event] = constant(low) if low == high else self.builder.integer(low, high, hint)
        return self._times[event]

    def stands(self, call: int) -> Flag:
        if call not in self._stands:
            row = self.rows.calls[call]
            now_stands = bool(row.always_stands or self._time[2 * call + 1] > self._time[2 * call])
            if row.first or row.last or row.always_stands:
                self._stands[call] = bool(row.always_stands)
            elif not (row.may_pass and row.may_stand):
                self._stands[call] = bool(row.may_stand)
            else:
                self._stands[call] = self.builder.switch(now_stands) if self.scope.free_calls[call] else now_stands
        return self._stands[call]

    def options(self, call: int) -> dict[int, Flag]:
        if call not in self._options:
            row = self.rows.calls[call]
            keys = range(row.first_option, row.end_option) if self.scope.free_calls[call] else [self._option[call]]
            self._options[call] = self.builder.one_of(keys, self._option[call], self.runs[row.train])
        return self._options[call]

    def tracks(self, call: int) -> dict[int, Flag]:
        return {self.rows.options[option].track: flag for option, flag in self.options(call).items()}

    def _add_units(self) -> None:
        trains, free = self.rows.trains, self.scope.free_trains
        fixed = [row.fixed_unit if free[train] else self._unit[train] for train, row in enumerate(trains)]
        taken = {unit for unit, runs in zip(fixed, self.runs, strict=True) if runs is True}
        taken |= {trains[train].fixed_unit for train in self.gone} | {self.scope.withheld}
        for train, runs in enumerate(self.runs):
            if runs is not False:
                sources = [fixed[train]] if fixed[train] != UNDECIDED else self._sources(train, taken)
                self.units[train] = self.builder.one_of(sources, self._unit[train], runs)
                for unit, flag in self.units[train].items():
                    if unit >= 0:
                        self.takers[unit][train] = flag

    def _sources(self, train: int, taken: set[int]) -> list[int]:
        tables, row = self.rows.tables, self.rows.trains[train]
        pool = tables.pools[row.origin_pool]
        feeders = {row.feeder, *tables.pool_trains[pool.first_arrival : pool.first_departure].tolist()}
        latest = self._high[2 * row.first + 1]
        usable = [
            feeder
            for feeder in sorted(feeders - taken - {NONE, train})
            if self.brings_unit(feeder) is not False
            and self._low[2 * self.rows.trains[feeder].last] + self.rows.turnaround(feeder, train) <= latest
        ]
        return [OWN] * (row.feeder == NONE) + [SPARE] * bool(pool.spares) + usable

    def read(self, answer: cp_model.CpSolver | cp_model.CpSolverSolutionCallback) -> Solution:
        def is_set(flag: Flag) -> bool:
            return bool(answer.boolean_value(flag.literal)) if isinstance(flag, Switch) else flag

        solution = self._current.copy()
        for event, term in self._times.items():
            solution.time[event] = term.low if term.low == term.high else answer.value(term.expression)
        for values, choices in ((solution.option, self._options), (solution.unit, self.units)):
            for index, flags in choices.items():
                values[index] = next((key for key, flag in flags.items() if is_set(flag)), values[index])
        for train in self.active_trains:
            if not is_set(self.runs[train]):
                solution.unit[train] = CANCELLED
        return solution
