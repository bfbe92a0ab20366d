"""The default method: annealing over services, each seated exactly by the linear programme.

Most drafts never reach the programme: the tolls' estimate turns them down. While the estimate proves right, several
moves are made on its word and seated together, which matters on a large network.
"""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass

from app.lineplan.moves import Draft, Moves
from app.lineplan.problem import Route, Tally
from app.lineplan.seating import Seated, Seater
from app.lineplan.tolls import Journeys
from app.railway.budget import Budget

FIRST_ROUND_DRAFTS = 1_000
IDLE_ROUNDS = 4
HOT, COLD = 0.03, 0.002
"""Temperatures, as shares of the objective for each train."""
LONGER, SHORTER = 1.5, 0.8
"""What a seating's success or failure does to the number of moves that are seated together."""
PATIENCE = 40
"""Drafts for each such move, after which those found are seated anyway."""
MEMORY = 0.85
"""How much of the trust in a kind of move outlasts one seating."""


def anneal(seater: Seater, routes: list[Route], start: Seated, budget: Budget, offer: Callable[[Seated], None]) -> None:
    """Each round cools from the best service so far, and is longer than the last. Ends early if they stop paying."""
    walk = _Walk(seater, routes, start, budget, offer)
    drafts, idle = FIRST_ROUND_DRAFTS, 0
    walk.cool(drafts, COLD)
    while budget.remaining and idle < IDLE_ROUNDS:
        before = walk.best.cost
        walk.cool(drafts, HOT * 3**idle)
        idle = 0 if walk.best.cost < before - 1e-7 * seater.problem.per_objective else idle + 1
        drafts *= 2


@dataclass(frozen=True)
class _Guess:
    """A draft that the estimate favours."""

    draft: Draft
    tally: Tally
    cheapest: Journeys
    cost: float
    kinds: tuple[int, ...]
    """Of the moves since the last seating."""


class _Walk:
    def __init__(
        self, seater: Seater, routes: list[Route], start: Seated, budget: Budget, offer: Callable[[Seated], None]
    ) -> None:
        self._seater, self._problem, self._budget, self._offer = seater, seater.problem, budget, offer
        self._chance = random.Random(budget.seed)
        self._moves = Moves(seater.problem, routes, self._chance)
        self._trust = [1.0] * len(self._moves.kinds)
        """How often each kind of move has lately borne out its estimate."""
        self._known: dict[int, float] = {}
        self._stride = 1 + len(seater.problem.pairs) / 150
        self.best = self._here = start

    def _go_to(self, seated: Seated) -> _Guess:
        self._here = seated
        self._moves.follow(seated)
        if (not seated.valid, seated.cost) < (not self.best.valid, self.best.cost):
            self.best = seated
        return _Guess(Draft(seated.service, {}), seated.tally, seated.cheapest, seated.cost, ())

    def cool(self, drafts: int, hot: float) -> None:
        guess = sure = self._go_to(self.best)
        per_train = min(abs(self.best.cost) / max(1, self.best.tally.trains), self._problem.fault_cost / 20)
        seconds, due = self._budget.remaining, PATIENCE * self._stride
        for step in range(drafts):
            if not (remaining := self._budget.remaining):
                return
            temperature = per_train * hot * (COLD / hot) ** max(step / drafts, 1 - remaining / seconds)
            slack = -temperature * math.log(1 - self._chance.random())
            guess = self._step(guess, guess.cost + slack) or guess
            if guess.kinds and (len(guess.kinds) >= int(self._stride) or step >= min(due, drafts - 1)):
                seated = self._seat(guess, self._here.cost + slack)
                guess = sure = self._go_to(seated) if seated else sure
                due = step + PATIENCE * self._stride
                self._offer(self.best)

    def _step(self, guess: _Guess, limit: float) -> _Guess | None:
        kind = self._chance.choices(range(len(self._trust)), [0.05 + trust for trust in self._trust])[0]
        problem, draft = self._problem, self._moves.draft(guess.draft, kind)
        if not any(draft.changes.values()):
            return None
        tally = problem.tally_after(guess.tally, draft.changes, draft.service)
        operating = problem.operating(tally)
        if operating + problem.fastest_cost >= limit or self._known.get(_key(draft), -math.inf) >= limit:
            return None
        # Tolls cannot foresee a shortage where seats are now to spare. Such a draft only works if people go round.
        crowded = (tally.running * problem.settings.seats < self._here.riding - 1e-6).any()
        if crowded and self._here.valid and (self._stride >= 2 or self._chance.random() < 0.9):
            return None
        estimate, cheapest = self._here.tariff.estimate(draft.service, draft.parents)
        if operating + estimate >= limit:
            return None
        return _Guess(draft, tally, cheapest, operating + estimate, (*guess.kinds, kind))

    def _seat(self, guess: _Guess, limit: float) -> Seated | None:
        for_passengers, changes = limit - self._problem.operating(guess.tally), self._here.changes(guess.cheapest)
        seated = self._seater.seat_below(for_passengers, guess.draft.service, changes, self._budget)
        self._known[_key(guess.draft)] = seated.cost if seated else limit
        moves = len(guess.kinds)
        self._stride = min(self._stride, moves + 1) * LONGER if seated else max(1, min(self._stride, moves) * SHORTER)
        for kind in guess.kinds:
            self._trust[kind] += (1 - MEMORY) * (bool(seated) - self._trust[kind]) / moves
        return seated


def _key(draft: Draft) -> int:
    return hash(frozenset(draft.service.items()))
