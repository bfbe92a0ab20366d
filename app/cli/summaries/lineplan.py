"""A line plan beside the current one, with whom it leaves behind and the rules that either breaks."""

from app.formats.lineplan.comparison import comparison
from app.formats.plain_text import counted
from app.lineplan.result import LinePlanResult

_MOST_LISTED = 10
_CAUSES = {"no_seat": "no seats", "no_service": "no service, even with a change"}


def headline(result: LinePlanResult) -> str:
    return f"objective {result.plan.scores.objective:.4f}"


def summary(result: LinePlanResult) -> str:
    plans = {"Current": result.current, "Proposed": result.plan} if result.current else {"Plan": result.plan}
    lines = [" " * 28 + "".join(f"{name:>14}" for name in plans)]
    for figure in comparison(list(plans.values())):
        lines.append(f"{figure.label:28}" + "".join(f"{value:>14{figure.style}}" for value in figure.values))
    left = [f"{pair.label}: {pair.passengers:,.1f}, {_CAUSES[pair.cause]}" for pair in result.plan.unserved]
    lines += _listed(f"Not carried, in {counted(len(left), 'pair')}:", left)
    lines += _listed("The plan breaks rules:", result.plan.broken_rules)
    lines += _listed("The current plan breaks rules:", result.current.broken_rules if result.current else [])
    return "\n".join(lines)


def _listed(heading: str, items: list[str]) -> list[str]:
    more = [f"and {len(items) - _MOST_LISTED:,} more, in the result"] * (len(items) > _MOST_LISTED)
    return ["", heading, *(f"  {item}" for item in items[:_MOST_LISTED] + more)] if items else []
