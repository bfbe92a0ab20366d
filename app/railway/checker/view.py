"""A plan laid beside its case, call by call, in the form in which the rules read it."""

from dataclasses import dataclass

from app.railway.case import Case
from app.railway.checker.booked import Booked
from app.railway.checker.conflict import Conflict, Rule
from app.railway.fields import Event, Use
from app.railway.past import CallPast, Past, TrainPast
from app.railway.plan import OWN_UNIT, Plan, TrainPlan, Unit, as_timetabled
from app.railway.timetable import Train

FOREVER = 10**9


@dataclass(slots=True)
class Visit:
    """One call as the plan has it. At an end of the run, `arrival` and `departure` are the same time."""

    train: str
    index: int
    station: str
    planned: Booked
    past: CallPast
    arrival: int
    departure: int
    track: str
    stands: bool
    holds_from: int
    holds_until: int

    def events(self) -> list[tuple[Event, int, int]]:
        """Each with its time in the plan and in the timetable."""
        found: list[tuple[Event, int, int]] = [
            ("arrival", self.arrival, self.planned.arrival),
            ("departure", self.departure, self.planned.departure),
        ]
        return found[self.planned.first : 2 - self.planned.last]

    @property
    def use(self) -> Use:
        return "stop" if self.planned.stands else "hold" if self.stands else "pass"

    def conflict(self, rule: Rule, kind: str, cause: str, missed_by_s: int | None = None) -> Conflict:
        start, end = sorted((self.arrival, self.departure))
        return Conflict(
            rule=rule,
            kind=kind,
            trains=[self.train],
            stations=[self.station],
            track=self.track,
            start=start,
            end=end,
            missed_by_s=missed_by_s,
            cause=cause,
        )


@dataclass(slots=True)
class Run:
    train: Train
    past: TrainPast
    unit: Unit
    visits: list[Visit]


class Setting:
    """What the rules need to know of a case, worked out once for any number of plans."""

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
        self._timetabled: dict[str, Run] = {}

    def timetabled(self, visit: Visit) -> Visit:
        """The same call as the timetable has it."""
        name = visit.train
        if name not in self._timetabled:
            linked = [found for found in (self.feeders.get(name), name, self.trains[name].next) if found]
            runs = [as_timetabled(self.trains[found], self.feeders.get(found)) for found in linked]
            self._timetabled[name] = PlanView(self, Plan(trains=runs)).runs[name]
        return self._timetabled[name].visits[visit.index]

    def has_stabling(self, call: Booked) -> bool:
        return call.border or self.stations[call.station].stabling

    def is_opposite(self, visit: Visit) -> bool:
        side = self.tracks[visit.station][visit.track].direction
        return visit.track != visit.planned.track and side not in ("both", visit.planned.direction)


class PlanView:
    """The plan must list the timetable's trains and calls."""

    def __init__(self, setting: Setting, plan: Plan) -> None:
        self.setting, self.plan = setting, plan
        self.runs: dict[str, Run] = {}
        self.cancelled = [setting.trains[run.id] for run in plan.trains if run.cancelled]
        for run in plan.trains:
            if not run.cancelled:
                self.runs[run.id] = self._run(run)
        self._fit_holds_to_units()

    def _run(self, run: TrainPlan) -> Run:
        setting = self.setting
        visits: list[Visit] = []
        train, past = setting.trains[run.id], setting.past.trains[run.id]
        name = run.id
        for planned, call, happened in zip(setting.booked[name], run.calls, past.calls, strict=True):
            arrival, departure = call.arrival, call.departure
            if arrival is None or departure is None:
                arrival = departure = call.first_time
            stands = planned.always_stands or departure != arrival
            visits.append(
                Visit(
                    name,
                    len(visits),
                    planned.station,
                    planned,
                    happened,
                    arrival,
                    departure,
                    call.track,
                    stands,
                    arrival,
                    departure,
                )
            )
        visits[0].holds_from -= setting.rules.origin_occupation_s * visits[0].stands
        visits[-1].holds_until += setting.rules.terminus_occupation_s * visits[-1].stands
        return Run(train, past, run.worked_by, visits)

    def _fit_holds_to_units(self) -> None:
        """A turning unit holds one track from its arrival to its departure, and no longer."""
        onward = {run.unit.train: run for run in self.runs.values()}
        for name, run in self.runs.items():
            first, last = run.visits[0], run.visits[-1]
            if run.past.standing_since is not None and run.unit == OWN_UNIT:
                first.holds_from = run.past.standing_since
            stabling = self.setting.has_stabling(last.planned)
            if name not in onward:
                if run.train.next and not stabling:
                    last.holds_until = FOREVER
            elif (start := onward[name].visits[0]).track == last.track:
                start.holds_from = max(start.holds_from, last.arrival)
                last.holds_until = min(last.holds_until, start.departure) if stabling else start.departure

    def visits(self) -> list[Visit]:
        return [visit for run in self.runs.values() for visit in run.visits]


def required_gap(rule_s: int, timetabled_gap_s: int) -> int:
    """The timetable is feasible by definition: a shorter gap that it plans is the minimum for that pair."""
    return min(rule_s, timetabled_gap_s) if timetabled_gap_s > 0 else rule_s
