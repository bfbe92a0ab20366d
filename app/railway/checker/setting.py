"""What the rules need to know of a case, worked out once for any number of plans."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from app.railway.case import Case
from app.railway.checker.booked import Booked
from app.railway.past import Past
from app.railway.plan import TrainPlan, keeps_timetable


class Setting:
    def __init__(self, case: Case, past: Past, booked: dict[str, list[Booked]]) -> None:
        self.case, self.past, self.booked = case, past, booked
        self.now, self.rules, self.policy = case.incident.now, case.network.rules, case.policy
        self.stations = case.network.stations_by_id()
        self.tracks = {name: {track.id: track for track in found.tracks} for name, found in self.stations.items()}
        self.sections = case.network.sections_by_ends()
        self.trains = case.timetable.trains_by_id()
        self.feeders = case.timetable.feeders()
        self.on_sections = case.incident.on_sections()
        self.closures = case.incident.closures()

    @cached_property
    def in_force_off_timetable(self) -> set[str]:
        """The trains to which the plan in force gives another time, track or unit than the timetable does."""
        return {
            run.id
            for run in (self.case.plan_in_force.trains if self.case.plan_in_force else ())
            if run.cancelled or self.is_relinked(run) or not keeps_timetable(self.trains[run.id], run)
        }

    @cached_property
    def concerned(self) -> set[str]:
        """The trains that are due or reported on, or that call where there is a disruption.

        The others are judged as they would be at the start of an undisturbed day.
        """
        stations = {station for station, _ in self.closures}.union(*self.on_sections)
        return self.trains_at(stations) | {
            name
            for name, past in self.past.trains.items()
            if not past.is_blank or self.booked[name][0].departure < self.now
        }

    @cached_property
    def _calling(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for name, calls in self.booked.items():
            for call in calls:
                found[call.station].append(name)
        return found

    def trains_at(self, stations: Iterable[str]) -> set[str]:
        return {name for station in stations for name in self._calling.get(station, ())}

    def is_relinked(self, run: TrainPlan) -> bool:
        return run.worked_by.source == "spare" or run.worked_by.train != self.feeders.get(run.id)

    def has_stabling(self, call: Booked) -> bool:
        return call.border or self.stations[call.station].stabling

    def is_opposite(self, call: Booked, track: str) -> bool:
        return track != call.track and self.tracks[call.station][track].direction not in ("both", call.direction)


def required_gap(rule_s: int, timetabled_gap_s: int) -> int:
    """The timetable is feasible by definition: a shorter gap that it plans is the minimum for that pair."""
    return min(rule_s, timetabled_gap_s) if timetabled_gap_s > 0 else rule_s
