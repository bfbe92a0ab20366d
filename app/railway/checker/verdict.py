"""Applies every rule to a plan."""

from dataclasses import dataclass
from itertools import islice

from app.railway.case import Case
from app.railway.checker import calls, decisions, sections, tracks, units
from app.railway.checker.booked import Booked, book
from app.railway.checker.conflict import Conflict
from app.railway.checker.cost import Counts, count, price
from app.railway.checker.view import PlanView, Setting
from app.railway.errors import BadInputError
from app.railway.past import Past
from app.railway.plan import Plan, timetable_as_plan

RULES = (
    calls.cancellations,
    calls.event_times,
    calls.dwells,
    sections.running,
    sections.headways,
    tracks.track_choice,
    tracks.opposite_only_when_full,
    tracks.occupation,
    units.unit_sources,
    units.unit_stock,
    decisions.pins,
    decisions.lead_time,
)

MOST_CONFLICTS = 100_000
"""Conflicts come in pairs of trains, so a plan that stacks every train on one track has too many to list."""


@dataclass(frozen=True)
class Verdict:
    conflicts: list[Conflict]
    cost: float
    counts: Counts

    @property
    def valid(self) -> bool:
        return not self.conflicts


class Checker:
    """Judges plans for one case, in which `find_problems` has found nothing."""

    def __init__(self, case: Case, booked: dict[str, list[Booked]] | None = None) -> None:
        self.past = Past(case)
        self._setting = Setting(case, self.past, booked or book(case))

    def require_sound_timetable(self) -> None:
        require_sound_timetable(self._setting.case, self._setting.booked)

    def view(self, plan: Plan) -> PlanView:
        return PlanView(self._setting, plan)

    def check(self, plan: Plan, most: int = MOST_CONFLICTS) -> Verdict:
        if misshapen := list(calls.shape(self._setting, plan)):
            return Verdict(misshapen, 0, Counts())
        return self.judge(self.view(plan), most)

    def judge(self, view: PlanView, most: int = MOST_CONFLICTS) -> Verdict:
        """For a plan that is known to list the timetable's trains and calls, on tracks that exist."""
        conflicts = islice((conflict for rule in RULES for conflict in rule(view)), most)
        counts = count(view)
        return Verdict(sorted(conflicts, key=lambda conflict: conflict.start), price(view, counts), counts)


def check_plan(case: Case, plan: Plan) -> Verdict:
    return Checker(case).check(plan)


def require_sound_timetable(case: Case, booked: dict[str, list[Booked]] | None = None) -> None:
    """Refuse a timetable that breaks the rules with nothing wrong on the line."""
    verdict = Checker(case.undisturbed(), booked).check(timetable_as_plan(case.timetable), most=1000)
    if not verdict.valid:
        raise BadInputError(f"the timetable conflicts with itself: {conflict}" for conflict in verdict.conflicts)
