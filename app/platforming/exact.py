"""The exact front, by solving groups of trains apart and joining those that turn out to conflict.

Groups that ignore each other are a relaxation, so the sum of their fronts is a floor under the whole front. Wherever
the plans behind a point of that sum do not conflict, the floor has been reached and the point is proved.
"""

from collections import defaultdict
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from random import Random
from typing import Literal

from app.platforming.clashes import Uses, clashes
from app.platforming.findings import Findings
from app.platforming.group import Group, inserted_plans, repaired
from app.platforming.problem import Slots
from app.platforming.search import search
from app.platforming.staircase import summed
from app.railway.budget import Budget

Task = Literal["prove", "bound", "search"]

_FIRST_SLICE_S = 1.0
_MOST_TRAINS_TO_PROVE = 70
_REPAIRS_PER_ROUND = 4


def exact_front(findings: Findings, budget: Budget) -> None:
    problem = findings.problem
    for slots in inserted_plans(problem, range(len(problem.visits))):
        findings.offer(slots)
        findings.publish()
        if not budget.remaining:
            break
    _Rounds(findings, budget).run()


def _tasks(group: Group) -> list[tuple[Task, float]]:
    """What to try next on a group, and for how many seconds."""
    seconds = _FIRST_SLICE_S * 2.5 ** min(group.attempts, 10)
    if len(group.trains) > _MOST_TRAINS_TO_PROVE and group.plans.items:
        return [("search", seconds), ("search", seconds)]
    if not group.attempts:
        return [("prove", seconds)]
    return [("prove", seconds), ("search", seconds / 2), ("bound", seconds / 2)]


class _Rounds:
    def __init__(self, findings: Findings, budget: Budget) -> None:
        self.findings, self.problem, self.budget = findings, findings.problem, budget
        self.random = Random(budget.seed)
        home = dict(next(iter(findings.plans.items.values()), {}))
        self.groups = [Group.of_one(self.problem, train, home) for train in range(len(self.problem.visits))]

    def run(self) -> None:
        self._combine()
        if self.findings.complete or not self.budget.remaining:
            return
        # Loading CP-SAT takes longer than finding the first plans, which should not wait for it.
        from app.platforming.engine import Engine

        engine = Engine(self.problem, self.budget.seed)

        def work(group: Group, task: Task, seconds: float, seed: float) -> None:
            if task == "search":
                search(group, engine, self._slice(seconds), Random(seed))
            else:
                group.prove(engine, self._slice(seconds), linear=task == "bound")

        with ThreadPoolExecutor(self.budget.threads) as pool:
            while self._slice(1).remaining and not self.findings.complete:
                unsolved = sorted((g for g in self.groups if not g.solved), key=lambda g: (g.attempts, -len(g.trains)))
                # While groups are still growing, a long proof would hold up the next joining and might be wasted.
                growing = any(not group.attempts for group in unsolved)
                share = max(_FIRST_SLICE_S, self.budget.remaining / max(1, len(unsolved)))
                jobs = []
                for group in [group for group in unsolved if not (growing and group.attempts)]:
                    for task, seconds in _tasks(group):
                        jobs.append(pool.submit(work, group, task, min(seconds, share), self.random.random()))
                    group.attempts += 1
                while wait(jobs, timeout=0.02).not_done:
                    if self.budget.stop.is_set() or all(group.solved for group in unsolved):
                        engine.interrupt()
                for job in jobs:
                    job.result()
                self._combine()
        # Joining mends the conflicts of the last round, which makes more of the sums valid.
        while self.budget.remaining > self.findings.closing_s / 2 and not self.findings.complete and self._combine():
            pass

    def _slice(self, seconds: float) -> Budget:
        return self.budget.part(min(seconds, self.budget.remaining - self.findings.closing_s))

    def _combine(self) -> bool:
        """Offers the sums of the groups' plans, and joins the groups that conflict in any of them; True if it did."""
        for group in self.groups:
            if not group.floor:
                raise self.findings.impossible(group.trains)
        self.findings.floor = list(summed([group.floor for group in self.groups]))
        choices = summed([list(group.plans.items) for group in self.groups])
        plans = [
            {
                t: slot
                for group, own in zip(self.groups, choice, strict=True)
                for t, slot in group.plans.items[own].items()
            }
            for choice in choices.values()
        ]
        uses: Uses = defaultdict(int)
        for number, slots in enumerate(plans):
            for entry in slots.items():
                uses[entry] |= 1 << number
        group_of = {train: group for group in self.groups for train in group.trains}
        pairs, spoilt = [], 0
        for train, other, bits in clashes(self.problem, uses, group_of):
            pairs.append((group_of[train], group_of[other]))
            spoilt |= bits
        for number, slots in enumerate(plans):
            if not spoilt >> number & 1:
                self.findings.offer(slots)
        self._repair([slots for number, slots in enumerate(plans) if spoilt >> number & 1])
        self.findings.publish()
        if self.budget.remaining:
            self._join(pairs)
        return bool(pairs)

    def _repair(self, plans: list[Slots]) -> None:
        count = min(len(plans), _REPAIRS_PER_ROUND)
        for step in range(count):
            if self.budget.remaining and (
                slots := repaired(self.problem, plans[step * (len(plans) - 1) // max(1, count - 1)])
            ):
                self.findings.offer(slots)

    def _join(self, pairs: Iterable[tuple[Group, Group]]) -> None:
        joined = {group: [group] for group in self.groups}
        for first, second in pairs:
            if joined[first] is not joined[second]:
                both = joined[first] + joined[second]
                joined.update(dict.fromkeys(both, both))
        known = list(self.findings.plans.items.values())
        self.groups = [
            group if len(parts) == 1 else Group.joining(parts, known, self.budget)
            for group, parts in joined.items()
            if parts[0] is group
        ]
