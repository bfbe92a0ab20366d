"""From a case and a budget to a front of checked plans."""

from app.platforming import METHODS
from app.platforming.case import StationCase
from app.platforming.exact import exact_front
from app.platforming.findings import Findings
from app.platforming.problem import Problem
from app.platforming.result import Front
from app.platforming.validation import require_sound
from app.platforming.whale import whale_front
from app.railway.budget import Budget
from app.railway.errors import require_method
from app.railway.progress import Report


def solve(case: StationCase, budget: Budget, method: str = METHODS[0], report: Report[Front] | None = None) -> Front:
    """Raises BadInputError for a case that makes no sense, and NoPlanError for one without a plan."""
    require_method(method, METHODS)
    findings = Findings(Problem(case, require_sound(case)), budget, method, report)
    (whale_front if method == "whale" else exact_front)(findings, budget)
    return findings.front()
