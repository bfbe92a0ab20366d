"""Trains that get in each other's way, solved as if the rest were not there."""

import threading
from collections.abc import Iterable, Sequence
from itertools import product
from typing import TYPE_CHECKING

from app.platforming.board import Board, by_urgency, insert_all, tidied
from app.platforming.problem import ARRIVAL, DEPARTURE, EVENTS, FOR_GOOD, Freedom, Problem, Slots
from app.platforming.staircase import UNLIMITED, Archive, Measure, raised, summed
from app.railway.budget import Budget

if TYPE_CHECKING:
    from app.platforming.engine import Engine

KEEP_TRACKS = 1e7
WEIGHTS = (12, KEEP_TRACKS, 0.001, 120)
"""Seconds of delay that a unit of penalty is worth, for plans built by insertion."""


def inserted_plans(problem: Problem, trains: Sequence[int]) -> Iterable[Slots]:
    """First come, first served; and punctual trains first, with the late ones in the gaps."""
    arrivals = {train: float(problem.visits[train].earliest[ARRIVAL]) for train in trains}
    late_last = {t: time + FOR_GOOD * (time > problem.visits[t].due[ARRIVAL]) for t, time in arrivals.items()}
    orders = [by_urgency(problem, trains, arrivals)]
    if not problem.case.policy.keep_order and (other := by_urgency(problem, trains, late_last)) != orders[0]:
        orders.append(other)
    priced = any(option.penalty for train in trains for option in problem.visits[train].options)
    for weight, order in product(WEIGHTS if priced else WEIGHTS[:1], orders):
        if (slots := insert_all(problem, order, weight)) is not None:
            yield slots


def repaired(problem: Problem, slots: Slots, weight: float = KEEP_TRACKS) -> Slots | None:
    """A plan without conflicts that is near one with some."""
    arrivals = {train: float(slot.times[ARRIVAL]) for train, slot in slots.items()}
    board = Board(problem)
    for train in by_urgency(problem, slots, arrivals):
        own = slots[train]
        if (slot := board.best(train, [own.option], weight, own)) is None:
            return insert_all(problem, by_urgency(problem, slots, arrivals), WEIGHTS[0], slots)
        board.place(train, slot)
    return board.slots


class Group:
    def __init__(self, problem: Problem, trains: Iterable[int], floor: list[Measure], home: Slots) -> None:
        self.problem, self.trains, self.floor, self.home = problem, sorted(trains), floor, home
        self.plans: Archive[Slots] = Archive()
        self._raising = threading.Lock()
        self.attempts = 0
        self.window = 8.0
        """How many trains the search frees at once."""

    @classmethod
    def of_one(cls, problem: Problem, train: int, home: Slots) -> "Group":
        """Solved outright. Ties go to the train's `home` slot, which is set here if it has none that is as good."""
        visit, board, group = problem.visits[train], Board(problem), cls(problem, [train], [], home)
        usual = home.get(train)
        for option in ([usual.option] if usual else []) + visit.options:
            if group.plans.wants((option.penalty, visit.delay(visit.earliest))):
                liked = usual if usual and usual.option is option else None
                if slot := board.best(train, [option], 0, liked):
                    group.plans.offer(problem.measure({train: slot}), {train: slot})
        group.floor = list(group.plans.items)
        if group.floor:
            home[train] = group.plans.items[group.floor[0]][train]
        return group

    @classmethod
    def joining(cls, parts: Sequence["Group"], known: Iterable[Slots], budget: Budget) -> "Group":
        """What held for the parts apart is a floor for them together. `known` are valid plans of all trains."""
        problem, trains = parts[0].problem, [train for part in parts for train in part.trains]
        group = cls(problem, trains, list(summed([part.floor for part in parts])), parts[0].home)
        for slots in known:
            group.offer({train: slots[train] for train in trains})
        for choice in summed([list(part.plans.items) for part in parts]).values():
            together = {t: s for part, own in zip(parts, choice, strict=True) for t, s in part.plans.items[own].items()}
            if budget.remaining:
                group.offer(repaired(problem, together))
        for slots in inserted_plans(problem, trains) if budget.remaining and not group.solved else ():
            group.offer(slots)
        return group

    @property
    def solved(self) -> bool:
        return all(corner in self.plans.items for corner in self.floor)

    def offer(self, slots: Slots | None) -> bool:
        if slots is None or not self.plans.wants(self.problem.measure(slots)):
            return False
        slots = tidied(self.problem, slots, self.home)
        return self.plans.offer(self.problem.measure(slots), slots)

    def prove(self, engine: "Engine", budget: Budget, linear: bool) -> None:
        """Asks for the least delay under ever higher limits on the penalty, until the plans meet the floor."""
        step, tried = self.problem.penalty_step, set()
        while budget.remaining:
            plans = self.plans.items
            limits = (
                min((penalty - step for penalty, _ in plans if penalty > corner[0]), default=UNLIMITED)
                for corner in self.floor
                if corner not in plans
            )
            if (limit := next((limit for limit in limits if limit not in tried), None)) is None:
                return
            tried.add(limit)
            # One hard limit must leave time for the others.
            share = 1 if limit == UNLIMITED else 0.5
            self._least_delay(engine, limit, budget.part(share * budget.remaining), linear)

    def _least_delay(self, engine: "Engine", limit: int, budget: Budget, linear: bool) -> None:
        step, hint = self.problem.penalty_step, self.plans.within(limit)
        scope = self._scope(limit, hint)
        # A second of delay outweighs any penalty, which only breaks ties.
        scale = 1 + min(limit, sum(freedom.options[-1].penalty for freedom in scope.values()))
        outcome = engine.minimise(scope, hint or {}, (1, scale), limit, budget, linear)
        self.offer(outcome.slots)
        delay, penalty = divmod(outcome.bound, scale)
        with self._raising:
            self.floor = raised(self.floor, limit, UNLIMITED if outcome.proved and not outcome.slots else delay, step)
            if outcome.proved and outcome.slots:
                self.floor = raised(self.floor, penalty - step, delay + 1, step)

    def _scope(self, limit: int, hint: Slots | None) -> dict[int, Freedom]:
        """No train of a better plan is later than all the delay that the hint has to spare."""
        visits = {train: self.problem.visits[train] for train in self.trains}
        spare_penalty = limit - sum(visit.options[0].penalty for visit in visits.values())
        spare = FOR_GOOD
        if hint:
            spare = self.problem.measure(hint)[1] - sum(visit.delay(visit.earliest) for visit in visits.values())
        scope = {}
        for train, visit in visits.items():
            high = [
                min(visit.latest[e], visit.earliest[e] + spare) if visit.counts[e] else visit.latest[e] for e in EVENTS
            ]
            if all(visit.counts):
                slack = visit.earliest[DEPARTURE] - visit.earliest[ARRIVAL] - visit.least_dwell
                high[ARRIVAL] = min(high[ARRIVAL], visit.earliest[ARRIVAL] + (spare + slack) // 2)
            high[ARRIVAL] = min(high[ARRIVAL], high[DEPARTURE] - visit.least_dwell)
            high[DEPARTURE] = min(high[DEPARTURE], high[ARRIVAL] + visit.most_dwell)
            options = [o for o in visit.options if o.penalty - visit.options[0].penalty <= spare_penalty]
            scope[train] = Freedom(options, visit.earliest, high)
        return scope
