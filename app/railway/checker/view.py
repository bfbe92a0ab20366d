"""A plan laid beside its case, call by call, in the form in which the rules read it."""

from dataclasses import dataclass

from app.railway.case import Case
from app.railway.checker.conflict import Conflict, Rule
from app.railway.fields import Direction, Use
from app.railway.past import CallPast, Past, TrainPast
from app.railway.plan import OWN_UNIT, Plan, Unit, timetable_as_plan
from app.railway.timetable import Call, Train

FOREVER = 10**9


@dataclass(slots=True)
class Visit:
    """One call as the plan has it. At an end of the run, `arrival` and `departure` are the same time."""

    train: str
    index: int
    planned: Call
    past: CallPast
    direction: Direction
    arrival: int
    departure: int
    track: str
    stands: bool
    holds_from: int
    holds_until: int

    @property
    def station(self) -> str:
        return self.planned.station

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

    def __init__(self, case: Case, past: Past) -> None:
        self.case, self.past = case, past
        self.now, self.rules, self.policy = case.incident.now, case.network.rules, case.policy
        self.stations = case.network.stations_by_id()
        self.tracks = {name: {track.id: track for track in found.tracks} for name, found in self.stations.items()}
        self.sections = case.network.sections_by_ends()
        self.trains = case.timetable.trains_by_id()
        self.feeders = case.timetable.feeders()
        self.on_sections = case.incident.on_sections()
        self.closures = case.incident.closures()
        self.timetabled = PlanView(self, timetable_as_plan(case.timetable)).runs

    def has_stabling(self, call: Call) -> bool:
        return call.border or self.stations[call.station].stabling

    def is_opposite(self, visit: Visit) -> bool:
        side = self.tracks[visit.station][visit.track].direction
        return visit.track != visit.planned.track and side not in ("both", visit.direction)


class PlanView:
    """The plan must list the timetable's trains and calls."""

    def __init__(self, setting: Setting, plan: Plan) -> None:
        self.setting, self.plan = setting, plan
        self.runs: dict[str, Run] = {}
        self.cancelled = [setting.trains[run.id] for run in plan.trains if run.cancelled]
        rules, sections = setting.rules, setting.sections
        for run in plan.trains:
            if run.cancelled:
                continue
            train, past, visits = setting.trains[run.id], setting.past.trains[run.id], []
            for index, (planned, call) in enumerate(zip(train.calls, run.calls, strict=True)):
                leg = max(index, 1)
                direction = sections[train.calls[leg - 1].station, train.calls[leg].station][1]
                arrival, departure, stands = call.first_time, call.last_time, planned.stands_in(call)
                held_from = arrival - (rules.origin_occupation_s if stands and call.arrival is None else 0)
                held_until = departure + (rules.terminus_occupation_s if stands and call.departure is None else 0)
                times = arrival, departure, call.track, stands, held_from, held_until
                visits.append(Visit(run.id, index, planned, past.calls[index], direction, *times))
            self.runs[run.id] = Run(train, past, run.worked_by, visits)
        self._fit_holds_to_units()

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
