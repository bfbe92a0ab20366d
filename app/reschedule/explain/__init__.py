"""What a valid plan amounts to and why its trains are late. This reads the plan alone, whoever made it."""

from app.railway.checker import Checker
from app.railway.explanation import Explanation
from app.railway.plan import Plan
from app.reschedule.explain.cautions import cautions
from app.reschedule.explain.chains import late_trains
from app.reschedule.explain.figures import figures

STEPS_KEPT = 6
"""A queue of n trains has chains of up to n steps, which would make a plan's file grow with the square of n."""


def explain(checker: Checker, plan: Plan, fcfs: Plan | None = None, most_steps: int | None = STEPS_KEPT) -> Explanation:
    """Both plans must state their cost."""
    view = checker.view(plan)
    return Explanation(
        figures=figures(view),
        fcfs=figures(checker.view(fcfs)) if fcfs else None,
        warnings=cautions(view),
        late_trains=late_trains(view, most_steps),
    )
