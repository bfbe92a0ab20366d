"""The CP-SAT model of some trains. Whatever the windows already decide makes no variable and no constraint."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from itertools import product

from ortools.sat.python import cp_model

from app.platforming.covers import Cover, Need
from app.platforming.problem import ARRIVAL, DEPARTURE, EVENTS, Freedom, Problem, Slot, Slots, ways_of
from app.platforming.ways import Way

Literal = cp_model.LiteralT
Covers = Callable[[tuple[Way, ...], tuple[Way, ...]], list[Cover]]


class OutOfTimeError(Exception):
    """The budget ended while the model was being built."""


class _Train:
    def __init__(self, model: cp_model.CpModel, problem: Problem, index: int, freedom: Freedom, hint: Slot | None):
        self.model, self.visit, self.hint, self.kept = model, problem.visits[index], hint, freedom.kept
        self.low, self.high = freedom.low, freedom.high
        self.options = {option.track: option for option in freedom.options}
        self.ways = [(self.kept.ways[e],) if self.kept else ways_of(freedom.options, e) for e in EVENTS]
        self.times = [model.new_int_var(self.low[event], self.high[event], "") for event in EVENTS]
        self._any: dict[tuple[int, frozenset[Way]], Literal] = {}
        self.on = dict(zip(self.options, self._one_of(freedom.options, hint and hint.option), strict=True))
        self.takes: list[dict[Way, Literal]] = [{}, {}]
        for event, (track, option) in product(EVENTS, self.options.items()):
            ways = self.ways[event] if self.kept else option.ways[event]
            chosen = self._one_of(ways, hint and hint.ways[event], self.on[track])
            self.takes[event].update(zip(ways, chosen, strict=True))
        for event in EVENTS if hint else ():
            model.add_hint(self.times[event], hint.times[event] if hint else 0)

    def _one_of(self, choices: Collection[object], hinted: object, given: Literal = True) -> list[Literal]:
        if len(choices) == 1:
            return [given]
        literals = [self.flag(choice is hinted) for choice in choices]
        self.model.add_exactly_one([*literals, *([] if given is True else [negated(given)])])
        return literals

    def flag(self, hinted: bool) -> Literal:
        literal = self.model.new_bool_var("")
        if self.hint:
            self.model.add_hint(literal, hinted)
        return literal

    def takes_any(self, event: int, ways: frozenset[Way]) -> Literal:
        if len(ways) == len(self.ways[event]):
            return True
        if len(ways) == 1:
            return self.takes[event][next(iter(ways))]
        if (event, ways) not in self._any:
            literal = self._any[event, ways] = self.flag(bool(self.hint and self.hint.ways[event] in ways))
            members = (taken for way, taken in self.takes[event].items() if way in ways)
            self.model.add_exactly_one([negated(literal), *members])
        return self._any[event, ways]

    def holds(self, track: str, event: int) -> list[tuple[int, Literal]]:
        """How far the hold on the track reaches beyond the event, and on what condition."""
        ways = [way for way in self.options[track].ways[event] if way in self.takes[event]]
        least = min(way.hold_s for way in ways)
        return [(least, self.on[track]), *((way.hold_s, self.takes[event][way]) for way in ways if way.hold_s > least)]


def negated(literal: Literal) -> Literal:
    return not literal if isinstance(literal, int) else ~literal


class Model:
    def __init__(
        self, problem: Problem, scope: dict[int, Freedom], hint: Slots, covers: Covers, go_on: Callable[[], bool]
    ) -> None:
        self.cp, self._covers, self._reach = cp_model.CpModel(), covers, problem.reach
        self.trains = {index: _Train(self.cp, problem, index, scope[index], hint.get(index)) for index in scope}
        trains = sorted(self.trains.values(), key=lambda train: train.low[ARRIVAL])
        for position, first in enumerate(trains):
            if not go_on():
                raise OutOfTimeError
            self._own_rules(first)
            for second in trains[position + 1 :]:
                if second.low[ARRIVAL] >= first.high[DEPARTURE] + self._reach:
                    break
                self._pair(first, second)
        priced = [(train.on[track], o.penalty) for train in trains for track, o in train.options.items() if o.penalty]
        self.penalty = cp_model.LinearExpr.weighted_sum([on for on, _ in priced], [penalty for _, penalty in priced])
        self.delay = sum(
            train.times[event] - min(train.visit.due[event], train.low[event])
            for train in trains
            for event in EVENTS
            if train.visit.counts[event]
        )

    def restate_tracks(self) -> None:
        """Says again that a track holds one train, in the form from which CP-SAT derives bounds on a queue."""
        holds = defaultdict(list)
        for train in self.trains.values():
            if train.visit.past[ARRIVAL]:
                continue
            for track, on in train.on.items():
                lead, tail = (train.holds(track, event)[0][0] for event in EVENTS)
                longest = min(train.visit.most_dwell, train.high[DEPARTURE] - train.low[ARRIVAL])
                size = self.cp.new_int_var(train.visit.least_dwell + lead + tail, longest + lead + tail, "")
                start, end = train.times[ARRIVAL] - lead, train.times[DEPARTURE] + tail
                holds[track].append(self.cp.new_optional_interval_var(start, size, end, on, ""))
        for intervals in holds.values():
            self.cp.add_no_overlap(intervals)

    def slots(self, solver: cp_model.CpSolver) -> Slots:
        found = {}
        for index, train in self.trains.items():
            option = next(train.options[track] for track, on in train.on.items() if solver.boolean_value(on))
            way_in, way_out = (next(w for w, on in side.items() if solver.boolean_value(on)) for side in train.takes)
            arrival, departure = map(solver.value, train.times)
            found[index] = Slot(option, (way_in, way_out), (arrival, departure))
        return found

    def _require(self, constraint: cp_model.BoundedLinearExpression | bool, *conditions: Literal) -> None:
        if not any(condition is False for condition in conditions):
            self.cp.add(constraint).only_enforce_if([condition for condition in conditions if condition is not True])

    def _own_rules(self, train: _Train) -> None:
        visit, (arrival, departure), hint = train.visit, train.times, train.hint
        self.cp.add_linear_constraint(departure - arrival, visit.least_dwell, visit.most_dwell)
        for track, option in train.options.items():
            ways_in = [(way, train.takes[ARRIVAL][way]) for way in option.ways[ARRIVAL] if way in train.takes[ARRIVAL]]
            for way, taken in ways_in:
                if option.first_arrival(way) > train.low[ARRIVAL]:
                    self._require(arrival >= option.first_arrival(way), taken)
            for start, end in option.closed:
                if start - self._reach < train.high[DEPARTURE] and train.low[ARRIVAL] < end + self._reach:
                    after = train.flag(bool(hint and hint.times[ARRIVAL] >= end))
                    for way, taken in ways_in:
                        self._require(arrival >= end + way.track_s, after, taken)
                    for seconds, taken in train.holds(track, DEPARTURE):
                        self._require(departure <= start - seconds, negated(after), taken)
        for event in EVENTS:
            for way, taken in () if visit.past[event] else train.takes[event].items():
                for low, high, _ in way.closed:
                    if low < train.high[event] and train.low[event] < high:
                        allowed = cp_model.Domain(low + 1, high - 1).complement()
                        self.cp.add_linear_expression_in_domain(train.times[event], allowed).only_enforce_if(taken)

    def _pair(self, first: _Train, second: _Train) -> None:
        queued = first.visit.queue is not None and first.visit.queue == second.visit.queue
        if queued:
            first, second = sorted((first, second), key=lambda train: train.visit.rank)
            if second.low[ARRIVAL] < first.high[ARRIVAL]:
                self.cp.add(second.times[ARRIVAL] >= first.times[ARRIVAL])
        if not (first.visit.past[ARRIVAL] and second.visit.past[ARRIVAL]):
            self._share_tracks(first, second, queued)
        for own, other in product(EVENTS, EVENTS):
            low, high = second.low[other] - first.high[own], second.high[other] - first.low[own]
            if queued and own == ARRIVAL:
                low = max(low, second.visit.least_dwell * other)
            if low < self._reach and high > -self._reach and not (first.visit.past[own] and second.visit.past[other]):
                for cover in self._covers(first.ways[own], second.ways[other]):
                    if low < cover.most_after and -high < cover.most_before:
                        self._keep_apart(first, own, second, other, cover, low, high)

    def _keep_apart(
        self, first: _Train, own: int, second: _Train, other: int, cover: Cover, low: int, high: int
    ) -> None:
        """`low` and `high` bound how much later the second move is."""
        hinted = False
        if first.hint and second.hint:
            gap = cover.gaps.get((first.hint.ways[own], second.hint.ways[other]))
            hinted = second.hint.times[other] - first.hint.times[own] >= (gap[1] if gap else cover.least_after)
        after: Literal
        if first.kept and second.kept:
            after = hinted
        elif -low < cover.least_before or high < cover.least_after:
            after = -low < cover.least_before
        else:
            after = first.flag(hinted)
        later = second.times[other] - first.times[own]

        def separate(needs: Iterable[Need], by: cp_model.LinearExpr, least: int, order: Literal) -> None:
            for seconds, firsts, seconds_ways in () if order is False else needs:
                if seconds > least:
                    ways = first.takes_any(own, firsts), second.takes_any(other, seconds_ways)
                    self._require(by >= seconds, order, *ways)

        separate(cover.after, later, low, after)
        separate(cover.before, -later, -high, negated(after))

    def _share_tracks(self, first: _Train, second: _Train, queued: bool) -> None:
        after: Literal | None = None
        for track in first.options:
            if track not in second.options:
                continue
            orders = [
                (ahead, behind, list(product(ahead.holds(track, DEPARTURE), behind.holds(track, ARRIVAL))))
                for ahead, behind in ((first, second), (second, first))
            ]
            if any(
                behind.low[ARRIVAL] - ahead.high[DEPARTURE] >= max(tail + lead for (tail, _), (lead, _) in needs)
                for ahead, behind, needs in orders
            ):
                continue
            if after is None:
                after = self._track_order(first, second, queued and orders[1][2][0][1][0] > 0)
            for (ahead, behind, needs), order in zip(orders, (after, negated(after)), strict=True):
                for (tail, leaves), (lead, comes) in needs:
                    self._require(behind.times[ARRIVAL] - ahead.times[DEPARTURE] >= tail + lead, order, leaves, comes)

    def _track_order(self, first: _Train, second: _Train, queued: bool) -> Literal:
        """Whether the second train follows the first, should they take one track."""
        hinted = bool(first.hint and second.hint and first.hint.hold[1] <= second.hint.hold[0])
        if first.kept and second.kept:
            return hinted
        if queued or first.high[ARRIVAL] < second.low[DEPARTURE]:
            return True
        return False if second.high[ARRIVAL] < first.low[DEPARTURE] else first.flag(hinted)
