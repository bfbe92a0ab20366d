"""A plan in a few lines of text."""

from collections.abc import Callable

from app.railway.clock import format_duration, short_clock
from app.railway.explanation import Explanation, Figures, LateTrain
from app.railway.plan import Plan

_MOST_LISTED = 10

_ROWS: list[tuple[str, Callable[[Figures], object]]] = [
    ("Cost", lambda figures: f"{figures.cost:.2f}"),
    ("Delay at all calls, min", lambda figures: round(figures.total_delay_s / 60)),
    ("Delay at destinations, min", lambda figures: round(figures.destination_delay_s / 60)),
    ("Trains over 5 min late", lambda figures: figures.late_over_5_min),
    ("Trains over 15 min late", lambda figures: figures.late_over_15_min),
    ("Trains over 30 min late", lambda figures: figures.late_over_30_min),
    ("Trains cancelled", lambda figures: figures.cancelled_trains),
    ("Holding stops", lambda figures: figures.holding_stops),
    ("Track changes", lambda figures: figures.track_changes),
    ("  to opposite tracks", lambda figures: figures.opposite_tracks),
    ("Unit changes", lambda figures: figures.unit_changes),
    ("  to spares", lambda figures: figures.spares_used),
    ("Back on time at", lambda figures: "-" if figures.back_on_time is None else short_clock(figures.back_on_time)),
]


def _gap(plan: Plan) -> float:
    return (plan.cost - (plan.lower_bound or 0)) / plan.cost if plan.cost else 0


def headline(plan: Plan) -> str:
    return f"cost {plan.cost:.2f}  bound {plan.lower_bound:.2f}  gap {_gap(plan):.1%}"


def summary(plan: Plan, method: str, seconds: float) -> str:
    quality = "proved optimal"
    if plan.status != "optimal":
        quality = f"no plan can cost less than {plan.lower_bound:.2f} (gap {_gap(plan):.1%})"
    lines = [f"Valid plan by {method} in {seconds:.1f} s. Cost {plan.cost:.2f}; {quality}.", ""]
    if plan.explanation:
        lines += figures_table(plan.explanation) + warnings(plan.explanation, _MOST_LISTED)
    if cancelled := [run.id for run in plan.trains if run.cancelled]:
        lines += ["", f"Cancelled: {', '.join(cancelled)}"]
    return "\n".join(lines)


def figures_table(explanation: Explanation) -> list[str]:
    columns = [("this plan", explanation.figures), *([("fcfs", explanation.fcfs)] if explanation.fcfs else [])]
    lines = [" " * 28 + "".join(f"{title:>12}" for title, _ in columns)]
    return lines + [
        f"{label:<28}" + "".join(f"{value(figures):>12}" for _, figures in columns) for label, value in _ROWS
    ]


def warnings(explanation: Explanation, most: int | None = None) -> list[str]:
    lines = [f"Warning: {warning.text}" for warning in explanation.warnings[:most]]
    if (more := len(explanation.warnings) - len(lines)) > 0:
        lines.append(f"{more} more warnings are in the plan.")
    return ["", *lines] if lines else []


def chain(late: LateTrain) -> list[str]:
    greatest, last = format_duration(late.greatest_delay_s), format_duration(late.destination_delay_s)
    lines = [f"  {reason.text}" for reason in late.reasons]
    if late.reasons_omitted:
        lines.insert(-1, f"  … {late.reasons_omitted} more; --train {late.train} lists them")
    return [f"{late.train} is up to {greatest} late, and {last} at its destination:", *lines]
