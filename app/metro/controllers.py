"""What a train is told when it arrives and when it leaves, under each strategy."""

from typing import NamedTuple

from app.metro.timetable import NONE, Call


class NoControl:
    """The planned dwell and the planned profile, whatever happens."""

    def __init__(self, calls: list[Call]) -> None:
        self._calls = calls

    def dwell_s(self, call: int, arrival: int, departures: list[int | None]) -> int:
        return self._calls[call].departure - self._calls[call].arrival

    def profile(self, call: int, departure: int, departures: list[int | None]) -> int:
        return self._calls[call].profile


class Ordered(NoControl):
    """Exactly these dwells and profiles, by call."""

    def __init__(self, calls: list[Call], dwells: dict[int, int], profiles: dict[int, int]) -> None:
        super().__init__(calls)
        self._dwells, self._profiles = dwells, profiles

    def dwell_s(self, call: int, arrival: int, departures: list[int | None]) -> int:
        return self._dwells.get(call, super().dwell_s(call, arrival, departures))

    def profile(self, call: int, departure: int, departures: list[int | None]) -> int:
        return self._profiles.get(call, super().profile(call, departure, departures))


class Target(NamedTuple):
    departure: int
    next_arrival: int | None


class Recovery:
    """A late train takes the shortest dwell and the fastest profile that it needs to be on time again, and no more.

    On time means the timetable, which makes this rule-based control, unless the optimiser has set `targets`.
    A train does not hurry towards a platform that the train ahead is known to keep it from.
    """

    def __init__(self, calls: list[Call]) -> None:
        self._calls = calls
        self.targets: dict[int, Target] = {}

    def dwell_s(self, call: int, arrival: int, departures: list[int | None]) -> int:
        planned = self._calls[call]
        target = self.targets[call].departure if call in self.targets else planned.departure
        return min(max(target - arrival, planned.min_dwell_s), planned.max_dwell_s)

    def profile(self, call: int, departure: int, departures: list[int | None]) -> int:
        planned = self._calls[call]
        assert planned.profiles
        onward = self._calls[planned.next]
        target = self.targets[call].next_arrival if call in self.targets else None
        if target is None:
            target = onward.arrival
        if onward.ahead != NONE:
            # A train that has not left yet cannot leave before now.
            ahead_leaves = departures[onward.ahead] or departure
            usual_dwell = onward.departure - onward.arrival
            target = max(target, ahead_leaves + max(onward.clearance_s, onward.min_headway_s - usual_dwell))
        return planned.profiles.slowest_within(target - departure)
