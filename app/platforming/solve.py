"""From a case and a budget to a front of checked plans."""

from collections.abc import Callable

from app.platforming.case import StationCase
from app.platforming.exact import exact_front
from app.platforming.findings import Findings
from app.platforming.problem import Problem
from app.platforming.result import Front
from app.platforming.validation import require_sound
from app.platforming.whale import whale_front
from app.railway.budget import Budget
from app.railway.progress import Progress

METHODS = {"exact": exact_front, "whale": whale_front}


def solve(
    case: StationCase, budget: Budget, method: str = "exact", report: Callable[[Progress[Front]], None] | None = None
) -> Front:
    """Raises BadInputError for a case that makes no sense, and NoPlanError for one without a plan."""
    findings = Findings(Problem(case, require_sound(case)), budget, method, report)
    METHODS[method](findings, budget)
    return findings.front()
