"""The best solution and bound so far, shared by all threads of a solve."""

import threading
from dataclasses import dataclass

from app.reschedule.search import Search
from app.reschedule.tables import TIE, Ints, Solution, Tables

PROOF_TOLERANCE = 0.004
"""Costs are stated to two decimals, and the search's own differ from them by its tie-breaks."""


@dataclass(frozen=True)
class Candidate:
    solution: Solution
    cost: float


class Incumbent:
    def __init__(self, tables: Tables, first: Candidate, deadlines: Ints, case_tables: Tables) -> None:
        """`tables` may cap running times that `case_tables` leave free, and then give no bound for the case."""
        self.tables, self.case_tables, self.best, self.deadlines = tables, case_tables, first, deadlines
        self.bound = float(tables.trains.least_cost.sum())
        self.exhausted = False
        """No better plan has its trains wait in stations, though the bound may say that a cheaper one exists."""
        self.changed = threading.Event()
        self._lock = threading.Lock()
        self._scales: Search | None = None

    @property
    def finished(self) -> bool:
        return self.exhausted or self.best.cost <= self.bound + PROOF_TOLERANCE

    def offer(self, solution: Solution, cost: float) -> None:
        with self._lock:
            if cost < self.best.cost - TIE / 2:
                self.best = Candidate(solution.copy(), cost)
                self.changed.set()

    def shelters(self, solution: Solution) -> bool:
        """False if the solution leaves a train waiting between stations that need not wait there."""
        return bool((solution.time[self.tables.trains.resume] <= self.deadlines).all())

    def offer_unpriced(self, solution: Solution) -> bool:
        """False if the solution is turned down because it does not shelter its trains."""
        if not self.shelters(solution):
            return False
        with self._lock:
            self._scales = self._scales or Search(self.tables, seed=0)
            self._scales.load(solution, self.deadlines)
            cost = self._scales.best_cost
        self.offer(solution, cost)
        return True

    def raise_bound(self, bound: float) -> None:
        with self._lock:
            if bound > self.bound:
                self.bound = bound
                self.changed.set()
