"""The trains placed so far, and the earliest slot that is left for another."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import product
from operator import itemgetter

from app.platforming.problem import ARRIVAL, DEPARTURE, Option, Problem, Slot, Slots, Visit
from app.platforming.ways import Way

_first = itemgetter(0)


class Board:
    def __init__(self, problem: Problem, slots: Slots | None = None) -> None:
        self.problem = problem
        self.slots: Slots = {}
        self.moves: list[tuple[int, int, int, Way, bool]] = []
        """Time, train, event, way and whether it has happened, in order of time."""
        self.holds: dict[str, list[tuple[int, int, int]]] = defaultdict(list)
        """For each track: until when, from when, and by which train."""
        self.queues: dict[str, list[tuple[int, int, int]]] = defaultdict(list)
        """For each line: rank, arrival and train."""
        for train, slot in (slots or {}).items():
            self.place(train, slot)

    def place(self, train: int, slot: Slot) -> None:
        visit = self.problem.visits[train]
        self.slots[train] = slot
        for event, way in enumerate(slot.ways):
            if way.route:
                insort(self.moves, (slot.times[event], train, event, way, visit.past[event]))
        start, end = slot.hold
        insort(self.holds[slot.option.track], (end, start, train))
        if visit.queue:
            insort(self.queues[visit.queue], (visit.rank, slot.times[ARRIVAL], train))

    def lift(self, train: int) -> Slot:
        visit, slot = self.problem.visits[train], self.slots.pop(train)
        for event, way in enumerate(slot.ways):
            if way.route:
                del self.moves[bisect_left(self.moves, (slot.times[event], train, event))]
        start, end = slot.hold
        self.holds[slot.option.track].remove((end, start, train))
        if visit.queue:
            self.queues[visit.queue].remove((visit.rank, slot.times[ARRIVAL], train))
        return slot

    def best(self, train: int, options: Iterable[Option], weight: float, liked: Slot | None = None) -> Slot | None:
        """The least delay plus `weight` times penalty. Options come cheapest first, and ties go to `liked`."""
        visit = self.problem.visits[train]
        least = visit.delay(visit.earliest)
        best, best_cost = None, float("inf")
        if liked and (best := self.fit(visit, liked.option, liked.ways)):
            best_cost = visit.delay(best.times) + weight * best.option.penalty
        for option in options:
            for ways in product(*option.ways):
                if least + weight * option.penalty >= best_cost:
                    return best
                slot = self.fit(visit, option, (ways[ARRIVAL], ways[DEPARTURE]))
                if slot and (cost := visit.delay(slot.times) + weight * option.penalty) < best_cost:
                    best, best_cost = slot, cost
        return best

    def fit(self, visit: Visit, option: Option, ways: tuple[Way, Way]) -> Slot | None:
        """Every obstacle can only be passed by going later, so the first times that meet none are the earliest."""
        way_in, way_out = ways
        arrival, last_arrival = max(visit.earliest[ARRIVAL], option.first_arrival(way_in)), visit.latest[ARRIVAL]
        if visit.queue:
            queue = self.queues[visit.queue]
            place = bisect_left(queue, visit.rank, key=_first)
            arrival = max(arrival, queue[place - 1][1]) if place else arrival
            last_arrival = min(last_arrival, queue[place][1]) if place < len(queue) else last_arrival
        departure = visit.earliest[DEPARTURE]
        while arrival <= last_arrival:
            arrival = self._free_time(way_in, arrival, visit.past[ARRIVAL])
            departure = self._free_time(way_out, max(departure, arrival + visit.least_dwell), visit.past[DEPARTURE])
            if departure > visit.latest[DEPARTURE] or arrival > last_arrival:
                return None
            needed = max(departure - visit.most_dwell, self._track_free(visit, option, ways, arrival, departure))
            if needed <= arrival:
                return Slot(option, ways, (arrival, departure))
            arrival = needed
        return None

    def _track_free(self, visit: Visit, option: Option, ways: tuple[Way, Way], arrival: int, departure: int) -> int:
        way_in, way_out = ways
        cleared, holds = departure + way_out.hold_s, self.holds[option.track]
        for index in range(bisect_left(holds, arrival - way_in.hold_s + 1, key=_first), len(holds)):
            end, start, other = holds[index]
            if start < cleared and not (visit.past[ARRIVAL] and self.problem.visits[other].past[ARRIVAL]):
                return end + way_in.hold_s
        for start, end in option.closed:
            if start < cleared and arrival - way_in.track_s < end:
                return end + way_in.track_s
        return arrival

    def _free_time(self, way: Way, time: int, past: bool) -> int:
        moves, reach = self.moves, self.problem.reach
        while way.route:
            tried = time
            for index in range(bisect_left(moves, time - reach, key=_first), len(moves)):
                when, _, _, other, other_past = moves[index]
                if when > time + reach:
                    break
                for low, high in () if past and other_past else other.gaps(way):
                    if low < time - when < high:
                        time = when + high
            for low, high, _ in () if past else way.closed:
                if low < time < high:
                    time = high
            if time == tried:
                break
        return time


def insert_all(problem: Problem, order: Sequence[int], weight: float, liked: Slots | None = None) -> Slots | None:
    """Places the trains one at a time. One that finds no slot goes to the front, and all start again."""
    order = list(order)
    for _ in range(8):
        board = Board(problem)
        for train in order:
            slot = board.best(train, problem.visits[train].options, weight, liked.get(train) if liked else None)
            if slot is None:
                order.insert(0, order.pop(order.index(train)))
                break
            board.place(train, slot)
        else:
            return board.slots
    return None


def by_urgency(problem: Problem, trains: Iterable[int], times: dict[int, float]) -> list[int]:
    """What has happened comes first, then what is pinned to a time; the rest by `times`."""

    def urgency(train: int) -> tuple[bool, bool, bool, float, int]:
        visit = problem.visits[train]
        pinned = any(visit.earliest[e] == visit.latest[e] and not visit.past[e] and visit.counts[e] for e in (0, 1))
        return not visit.past[DEPARTURE], not visit.past[ARRIVAL], not pinned, times[train], visit.rank

    return sorted(trains, key=urgency)


def tidied(problem: Problem, slots: Slots, home: Slots) -> Slots:
    """No train waits without a reason, and each takes its `home` track and ways wherever that costs nothing."""
    board, moved = Board(problem, slots), True
    while moved:
        moved = False
        for train in sorted(slots, key=lambda train: board.slots[train].times):
            visit, slot = problem.visits[train], board.lift(train)
            best = board.fit(visit, slot.option, slot.ways) or slot
            if (usual := home[train])[:2] != best[:2] and usual.option.penalty <= best.option.penalty:
                instead = board.fit(visit, usual.option, usual.ways)
                if instead and all(new <= old for new, old in zip(instead.times, best.times, strict=True)):
                    best = instead
            board.place(train, best)
            moved = moved or best != slot
    return board.slots
