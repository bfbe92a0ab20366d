"""What a diagram shows, before it has a size: the corridor, the time window, and the trains within them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import ceil

from app.formats.time_distance.corridor import Stretch, choose_corridor, place_of
from app.railway.case import Case
from app.railway.checker import check_plan
from app.railway.clock import short_clock
from app.railway.errors import BadInputError
from app.railway.incident import Delay, Disruption
from app.railway.plan import Plan, TrainPlan, mismatches
from app.railway.timetable import TimedCall, Train

HALF_HOUR = 1800
SHORTEST_DEFAULT_WINDOW_S = 2 * 3600
MOST_TRAINS_DRAWN_WHOLE = 100


@dataclass(frozen=True)
class Journey:
    train: Train
    run: TrainPlan
    stretches: list[Stretch]

    def times(self, calls: Sequence[TimedCall]) -> list[int]:
        """Its times on the corridor, by the timetable's calls or the plan's."""
        return [time for stretch in self.stretches for index, _ in stretch for _, time in calls[index].events()]

    @property
    def calls(self) -> Sequence[TimedCall]:
        """As the plan has them or, for a cancelled train, as it would have run."""
        return self.train.calls if self.run.cancelled else self.run.calls

    def runs_within(self, start: int, end: int) -> bool:
        return any(min(t) < end and max(t) > start for t in (self.times(self.calls), self.times(self.train.calls)))


class Scene:
    def __init__(
        self, case: Case, plan: Plan | None, via: Sequence[str], start: int | None, end: int | None, one_page: bool
    ) -> None:
        if plan and (wrong := mismatches(case.timetable, plan)):
            raise BadInputError(f"not a plan for this case: train {name} {cause}" for name, cause in wrong)
        self.case, self.has_plan = case, plan is not None
        self.plan = plan or case.running_plan()
        self.verdict = check_plan(case, self.plan)
        self.trains = case.timetable.trains_by_id()
        self.disruptions = sorted(case.incident.disruptions, key=self._urgency)
        troubles = [*map(place_of, self.disruptions), *(conflict.stations for conflict in self.verdict.conflicts)]
        self.corridor = choose_corridor(case, via, troubles)
        runs = self.plan.trains_by_id()
        self.journeys = [
            Journey(train, runs[train.id], stretches)
            for train in case.timetable.trains
            if (stretches := self.corridor.stretches(train))
        ]
        self.start, self.end = self._window(start, end, not one_page and len(self.journeys) <= MOST_TRAINS_DRAWN_WHOLE)
        self.journeys = [journey for journey in self.journeys if journey.runs_within(self.start, self.end)]

    def _urgency(self, disruption: Disruption) -> tuple[bool, int, int]:
        if isinstance(disruption, Delay):
            return False, 3, -disruption.delay_s
        rank = ("blockage", "speed_restriction", "track_closure").index(disruption.kind)
        return disruption.end <= self.case.incident.now, rank, 0

    def periods(self, disruption: Disruption) -> list[tuple[int, int]]:
        """A delay lasts from when its event was due until the earliest that it can come, at each visit meant."""
        if not isinstance(disruption, Delay):
            return [(disruption.start, disruption.end)]
        visits = [call for call in self.trains[disruption.train].calls if call.station == disruption.station]
        meant = visits[disruption.visit - 1 : disruption.visit] if disruption.visit else visits
        return [(due, due + disruption.delay_s) for call in meant if (due := call.time(disruption.event)) is not None]

    def shows(self, place: Sequence[str], start: int, end: int) -> bool:
        return self.corridor.includes(place) and start <= self.end and end >= self.start

    def _window(self, start: int | None, end: int | None, whole_day: bool) -> tuple[int, int]:
        if start is not None and end is not None:
            if end <= start:
                period = f"ends ({short_clock(end)}) no later than it starts ({short_clock(start)})"
                raise BadInputError(f"the time window {period}; after midnight, write hours past 24")
            return start, end
        if end == 0:
            raise BadInputError("the time window ends at 00:00, when the day starts; for midnight, write 24:00")
        day = [time for j in self.journeys for calls in (j.calls, j.train.calls) for time in j.times(calls)]
        day = day or [self.case.incident.now]
        earliest, latest = max(0, min(day) - 60), max(day) + 60
        if not whole_day and (troubled := list(self._troubled_times())):
            # A disruption "until further notice" must not stretch the diagram beyond the last train.
            first, last = max(earliest, min(troubled) - HALF_HOUR), min(latest, max(troubled) + HALF_HOUR // 2)
            if first < last and (start is None or start < last) and (end is None or end > first):
                earliest, latest = first, last
        first, last = earliest // HALF_HOUR * HALF_HOUR, ceil(latest / HALF_HOUR) * HALF_HOUR
        if end is not None:
            return max(0, min(first, end - SHORTEST_DEFAULT_WINDOW_S)), end
        first = first if start is None else start
        return first, max(last, first + SHORTEST_DEFAULT_WINDOW_S)

    def _troubled_times(self) -> Iterator[int]:
        for disruption in self.disruptions:
            if self.corridor.includes(place_of(disruption)):
                yield from (time for period in self.periods(disruption) for time in period)
        for conflict in self.verdict.conflicts:
            if self.corridor.includes(conflict.stations):
                yield from (conflict.start, conflict.end)
        for journey in self.journeys:
            for due, time in zip(journey.times(journey.train.calls), journey.times(journey.calls), strict=True):
                if journey.run.cancelled or abs(time - due) >= 60:
                    yield from (due, time)
