"""Runs the trains event by event under a controller's orders. It shares no code with the optimiser."""

import heapq
import random
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from app.metro.passengers import Boarding
from app.metro.snapshot import Snapshot
from app.metro.system import System
from app.metro.timetable import NONE

# At one instant arrivals come first, so that a change with no walk is made.
_ARRIVE, _CLOSE_DOORS, _DEPART = range(3)


class Controller(Protocol):
    """Is asked when a train arrives and when it leaves, and sees only what has happened."""

    def dwell_s(self, call: int, arrival: int, departures: list[int | None]) -> int: ...

    def profile(self, call: int, departure: int, departures: list[int | None]) -> int: ...


class Upset(NamedTuple):
    dwell_s: int = 0
    """Strikes when the doors should close."""
    run_s: int = 0
    """On the run that leaves the call."""
    onset: float = 0
    """The share of that run after which it strikes."""


def draw_upsets(system: System, seed: int) -> dict[int, Upset]:
    """By call. With one seed, a higher rate keeps the disturbances of a lower one and adds more."""
    draw, given, upsets = random.Random(seed).random, system.case.disturbances, {}
    for number, call in enumerate(system.calls):
        if call.departure >= system.start:
            dwell, run = draw() < given.rate, draw() < given.rate and call.next != NONE
            upset = Upset(round(draw() * given.max_dwell_s) * dwell, round(draw() * given.max_run_s) * run, draw())
            if upset.dwell_s or upset.run_s:
                upsets[number] = upset
    return upsets


@dataclass
class Log:
    """What happened, by call."""

    arrival: list[int | None]
    departure: list[int | None]
    profile: list[int]
    ordered_dwell_s: dict[int, int] = field(default_factory=dict)
    boarding: dict[int, Boarding] = field(default_factory=dict)
    """Of the departures since the simulation began."""


class Simulator:
    def __init__(self, system: System, start: Snapshot, controller: Controller, upsets: dict[int, Upset]) -> None:
        self.system, self.start, self.upsets, self.now = system, start, upsets, start.now
        self.log = Log(start.arrival[:], start.departure[:], start.profile[:])
        self.passengers = start.passengers.copy()
        self._calls, self._controller = system.calls, controller
        self._events: list[tuple[int, int, int]] = []
        self._doors_close: dict[int, int] = {}
        self._running: set[int] = set()
        self._outside: set[int] = set()
        for number, call in enumerate(self._calls):
            if start.departure[number] is not None:
                continue
            if start.arrival[number] is not None:
                self._order_dwell(number)
            elif call.previous == NONE:
                self._at(call.arrival, _ARRIVE, number)
            elif start.departure[call.previous] is not None:
                self._start_run(call.previous, start.lost_s.get(number, 0))

    def run_until(self, end: int) -> None:
        handlers = self._arrive, self._close_doors, self._depart
        while self._events and self._events[0][0] < end:
            self.now, kind, number = heapq.heappop(self._events)
            handlers[kind](number)
        self.now = end

    def run_through(self, numbers: Sequence[int]) -> None:
        """Until all these calls have been made."""
        for number in numbers:
            while self.log.departure[number] is None:
                self.run_until(self._events[0][0] + 1)

    def reorder(self) -> None:
        """After new advice, for the trains whose doors are still open."""
        for number in list(self._doors_close):
            self._order_dwell(number)

    def snapshot(self) -> Snapshot:
        """Of a disturbance it shows only the time that has been lost so far."""
        lost = {}
        for number in self._running:
            if (upset := self.upsets.get(number)) and number in self.log.boarding:
                struck = (self.log.departure[number] or 0) + round(upset.onset * self._run_s(number))
                lost[self._calls[number].next] = min(upset.run_s, max(0, self.now - struck))
        log = self.log
        return Snapshot(self.now, log.arrival[:], log.departure[:], log.profile[:], lost, self.passengers.copy())

    def _at(self, time: int, kind: int, number: int) -> None:
        heapq.heappush(self._events, (max(time, self.now), kind, number))

    def _run_s(self, number: int) -> int:
        profiles = self._calls[number].profiles
        assert profiles
        return profiles.run_s[self.log.profile[number]]

    def _start_run(self, number: int, lost_s: int) -> None:
        self._running.add(number)
        self._at((self.log.departure[number] or 0) + self._run_s(number) + lost_s, _ARRIVE, self._calls[number].next)

    def _arrive(self, number: int) -> None:
        call = self._calls[number]
        if call.ahead != NONE:
            if (left := self.log.departure[call.ahead]) is None:
                self._outside.add(number)
                return
            if self.now < left + call.clearance_s:
                self._at(left + call.clearance_s, _ARRIVE, number)
                return
        self._running.discard(call.previous)
        self.log.arrival[number] = self.now
        self.passengers.arrive(number, self.now)
        self._order_dwell(number)

    def _order_dwell(self, number: int) -> None:
        arrival = self.log.arrival[number] or 0
        dwell = self.log.ordered_dwell_s[number] = self._controller.dwell_s(number, arrival, self.log.departure)
        self._doors_close[number] = max(self.now, arrival + dwell)
        self._at(arrival + dwell, _CLOSE_DOORS, number)

    def _close_doors(self, number: int) -> None:
        if self._doors_close.get(number) != self.now:
            return  # The order has changed since.
        del self._doors_close[number]
        call, ready = self._calls[number], self.now + self.upsets.get(number, Upset()).dwell_s
        if self.start.arrival[number] is not None:
            ready = max(ready, self.start.now + self.start.lost_s.get(number, 0))
        if call.ahead != NONE:
            ready = max(ready, (self.log.departure[call.ahead] or 0) + call.min_headway_s)
        self._at(ready, _DEPART, number)

    def _depart(self, number: int) -> None:
        call = self._calls[number]
        self.log.departure[number] = self.now
        self.log.boarding[number] = self.passengers.depart(number, self.now)
        if call.next != NONE:
            self.log.profile[number] = self._controller.profile(number, self.now, self.log.departure)
            self._start_run(number, self.upsets.get(number, Upset()).run_s)
        if call.behind in self._outside:
            self._outside.remove(call.behind)
            self._at(self.now, _ARRIVE, call.behind)
