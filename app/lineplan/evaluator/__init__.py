"""Checks and scores any plan. It works from the case by names, and shares no code with the methods."""

from app.lineplan.case import LinePlanCase, Plan
from app.lineplan.evaluator import failures, figures
from app.lineplan.evaluator.rules import broken_rules
from app.lineplan.evaluator.traffic import Traffic
from app.lineplan.result import Assessment
from app.lineplan.validation import plan_faults
from app.railway.errors import BadInputError


def assess(case: LinePlanCase, plan: Plan) -> Assessment:
    """A plan that breaks rules is scored all the same. One without flows carries nobody."""
    if faults := list(plan_faults(case, plan)):
        raise BadInputError(faults)
    traffic = Traffic(case, plan)
    stations = figures.station_loads(traffic)
    return Assessment(
        broken_rules=broken_rules(traffic),
        scores=figures.scores(traffic, [station.load for station in stations]),
        indicators=figures.indicators(traffic),
        lines=figures.lines(traffic),
        stations=stations,
        sections=figures.sections(traffic),
        unserved=figures.unserved(traffic),
        failures_at_random=failures.at_random(case, plan),
        failures_by_load=failures.in_orders(plan, [[station.station for station in stations]]),
        flows=traffic.flows,
    )
