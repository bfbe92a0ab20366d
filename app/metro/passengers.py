"""The simulator's account of every passenger, kept event by event."""

from copy import copy
from dataclasses import dataclass
from typing import NamedTuple

from app.metro.system import System
from app.metro.timetable import NONE


class Group(NamedTuple):
    """People who change lines, and when they reach the new platform."""

    ready: int
    people: float


@dataclass(frozen=True, slots=True)
class Boarding:
    joined: float
    """Came to the platform since the train before, from the street or from another line."""
    waiting: float
    left_behind: float
    load: float
    waited_s: float
    """By everyone on the platform since the train before."""


class Passengers:
    def __init__(self, system: System) -> None:
        self._system = system
        self.on_board: dict[int, float] = {}
        """By the call at which the train stands, or to which it runs."""
        self.left = [0.0 for _ in system.changes]
        """On each platform when it was last counted, which every departure does."""
        self.counted_at: list[int | None] = [None for _ in system.changes]
        self.changing: list[list[Group]] = [[] for _ in system.changes]
        self.entered = self.exited = 0.0

    def copy(self) -> "Passengers":
        twin = copy(self)
        twin.on_board, twin.left, twin.counted_at = dict(self.on_board), self.left[:], self.counted_at[:]
        twin.changing = [groups[:] for groups in self.changing]
        return twin

    def present(self) -> float:
        walking = sum(group.people for groups in self.changing for group in groups)
        return sum(self.on_board.values()) + sum(self.left) + walking

    def arrive(self, number: int, time: int) -> None:
        platform = self._system.calls[number].platform
        load = self.on_board.get(number, 0.0)
        alighting = load * self._system.alighting_share[platform]
        self.on_board[number] = load - alighting
        self.exited += alighting
        for onward, share, walk_s in self._system.changes[platform]:
            self.changing[onward].append(Group(time + walk_s, alighting * share))
            self.exited -= alighting * share

    def depart(self, number: int, time: int) -> Boarding:
        call = self._system.calls[number]
        platform, before = call.platform, self.counted_at[call.platform]
        interval = 0 if before is None else time - before
        joined = self._system.arrivals_per_s[platform] * interval
        self.entered += joined
        waited = (joined / 2 + self.left[platform]) * interval
        if groups := self.changing[platform]:
            for ready, people in groups:
                if ready <= time:
                    joined += people
                    waited += people * (time - ready)
            self.changing[platform] = [group for group in groups if group.ready > time]
        waiting, load = self.left[platform] + joined, self.on_board.pop(number, 0.0)
        self.counted_at[platform] = time
        if call.next == NONE:
            # A train that ends short of the terminus takes nobody, and its through passengers wait for the next.
            self.left[platform] = waiting + load
            return Boarding(joined, waiting, 0, 0, waited)
        boarding = min(waiting, self._system.network.platforms[platform].line.capacity - load)
        self.left[platform], self.on_board[call.next] = waiting - boarding, load + boarding
        return Boarding(joined, waiting, waiting - boarding, load + boarding, waited)
