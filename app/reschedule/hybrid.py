"""The default method: annealing and CP-SAT, one thread to a core.

A case that can be annealed several times over gets independent rounds on every thread, with a proof attempted beside
them. A larger one gets a single long round, which the threads share.
"""

import random
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from app.railway.budget import Budget
from app.reschedule import queueing
from app.reschedule.cpsat import pairs
from app.reschedule.cpsat.model import solve_scope
from app.reschedule.cpsat.scope import with_deadlines
from app.reschedule.cpsat.variables import Rows
from app.reschedule.cpsat.windows import open_events, window
from app.reschedule.exact import scope_of_better_plans, solve_whole
from app.reschedule.incumbent import Incumbent
from app.reschedule.proof import prove_by_groups
from app.reschedule.search import Search
from app.reschedule.sharing import split_traffic, take_better_parts
from app.reschedule.tables import differing

_HOT, _COLD, _HEATS = 0.5, 0.003, (0.05, 0.15, 0.15, 0.5, 1.5)
"""Temperatures, as shares of the mean cost of a late train."""
_ROUND_S_PER_PAIR_OF_LATE_TRAINS = 0.002
_MOST_PAIRS_FOR_A_PROOF = 1500
_PROOF_SHARE, _WINDOW_SHARE, _SPRINT_SHARE = 0.9, 0.06, 0.04
_SPRINTS = 3
_INSERTION_S_PER_CALL = 4e-6
"""A new start inserts every train of the network, which a short round on a large one cannot afford."""
_MERGE_EVERY_S = 0.2
_EFFORT = 20_000
"""Labels to expand between looks at the clock: a few milliseconds' work."""


def solve_hybrid(incumbent: Incumbent, budget: Budget) -> None:
    rows = Rows(incumbent.tables)
    workers = [_Worker(incumbent, rows, budget.seed * 1000 + number) for number in range(budget.threads)]
    round_s = 0.02 + _ROUND_S_PER_PAIR_OF_LATE_TRAINS * int(workers[0].search.costly_trains.sum()) ** 2
    with ThreadPoolExecutor(budget.threads) as pool:

        def together(tasks: list[Callable[[], None]]) -> None:
            for task in [pool.submit(task) for task in tasks]:
                task.result()

        # Short rounds give the dispatcher a good plan early, and find out which start leads furthest.
        sprint_s = min(round_s / 6, budget.seconds * _SPRINT_SHARE)
        for _ in range(_SPRINTS):
            together([partial(worker.round_from_scratch, budget.part(sprint_s)) for worker in workers])
        if round_s < budget.remaining / 1.5:
            together([partial(worker.rounds, budget, round_s, prove=worker is workers[0]) for worker in workers])
        else:
            _shared_round(workers, incumbent, budget.part(budget.remaining * (1 - _WINDOW_SHARE)), together)
            together([partial(worker.windows, budget) for worker in workers])


def _shared_round(
    workers: list["_Worker"], incumbent: Incumbent, budget: Budget, together: Callable[[list[Callable[[], None]]], None]
) -> None:
    tables, deadlines, lead = incumbent.tables, incumbent.deadlines, workers[0].search
    lead.load(incumbent.best.solution, deadlines)
    scale = lead.mean_late_cost
    while budget.remaining and not incumbent.finished:
        base, base_cost, temperature = lead.current(), lead.cost, _cooled(scale * _HOT, scale * _COLD, budget)
        parts, spell = split_traffic(tables, base, lead.costly_trains, len(workers)), budget.part(_MERGE_EVERY_S)
        for worker, part in zip(workers, parts, strict=True):
            if worker.search is not lead:
                worker.search.load(base, deadlines)
            worker.search.focus_on(part)
        together([partial(worker.anneal, spell, temperature, temperature) for worker in workers])
        for worker, part in zip(workers[1:], parts[1:], strict=True):
            donor, donor_cost = worker.search.current(), worker.search.cost
            wanted = differing(tables, base, donor) & (part | ~differing(tables, base, lead.current()))
            both_gains = lead.cost + donor_cost - base_cost
            lead.merge(donor, wanted, max(both_gains, min(lead.cost, donor_cost)) + 2 * temperature)
            if donor_cost + 2 * temperature < lead.cost:
                lead.load(donor, deadlines)
        incumbent.offer(lead.best, lead.best_cost)


def _cooled(hot: float, cold: float, budget: Budget) -> float:
    spent = min(1, budget.elapsed / max(budget.seconds, 1e-9))
    return float(hot ** (1 - spent) * cold**spent)


