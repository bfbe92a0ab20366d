"""One train of a plan laid beside its timetable and its past, call by call."""

from dataclasses import dataclass
from typing import NamedTuple

from app.railway.checker.booked import Booked
from app.railway.checker.conflict import Conflict, Rule
from app.railway.checker.setting import Setting
from app.railway.fields import Event, Use
from app.railway.past import CallPast, TrainPast
from app.railway.plan import OWN_UNIT, TrainPlan, Unit, keeps_timetable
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


class Entries(NamedTuple):
    """All that a run is made from: its own entry in the plan, and those of the trains before and after on its unit."""

    own: TrainPlan
    feeder: TrainPlan | None
    onward: TrainPlan | None


@dataclass(slots=True)
class Run:
    """Views share their runs, so one never changes once it is made."""

    train: Train
    past: TrainPast
    unit: Unit
    visits: list[Visit]
    entries: Entries
    as_timetabled: bool
    """In every time and track."""
    relinked: bool
    """Its unit is not the timetabled one."""


def lay_out(setting: Setting, entries: Entries) -> Run:
    own, name = entries.own, entries.own.id
    train, past = setting.trains[name], setting.past.trains[name]
    visits: list[Visit] = []
    for planned, call, happened in zip(setting.booked[name], own.calls, past.calls, strict=True):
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
    run = Run(train, past, own.worked_by, visits, entries, keeps_timetable(train, own), setting.is_relinked(own))
    _fit_end_holds(setting, run)
    return run


def _fit_end_holds(setting: Setting, run: Run) -> None:
    """A turning unit holds one track from its arrival to its departure, and no longer."""
    first, last, (_, feeder, onward) = run.visits[0], run.visits[-1], run.entries
    first.holds_from -= setting.rules.origin_occupation_s * first.stands
    last.holds_until += setting.rules.terminus_occupation_s * last.stands
    if run.past.standing_since is not None and run.unit == OWN_UNIT:
        first.holds_from = run.past.standing_since
    if feeder is not None and not feeder.cancelled and feeder.calls[-1].track == first.track:
        first.holds_from = max(first.holds_from, feeder.calls[-1].first_time)
    stabling = setting.has_stabling(last.planned)
    if onward is None:
        if run.train.next and not stabling:
            last.holds_until = FOREVER
    elif onward.calls[0].track == last.track:
        leaves = onward.calls[0].first_time
        last.holds_until = min(last.holds_until, leaves) if stabling else leaves
