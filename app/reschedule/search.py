"""The Python face of the kernels."""

import gc
import random

import numpy as np
from numpy.typing import NDArray

from app.reschedule.kernels import entry
from app.reschedule.kernels.board import new_board
from app.reschedule.kernels.jit import cache_folder
from app.reschedule.pricing.bound import load_pricing
from app.reschedule.tables import (
    CANCELLED,
    FOREVER,
    NONE,
    UNDECIDED,
    Ints,
    Mask,
    Solution,
    Tables,
    differing,
    empty_tables,
)

_TRAINS_OF_A_LARGE_CASE, _SHARE_OF_FEW_TRAINS = 1000, 0.1


class Search:
    """One board and the best solution seen on it. Each thread needs its own."""

    def __init__(self, tables: Tables, seed: int) -> None:
        self.tables, self._board, self._random = tables, new_board(tables), random.Random(seed)
        self.best, self.best_cost = Solution.sized_for(tables), np.inf
        self.failed_train = NONE
        self._has_solution = False

    def _run(self, task: int, solution: Solution, effort: int = 0, temperature: float = 0) -> float:
        seed = self._random.getrandbits(31)
        return entry.run(task, self.tables, self._board, solution, seed, effort, float(temperature), self.best_cost)

    @property
    def cost(self) -> float:
        return float(self._board.meters[0].cost)

    @property
    def excess(self) -> NDArray[np.float64]:
        """How much more each train costs than it would with the line to itself."""
        return np.asarray(self._board.runs.cost - self.tables.trains.least_cost)

    @property
    def costly_trains(self) -> Mask:
        return self.excess > 1e-3

    @property
    def mean_late_cost(self) -> float:
        """Of the costly trains."""
        costs = self._board.runs.cost[self.costly_trains]
        return float(costs.mean()) if len(costs) else 0

    @property
    def deadlines(self) -> Ints:
        """By when each train between stations reaches the next one. The first plan sets them, and moves keep them."""
        return np.array(self._board.runs.deadline)

    @property
    def kept_first_deadlines(self) -> bool:
        """Whether the last insertion would have gone just the same if it had been given the deadlines that it set."""
        trains, runs = self.tables.trains, self._board.runs
        first_choices = np.minimum(trains.shelter_by, trains.clear_by)
        placed_again = (runs.previous_unit != UNDECIDED) & (first_choices < FOREVER)
        return bool((runs.deadline == first_choices).all() and not (placed_again | self._board.notes.failures).any())

    def construct(
        self,
        ranks: NDArray[np.float64],
        *,
        follow_in_force: bool,
        most_failures: int = 100,
        deadlines: Ints | None = None,
    ) -> bool:
        """Without `deadlines`, each train between stations gets the best one that it can keep."""
        self._board.runs.deadline = FOREVER if deadlines is None else deadlines
        self._board.notes.keeps_deadline = deadlines is not None
        self.focus_on(True)
        self._board.notes.rank = ranks
        self._board.style.fill(0)
        self._board.style.follow_in_force = follow_in_force
        self.failed_train = int(self._run(entry.CONSTRUCT, self.best, most_failures))
        self._has_solution = self.failed_train == NONE
        if self._has_solution:
            self.best_cost = self._run(entry.STORE, self.best)
        return self._has_solution

    def load(self, solution: Solution, deadlines: Ints) -> None:
        self._board.runs.deadline = deadlines
        if not (self._has_solution and self._change_to(solution)):
            self._run(entry.LOAD, solution)
        self.best, self.best_cost, self._has_solution = solution.copy(), self.cost, True
        self.focus_on(True)

    def _change_to(self, solution: Solution) -> bool:
        """Where few trains of a large case differ, moving those is far quicker than setting out all of them."""
        if len(self.tables.trains) < _TRAINS_OF_A_LARGE_CASE:
            return False
        trains = self._unlike(solution)
        if trains.mean() > _SHARE_OF_FEW_TRAINS:
            return False
        self._merge(solution, trains, np.inf)
        return not self._unlike(solution).any()

    def _unlike(self, solution: Solution) -> Mask:
        """The times of a train that both cancel mean nothing."""
        current = self.current()
        both_cancel = (current.unit == CANCELLED) & (solution.unit == CANCELLED)
        return np.asarray(differing(self.tables, current, solution) & ~both_cancel)

    def focus_on(self, trains: Mask | bool) -> None:
        self._board.notes.in_focus = trains

    def current(self) -> Solution:
        solution = Solution.sized_for(self.tables)
        self._run(entry.STORE, solution)
        return solution

    def merge(self, donor: Solution, trains: Mask, limit: float) -> None:
        """Give the trains their routes in `donor` and reroute whoever is in the way, if that costs at most `limit`."""
        self._merge(donor, trains, limit)
        if self.cost < self.best_cost:
            self.best_cost = self._run(entry.STORE, self.best)

    def _merge(self, donor: Solution, trains: Mask, limit: float) -> None:
        self.focus_on(trains)
        entry.run(entry.MERGE, self.tables, self._board, donor, self._random.getrandbits(31), 0, 0.0, limit)
        self.focus_on(True)

    def anneal(self, temperature: float, effort: int) -> None:
        self.best_cost = self._run(entry.ANNEAL, self.best, effort, temperature)


def is_compiled() -> bool:
    return all(any(cache_folder().glob(f"*/{module}.*.nbc")) for module in ("entry", "paths"))


def load_kernels() -> None:
    """Compile the kernels, or fetch them from disk, so that no incident has to wait for it."""
    Search(empty_tables(), seed=0).construct(np.zeros(0), follow_in_force=False)
    load_pricing(empty_tables())
    # The libraries' million objects never become garbage, and looking them over would double the time to a first plan.
    gc.freeze()
