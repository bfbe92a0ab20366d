"""A proof by groups: trains that press on each other are solved together, with the railway to themselves.

No plan costs a group less than that, so the groups' optima add up to a bound. A group that can do better alone than in
the best plan takes in the trains that it would then run into, and is solved again. One model of all trains would
search every combination of the groups' choices, and take the product of their times.
"""

from dataclasses import dataclass, replace

import numpy as np

from app.railway.budget import Budget
from app.reschedule.contacts import contacts, groups
from app.reschedule.cpsat import pairs
from app.reschedule.cpsat.model import solve_scope
from app.reschedule.cpsat.proving import undercut
from app.reschedule.cpsat.scope import Scope, group_scope
from app.reschedule.cpsat.variables import Rows
from app.reschedule.incumbent import Incumbent
from app.reschedule.search import Search
from app.reschedule.tables import UNDECIDED, Mask, Solution, Tables

_MOST_PAIRS = 200
"""Of runs that may meet on a line, in one model. Beyond this, the thread is better used to search."""
_TOLL_S = 1
_TOLERANCE = 1e-3


@dataclass(frozen=True)
class _Settled:
    trains: Mask
    excess: float
    """No plan costs these trains less than this, above their least."""


def prove_by_groups(incumbent: Incumbent, rows: Rows, budget: Budget) -> None:
    """Ends with a proof, with the budget, or as soon as some group is too large or cannot grow."""
    if incumbent.tables is incumbent.case_tables:
        _Prover(incumbent, rows, budget).run()


class _Prover:
    def __init__(self, incumbent: Incumbent, rows: Rows, budget: Budget) -> None:
        self._incumbent, self._rows, self._budget, self._tables = incumbent, rows, budget, incumbent.tables
        self._search, self._least = Search(self._tables, budget.seed), self._tables.trains.least_cost
        self._settled: list[_Settled] = []
        """No train is in two of them."""
        self._take_best()

    def _take_best(self) -> None:
        self._search.load(self._incumbent.best.solution, self._incumbent.deadlines)
        self._cost, self._excess = self._search.cost, self._search.excess
        self._links = contacts(self._tables, self._search.best)

    def _outdated(self) -> bool:
        return self._incumbent.best.cost < self._cost - _TOLERANCE

    def run(self) -> None:
        while self._budget.remaining and not self._incumbent.finished:
            if self._outdated():
                self._take_best()
            costly = groups(self._links, self._excess > _TOLERANCE)
            unsettled = [group for group in costly if self._unproved(group) > _TOLERANCE]
            if not unsettled or self._size(max(unsettled, key=lambda g: self._rest(g).sum())) > _MOST_PAIRS:
                return
            if not (self._advance(unsettled[0]) or self._outdated()):
                return

    def _within(self, group: Mask) -> list[_Settled]:
        return [part for part in self._settled if group[part.trains].all()]

    def _unproved(self, group: Mask) -> float:
        return float(self._excess[group].sum()) - sum(part.excess for part in self._within(group))

    def _scope(self, trains: Mask, excess: float) -> Scope:
        return group_scope(self._tables, trains, self._search.best, excess)

    def _rest(self, group: Mask) -> Mask:
        rest = group.copy()
        for part in self._within(group):
            rest &= ~part.trains
        return rest

    def _size(self, group: Mask) -> int:
        return pairs.count_on_lines(self._tables, self._scope(self._rest(group), self._unproved(group)))

    def _advance(self, group: Mask) -> bool:
        """Settle the group, or adopt a better plan for it, or enlarge it. False if none of these can be done.

        The settled parts that it has taken in are left out at first, and stand only for their excess and tolls.
        """
        parts, room, rest = self._within(group), self._unproved(group), self._rest(group)
        tolls = {unit: toll for part in parts for unit, toll in self._tolls(part, room).items()}
        least = float(self._least[rest].sum())
        outcome = undercut(self._rows, self._scope(rest, room), least + room, tolls, self._budget, self._outdated)
        if outcome.finished:
            self._forget(group)
            self._settled.append(_Settled(group, outcome.bound - least + sum(part.excess for part in parts)))
            self._incumbent.raise_bound(float(self._least.sum()) + sum(part.excess for part in self._settled))
            return True
        if outcome.solution is None:
            return False
        if self._adopt_or_grow(_with_trains(self._tables, self._search.best, outcome.solution, rest), rest, group):
            return True
        self._forget(group)
        return bool(parts)

    def _tolls(self, part: _Settled, most: float) -> dict[int, float]:
        """For each unit that the part's trains are still to take, what it costs them at least to do without it."""
        units = self._search.best.unit[part.trains & (self._tables.trains.fixed_unit == UNDECIDED)]
        scope, floor = self._scope(part.trains, part.excess + most), self._least[part.trains].sum() + part.excess
        tolls = {}
        for unit in units[units >= 0].tolist():
            outcome = solve_scope(self._rows, replace(scope, withheld=unit), self._budget.part(_TOLL_S))
            impossible = outcome.finished and outcome.solution is None
            tolls[unit] = most if impossible else min(most, max(0, outcome.bound - floor))
        return tolls

    def _forget(self, group: Mask) -> None:
        self._settled = [part for part in self._settled if not group[part.trains].any()]

    def _adopt_or_grow(self, solution: Solution, changed: Mask, group: Mask) -> bool:
        if self._incumbent.shelters(solution):
            self._search.merge(solution, changed, self._cost - _TOLERANCE)
            self._incumbent.offer(self._search.best, self._search.best_cost)
        met = contacts(self._tables, solution)
        met = met[group[met[:, 0]] != group[met[:, 1]]]
        self._links = np.concatenate((self._links, met))
        return self._outdated() or len(met) > 0


def _with_trains(tables: Tables, base: Solution, donor: Solution, trains: Mask) -> Solution:
    calls = trains[tables.calls.train]
    masks = np.repeat(calls, 2), calls, trains
    return Solution(*(np.where(mask, new, old) for mask, new, old in zip(masks, donor, base, strict=True)))
