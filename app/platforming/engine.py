"""Runs CP-SAT on one scope, and can be stopped from another thread."""

from dataclasses import dataclass
from functools import lru_cache

from ortools.sat.python import cp_model

from app.platforming.covers import covers
from app.platforming.model import Model, OutOfTimeError
from app.platforming.problem import Freedom, Problem, Slots
from app.platforming.staircase import UNLIMITED
from app.railway.budget import Budget


@dataclass(frozen=True)
class Outcome:
    slots: Slots | None = None
    bound: int = 0
    """On the objective."""
    proved: bool = False
    """The slots are the best; without slots, that there is no plan."""


class Engine:
    def __init__(self, problem: Problem, seed: int) -> None:
        self.problem, self._seed = problem, seed % 2**31
        self._covers = lru_cache(maxsize=20_000)(covers)
        self._running: set[cp_model.CpSolver] = set()

    def interrupt(self) -> None:
        """CP-SAT loses a stop that comes before it has started, so callers repeat this."""
        for solver in list(self._running):
            solver.stop_search()

    def minimise(
        self,
        scope: dict[int, Freedom],
        hint: Slots,
        weights: tuple[int, int],
        limit: int,
        budget: Budget,
        linear: bool = False,
    ) -> Outcome:
        """`weights` are for penalty and delay, and `limit` is on the penalty. A hint must be a plan within the scope.

        `linear` adds linear programming, which is slower but gives far better bounds for a long queue.
        """
        try:
            model = Model(self.problem, scope, hint, self._covers, lambda: budget.remaining > 0)
        except OutOfTimeError:
            return Outcome()
        if linear:
            model.restate_tracks()
        if limit < UNLIMITED:
            model.cp.add(model.penalty <= limit)
        model.cp.minimize(weights[0] * model.penalty + weights[1] * model.delay)
        solver = cp_model.CpSolver()
        parameters = solver.parameters
        parameters.max_time_in_seconds, parameters.random_seed = budget.remaining, self._seed
        parameters.num_workers, parameters.catch_sigint_signal = 1, False
        # The models are small and many, and most are solved in less time than a full presolve would take.
        parameters.cp_model_probing_level, parameters.symmetry_level, parameters.max_presolve_iterations = 0, 0, 1
        parameters.linearization_level = 2 if linear else 0
        self._running.add(solver)
        try:
            status = solver.solve(model.cp)
        finally:
            self._running.discard(solver)
        if status == cp_model.MODEL_INVALID:
            raise RuntimeError(f"the platforming model is invalid: {model.cp.validate()}")
        if status == cp_model.INFEASIBLE:
            # With a plan in hand this can only be the solver's mistake, and proves nothing.
            return Outcome(proved=not hint)
        if status == cp_model.UNKNOWN:
            return Outcome()
        return Outcome(model.slots(solver), round(solver.best_objective_bound), status == cp_model.OPTIMAL)
