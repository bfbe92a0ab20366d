"""The whale algorithm of Zhang, Li and Wang, with their settings, to compare with.

A whale is a track for every train, and becomes a plan by putting trains back until every rule holds. Where the paper is
silent this errs in its favour: it starts near the timetable, takes each train's best routes, and forgets no good plan.
"""

from dataclasses import dataclass
from math import exp, inf
from random import Random

from app.platforming.board import Board, by_urgency
from app.platforming.findings import Findings
from app.platforming.problem import ARRIVAL
from app.platforming.staircase import UNLIMITED, Measure, frontier
from app.railway.budget import Budget

WHALES, GENERATIONS, FIRST_TEMPERATURE, COOLING = 50, 100, 1000.0, 0.95
_FOLLOWING = 0.5
"""The chance that a spiralling whale takes the leader's track for a train."""

Tracks = tuple[int, ...]
"""For each train, an index into its options."""


@dataclass(frozen=True)
class _Whale:
    tracks: Tracks
    measure: Measure


def whale_front(findings: Findings, budget: Budget) -> None:
    pod = _Pod(findings, budget)
    whales = [pod.whale(pod.planned)]
    while len(whales) < WHALES and budget.remaining > findings.closing_s:
        whales.append(pod.whale(pod.strayed(pod.planned, pod.random.randint(1, 6))))
    for generation in range(GENERATIONS):
        findings.publish()
        best = frontier(whale.measure for whale in whales)
        leaders = [whale for whale in whales if whale.measure in best]
        accepted = []
        for whale in whales:
            if budget.remaining <= findings.closing_s:
                return
            moved = pod.whale(pod.moved(whale, pod.random.choice(leaders), whales, 2 - 2 * generation / GENERATIONS))
            worse = moved.measure[0] - whale.measure[0] + (moved.measure[1] - whale.measure[1]) / 60
            taken = worse <= 0 or pod.random.random() < exp(-worse / (FIRST_TEMPERATURE * COOLING**generation))
            if taken or moved.measure in frontier([whale.measure, moved.measure]):
                accepted.append(moved)
        whales = _fittest(whales + accepted)


class _Pod:
    def __init__(self, findings: Findings, budget: Budget) -> None:
        self.findings, self.problem, self.random = findings, findings.problem, Random(budget.seed)
        visits = self.problem.visits
        for train, visit in enumerate(visits):
            if not visit.options:
                raise findings.impossible([train])
        self.planned: Tracks = (0,) * len(visits)
        self.order = by_urgency(self.problem, range(len(visits)), dict(enumerate(v.earliest[ARRIVAL] for v in visits)))
        # Trains that have left before the first late one was due keep their tracks, as in the paper.
        late = [visit.due[ARRIVAL] for visit in visits if visit.delay(visit.earliest)]
        first = min(late) if late and not self.problem.case.closures else 0
        self.movable = [t for t, visit in enumerate(visits) if len(visit.options) > 1 and visit.earliest[1] >= first]
        self._known: dict[Tracks, Measure] = {}

    def whale(self, tracks: Tracks) -> _Whale:
        if tracks not in self._known:
            self._known[tracks] = self._measure(tracks)
        return _Whale(tracks, self._known[tracks])

    def _measure(self, tracks: Tracks) -> Measure:
        board = Board(self.problem)
        for train in self.order:
            if (slot := board.best(train, [self.problem.visits[train].options[tracks[train]]], 0)) is None:
                return UNLIMITED, UNLIMITED
            board.place(train, slot)
        self.findings.offer(board.slots)
        return self.problem.measure(board.slots)

    def strayed(self, tracks: Tracks, count: int) -> Tracks:
        """With some trains on other tracks, near ones more often than far."""
        changed = list(tracks)
        for train in self.random.sample(self.movable, min(count, len(self.movable))):
            choices = range(len(self.problem.visits[train].options))
            changed[train] = self.random.choices(choices, [1 / (1 + choice) for choice in choices])[0]
        return tuple(changed)

    def moved(self, whale: _Whale, leader: _Whale, whales: list[_Whale], reach: float) -> Tracks:
        random = self.random
        if random.random() < 0.5:
            pairs = zip(whale.tracks, leader.tracks, strict=True)
            return self.strayed(tuple(led if random.random() < _FOLLOWING else own for own, led in pairs), 1)
        guide = random.choice(whales) if abs(random.uniform(-reach, reach)) >= 1 else leader
        swapped = set(random.sample(self.movable, random.randint(0, len(self.movable))))
        return tuple((guide if train in swapped else whale).tracks[train] for train in range(len(whale.tracks)))


def _fittest(whales: list[_Whale]) -> list[_Whale]:
    """Non-dominated sorting, and within a rank the least crowded first, as in NSGA-II."""
    left = list({whale.tracks: whale for whale in whales}.values())
    kept: list[_Whale] = []
    while left and len(kept) < WHALES:
        rank = frontier(whale.measure for whale in left)
        spans = [abs(rank[-1][axis] - rank[0][axis]) or 1 for axis in (0, 1)]
        room = dict.fromkeys(rank, inf)
        for before, measure, after in zip(rank, rank[1:], rank[2:], strict=False):
            room[measure] = sum(abs(after[axis] - before[axis]) / spans[axis] for axis in (0, 1))
        kept += sorted((whale for whale in left if whale.measure in room), key=lambda whale: -room[whale.measure])
        left = [whale for whale in left if whale.measure not in room]
    return (kept * WHALES)[:WHALES]
