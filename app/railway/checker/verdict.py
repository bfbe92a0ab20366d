"""Applies every rule to a plan."""

from dataclasses import dataclass
from itertools import islice

from app.railway.case import Case
from app.railway.checker import calls, decisions, sections, tracks, units
from app.railway.checker.booked import book
from app.railway.checker.conflict import Conflict
from app.railway.checker.cost import Counts, count, price
from app.railway.checker.setting import Setting
from app.railway.checker.view import PlanView
from app.railway.errors import BadInputError
from app.railway.past import Past
from app.railway.plan import Plan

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
    """Judges plans for one case, in which `find_problems` has found nothing.

    It remembers the last valid plan, and in the next one looks only at the trains that differ and at their stations.
    """

    def __init__(self, case: Case) -> None:
        self.past = Past(case)
        self._setting = Setting(case, self.past, book(case))
        self._valid: PlanView | None = None

    def require_sound_timetable(self) -> None:
        """Refuse a timetable that breaks the rules with nothing wrong on the line."""
        case = self._setting.case.undisturbed()
        view = PlanView(Setting(case, Past(case), self._setting.booked), self.past.timetable_plan)
        if conflicts := _conflicts(view, most=1000):
            raise BadInputError(f"the timetable conflicts with itself: {conflict}" for conflict in conflicts)
        self._valid = view

    def view(self, plan: Plan) -> PlanView:
        return PlanView(self._setting, plan, self._valid)

    def check(self, plan: Plan, most: int = MOST_CONFLICTS) -> Verdict:
        if misshapen := list(calls.shape(self._setting, plan)):
            return Verdict(misshapen, 0, Counts())
        return self.judge(self.view(plan), most)

    def judge(self, view: PlanView, most: int = MOST_CONFLICTS) -> Verdict:
        """For a plan that is known to list the timetable's trains and calls, on tracks that exist."""
        conflicts = _conflicts(view, most if view.doubts_all else 1)
        if conflicts and not view.doubts_all:
            # Which conflicts are listed, and in what order, must not depend on the plans that came before.
            conflicts = _conflicts(view.doubting_all(), most)
        if not conflicts:
            self._valid = view
        counts = count(view)
        return Verdict(conflicts, price(view, counts), counts)


def _conflicts(view: PlanView, most: int) -> list[Conflict]:
    found = islice((conflict for rule in RULES for conflict in rule(view)), most)
    return sorted(found, key=lambda conflict: conflict.start)


def check_plan(case: Case, plan: Plan) -> Verdict:
    return Checker(case).check(plan)


def require_sound_timetable(case: Case) -> None:
    Checker(case.undisturbed()).require_sound_timetable()
