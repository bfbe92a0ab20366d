"""A metro's advice, or its three strategies side by side."""

from app.formats.plain_text import counted
from app.metro.result import Advice, MetroResult
from app.railway.clock import format_clock, short_clock

_MOST_ORDERS = 10
_FIGURES = (
    ("Deviation, s", "deviation_s", ",.1f"),
    ("  from the timetable, mean", "timetable_deviation_s", ",.1f"),
    ("  from the headway, mean", "headway_deviation_s", ",.1f"),
    ("Waiting, mean s", "waiting_s", ",.1f"),
    ("Left behind", "left_behind", ",.0f"),
    ("Energy, kWh", "energy_kwh", ",.0f"),
    ("Cost", "cost", ",.0f"),
)


def headline(result: MetroResult) -> str:
    return f"cost {result.cost:,.0f}"


def summary(result: MetroResult) -> str:
    lines = _advice(result.stages[0]) if result.method == "advise" else _comparison(result)
    if cut := sum(not stage.converged for stage in result.stages):
        lines.append(f"Time ran out in {counted(cut, 'stage')}, whose advice is the best found by then.")
    if result.synthetic_demand:
        lines.append("The demand is synthetic.")
    return "\n".join(lines)


def _comparison(result: MetroResult) -> list[str]:
    lines = [
        f"{short_clock(result.start)} to {short_clock(result.end)}, {counted(result.disturbances or 0, 'disturbance')} "
        f"(seed {result.seed}). Every run keeps the headways, dwell limits and capacity.\n",
        f"{'':28}{'No control':>14}{'Rule-based':>14}{'Optimised':>14}{'Against rule':>14}",
    ]
    for label, name, style in _FIGURES:
        _, rule, optimised = values = [getattr(run.figures, name) for run in result.runs]
        change = f"{optimised / rule - 1:+.1%}" if rule else ""
        lines.append(f"{label:28}{''.join(f'{value:>14{style}}' for value in values)}{change:>14}")
    text = f"\n{counted(len(result.stages), 'stage')}; the slowest took {max(s.seconds for s in result.stages):.2f} s."
    if gaps := [stage.gap for stage in result.stages if stage.gap is not None]:
        text += f" The widest gap to a stage's bound, with its passenger flows held, is {max(gaps):.1%}."
    return [*lines, text]


def _advice(advice: Advice) -> list[str]:
    lines = [
        f"Advice for {short_clock(advice.now)} to {short_clock(advice.until)}: {counted(len(advice.orders), 'order')}."
    ]
    largest = sorted(advice.orders, key=lambda order: -abs(order.dwell_change_s) - abs(order.run_change_s or 0))
    if largest:
        lines.append("The largest changes:")
    for order in largest[:_MOST_ORDERS]:
        onward = f", then profile {order.profile} ({order.run_change_s:+} s)" if order.profile else ""
        lines.append(
            f"  {order.line} {order.train} at {order.station}: dwell {order.dwell_s} s ({order.dwell_change_s:+} s), "
            f"leave {format_clock(order.departure)}{onward}"
        )
    lines.append(f"Cost {advice.cost:,.0f}, against {advice.rule_cost:,.0f} by rule; found in {advice.seconds:.2f} s.")
    if advice.gap is not None:
        lines.append(f"That is within {advice.gap:.1%} of the bound with these passenger flows held.")
    return lines
