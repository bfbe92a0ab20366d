"""Slots as the stays of a result: with the times of their locks, and the reason for each wait."""

from bisect import bisect_left
from collections.abc import Iterator
from operator import itemgetter

from app.platforming.board import Board
from app.platforming.case import EVENTS
from app.platforming.past import expected_times
from app.platforming.problem import ARRIVAL, DEPARTURE, Problem, Slot, Slots
from app.platforming.result import Move, Stay, Wait


class Stays:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.case = problem, problem.case
        self._expected = [expected_times(train, problem.known[train.id]) for train in self.case.trains]
        self._pins = {pin.train: pin for pin in self.case.pins}
        self._made: dict[tuple[int, Slot, tuple[Wait, ...]], Stay] = {}

    def of(self, slots: Slots) -> list[Stay]:
        """In the order of the case's trains. Equal stays are the same object."""
        board, stays = Board(self.problem, slots), []
        for train in range(len(slots)):
            key = train, slots[train], tuple(self._waits(board, train))
            if key not in self._made:
                self._made[key] = self._stay(*key)
            stays.append(self._made[key])
        return stays

    def _stay(self, index: int, slot: Slot, waits: tuple[Wait, ...]) -> Stay:
        train, visit = self.case.trains[index], self.problem.visits[index]
        brought = visit.delay([time or 0 for time in self._expected[index]])
        return Stay(
            train=train.id,
            track=slot.option.track,
            arrival=None if train.arrival is None else slot.times[ARRIVAL],
            departure=None if train.departure is None else slot.times[DEPARTURE],
            inbound=self._move(index, slot, ARRIVAL),
            outbound=self._move(index, slot, DEPARTURE),
            knock_on_s=visit.delay(slot.times) - brought,
            waits=list(waits),
        )

    def _move(self, index: int, slot: Slot, event: int) -> Move | None:
        way, time = slot.ways[event], slot.times[event]
        if way.route is None:
            return None
        ahead = self.problem.routes.timing(way.route.id, self.case.trains[index].kind == "through").lock_ahead_s
        released = [time + release for _, release in way.locks.values()]
        return Move(route=way.route.id, locked=time + way.starts - ahead, starts=time + way.starts, released=released)

    def _waits(self, board: Board, train: int) -> Iterator[Wait]:
        """Plans hold no train longer than they must, so something always ends just as a late event happens."""
        visit, (arrival, departure) = self.problem.visits[train], board.slots[train].times
        expected_arrival, expected_departure = self._expected[train]
        late_in = expected_arrival is not None and arrival > expected_arrival
        if late_in:
            wait = next(self._obstacles(board, train, ARRIVAL), None)
            if wait is None and departure - arrival == visit.most_dwell:
                wait = next(self._obstacles(board, train, DEPARTURE), None)
                wait = wait and wait.model_copy(update={"event": "arrival", "at_departure": True})
            yield wait or Wait(event="arrival", cause="dwell")
        if expected_departure is not None and departure > expected_departure:
            carried = late_in and departure - arrival == visit.least_dwell
            wait = None if carried else next(self._obstacles(board, train, DEPARTURE), None)
            if wait or visit.most_dwell:
                yield wait or Wait(event="departure", cause="dwell")

    def _obstacles(self, board: Board, train: int, event: int) -> Iterator[Wait]:
        slot, trains, name = board.slots[train], self.case.trains, EVENTS[event]
        way, time, track = slot.ways[event], slot.times[event], slot.option.track
        if (pin := self._pins.get(trains[train].id)) and pin.time(name) == time:
            yield Wait(event=name, cause="pin")
        if event == ARRIVAL:
            for end, _, other in board.holds[track]:
                if end == slot.hold[0] and other != train:
                    yield Wait(event=name, cause="track", train=trains[other].id, train_event="departure", place=track)
            if any(end + way.track_s == time for _, end in slot.option.closed):
                yield Wait(event=name, cause="track_closed", place=track)
        yield from (Wait(event=name, cause="circuit_closed", place=c) for _, end, c in way.closed if end == time)
        start = bisect_left(board.moves, time - self.problem.reach, key=itemgetter(0))
        for when, other, other_event, other_way, _ in board.moves[start:]:
            if when > time + self.problem.reach:
                break
            for (_, high), cause, place in other_way.clashes(way) if other != train else ():
                if when + high == time:
                    yield Wait(
                        event=name, cause=cause, train=trains[other].id, train_event=EVENTS[other_event], place=place
                    )
        visit = self.problem.visits[train]
        for rank, when, other in board.queues[visit.queue] if visit.queue and event == ARRIVAL else ():
            if rank == visit.rank - 1 and when == time:
                yield Wait(event=name, cause="order", train=trains[other].id, train_event=name, place=visit.queue)
        if time == self.case.now or (event == ARRIVAL and time == slot.option.locked_from + way.track_s):
            yield Wait(event=name, cause="now")