class _Worker:
    def __init__(self, incumbent: Incumbent, rows: Rows, seed: int) -> None:
        self._incumbent, self._rows, self._tables = incumbent, rows, incumbent.tables
        self._random, self._window_size = random.Random(seed), 5
        self.search = Search(incumbent.tables, seed)
        self._load_best()

    def _load_best(self) -> None:
        self.search.load(self._incumbent.best.solution, self._incumbent.deadlines)

    def anneal(self, budget: Budget, hot: float, cold: float) -> None:
        while budget.remaining and not self._incumbent.finished:
            self.search.anneal(_cooled(hot, cold, budget), _EFFORT)
            self._incumbent.offer(self.search.best, self.search.best_cost)

    def _round(self, budget: Budget, hot: float) -> None:
        scale, before = self.search.mean_late_cost, self._incumbent.best.solution
        self.anneal(budget, scale * hot, scale * _COLD)
        # A round that ends worse on the whole may still be better in a part, and so may the plan that it displaced.
        donors = self.search.best, self.search.current(), before
        self._load_best()
        for donor in donors:
            take_better_parts(self.search, self._tables, donor)
        self._incumbent.offer(self.search.best, self.search.best_cost)

    def round_from_scratch(self, budget: Budget, hot: float = _HOT) -> None:
        if not budget.remaining or self._incumbent.finished:
            return
        ranks = self._random.choice(queueing.ORDERS)(self._tables)
        ranks += np.random.default_rng(self._random.getrandbits(32)).normal(0, 120, len(ranks)) * (ranks > 0)
        follow = self._random.random() < 0.5
        affordable = _INSERTION_S_PER_CALL * len(self._tables.calls) < budget.remaining / 4
        if not affordable or not self.search.construct(
            ranks, follow_in_force=follow, most_failures=30, deadlines=self._incumbent.deadlines
        ):
            self._load_best()
        self._round(budget.part(budget.remaining), hot)

    def rounds(self, budget: Budget, round_s: float, *, prove: bool) -> None:
        incumbent, tried, windows_s = self._incumbent, None, 0.0
        proving = budget.part(prove * budget.remaining * (_PROOF_SHARE if budget.threads > 1 else 0.5), threads=1)
        while budget.remaining and not incumbent.finished:
            # A better plan has other groups, which may be small enough.
            if proving.remaining and incumbent.best is not tried:
                self._prove(proving, whole_too=tried is None)
                tried = incumbent.best
            # Long, hot rounds all end in the broadest valley. Short, cool ones from new starts find the narrow ones.
            seconds = budget.remaining / max(1, round(budget.remaining / (round_s * 2 ** self._random.uniform(-3, 1))))
            annealing, hot = budget.part(seconds * (1 - 2 * _WINDOW_SHARE)), self._random.choice(_HEATS)
            if self._random.random() < 0.5:
                self.round_from_scratch(annealing, hot)
            else:
                self._load_best()
                self._round(annealing, hot)
            windows_s += seconds * 2 * _WINDOW_SHARE
            if windows_s > 0.3 or budget.remaining < 0.5:
                self.windows(budget.part(windows_s))
                windows_s = 0
            round_s *= 1.03

    def _prove(self, budget: Budget, *, whole_too: bool) -> None:
        incumbent = self._incumbent
        prove_by_groups(incumbent, self._rows, budget)
        wanted = whole_too and budget.remaining and not incumbent.finished
        if wanted and pairs.count_on_lines(self._tables, scope_of_better_plans(incumbent)) <= _MOST_PAIRS_FOR_A_PROOF:
            solve_whole(incumbent, budget.part(budget.remaining * 0.6), self._rows)

    def windows(self, budget: Budget) -> None:
        """A window grows when it is solved to optimality, and shrinks when it is not."""
        incumbent, tables = self._incumbent, self._tables
        while budget.remaining > 0.05 and not incumbent.finished and open_events(tables).any():
            base = incumbent.best.solution
            scope = with_deadlines(tables, window(tables, base, self._window_size, self._random), incumbent.deadlines)
            outcome = solve_scope(self._rows, scope, budget.part(1, threads=1))
            self._window_size = min(len(tables.trains), max(2, self._window_size + (1 if outcome.finished else -1)))
            if outcome.solution is not None:
                # The best plan may have moved on meanwhile, so only what the window changed is taken over.
                self._load_best()
                self.search.merge(outcome.solution, differing(tables, base, outcome.solution), self.search.cost)
                self.search.anneal(0, _EFFORT)
                incumbent.offer(self.search.best, self.search.best_cost)
