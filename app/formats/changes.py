"""What a checked plan changes: against the plan in force, or else the timetable, and only from `now` on."""

from dataclasses import dataclass
from typing import Literal

from app.formats.plain_text import counted
from app.formats.track_sides import TrackSides
from app.railway.case import Case
from app.railway.checker import Conflict, Verdict, check_plan
from app.railway.errors import MOST_PROBLEMS_SHOWN, NoPlanError
from app.railway.fields import Event
from app.railway.past import CallPast, Past
from app.railway.plan import Plan, TrainPlan
from app.railway.timetable import Call, TimedCall, Train

Activity = Literal["start", "stop", "pass", "hold", "end"]
Change = Literal["cancelled", "reinstated", "arrival", "departure", "track", "opposite_track", "hold", "pass", "unit"]


class InvalidPlanError(NoPlanError):
    """The plan breaks rules, so it must not leave the product."""

    def __init__(self, conflicts: list[Conflict]) -> None:
        self.conflicts = conflicts
        lines = [str(conflict) for conflict in conflicts[:MOST_PROBLEMS_SHOWN]]
        if len(conflicts) > len(lines):
            lines.append(f"and {len(conflicts) - len(lines):,} more")
        super().__init__(
            f"The plan has {counted(len(conflicts), 'conflict')}, so it is not exported:", lines, proved=False
        )


def require_valid(case: Case, plan: Plan) -> Verdict:
    verdict = check_plan(case, plan)
    if not verdict.valid:
        raise InvalidPlanError(verdict.conflicts)
    return verdict


@dataclass(frozen=True, slots=True)
class ComparedCall:
    timetabled: Call
    before: TimedCall | None
    """As trains have been running to; None where that cancels the train."""
    after: TimedCall | None
    """None where the plan cancels the train."""
    past: CallPast
    changes: list[Change]

    @property
    def activity(self) -> Activity | None:
        if self.after is None:
            return None
        if not self.timetabled.stands_in(self.after):
            return "pass"
        if not self.timetabled.stands:
            return "hold"
        return "start" if self.after.arrival is None else "end" if self.after.departure is None else "stop"

    def delay_s(self, event: Event) -> int | None:
        """Against the timetable."""
        time, due = self.after.time(event) if self.after else None, self.timetabled.time(event)
        return None if time is None or due is None else time - due

    def events_to_come(self) -> list[tuple[Event, int]]:
        return [(e, time) for e, time in self.after.events() if self.past.time(e) is None] if self.after else []


@dataclass(frozen=True, slots=True)
class ComparedTrain:
    train: Train
    before: TrainPlan
    after: TrainPlan
    calls: list[ComparedCall]


class Comparison:
    """The tables and the orders start here, so none can be made of a plan that the checker has not passed."""

    def __init__(self, case: Case, plan: Plan) -> None:
        self.case, self.cost, self.past = case, require_valid(case, plan).cost, Past(case)
        self._sides = TrackSides(case.network)
        before, after = case.running_plan().trains_by_id(), plan.trains_by_id()
        self.trains = [self._compare(train, before[train.id], after[train.id]) for train in case.timetable.trains]

    def _compare(self, train: Train, before: TrainPlan, after: TrainPlan) -> ComparedTrain:
        past, calls = self.past.trains[train.id], []
        for index, timetabled in enumerate(train.calls):
            old, new = (None if run.cancelled else run.calls[index] for run in (before, after))
            call = ComparedCall(timetabled, old, new, past.calls[index], [])
            if new:
                call.changes.extend(_running_changes(call, new, self._sides.is_opposite(train, index, new.track)))
            # A train that should have come and is now cancelled is news everywhere; one reported so, only ahead.
            elif old and not (past.cancelled and old.last_time < self.case.incident.now):
                call.changes.append("cancelled")
            calls.append(call)
        if not (after.cancelled or past.left) and (before.cancelled or after.worked_by != before.worked_by):
            calls[0].changes.append("unit")
        return ComparedTrain(train, before, after, calls)


def _running_changes(call: ComparedCall, new: TimedCall, opposite: bool) -> list[Change]:
    if not (to_come := call.events_to_come()):
        return []
    old = call.before or call.timetabled
    changes: list[Change] = [] if call.before else ["reinstated"]
    changes += [event for event, time in to_come if time != old.time(event)]
    if new.track != old.track and call.past.track is None:
        changes += ["track", "opposite_track"] if opposite else ["track"]
    if (stands := call.timetabled.stands_in(new)) != call.timetabled.stands_in(old):
        changes.append("hold" if stands else "pass")
    return changes
