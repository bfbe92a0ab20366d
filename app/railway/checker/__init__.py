"""The judge of plans. It shares no code with any solver's constraints."""

from app.railway.checker.conflict import Conflict
from app.railway.checker.cost import Counts
from app.railway.checker.runs import Run, Visit
from app.railway.checker.verdict import Checker, Verdict, check_plan, require_sound_timetable
from app.railway.checker.view import PlanView

__all__ = [
    "Checker",
    "Conflict",
    "Counts",
    "PlanView",
    "Run",
    "Verdict",
    "Visit",
    "check_plan",
    "require_sound_timetable",
]
