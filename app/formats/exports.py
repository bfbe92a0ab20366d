"""Every form in which a plan leaves the product, by its file's ending."""

from collections.abc import Callable
from dataclasses import dataclass

from app.formats.changes import require_valid
from app.formats.gtfs_realtime import trip_updates
from app.formats.orders import dispatch_orders
from app.formats.plan_table import plan_csv, plan_xlsx
from app.railway.case import Case
from app.railway.errors import BadInputError
from app.railway.plan import Plan


@dataclass(frozen=True)
class Request:
    case: Case
    plan: Plan
    language: str = "en"
    """Of the dispatch orders."""
    plan_name: str | None = None
    """Printed in the forms that people read, so that they know which plan they hold."""


@dataclass(frozen=True)
class Export:
    title: str
    write: Callable[[Request], bytes]
    """Raises InvalidPlanError for a plan that the checker does not pass."""


def _orders(request: Request) -> bytes:
    return dispatch_orders(request.case, request.plan, request.language, request.plan_name).text().encode()


def _trip_updates(request: Request) -> bytes:
    require_valid(request.case, request.plan)
    return trip_updates(request.case, request.plan)


EXPORTS = {
    ".xlsx": Export("the plan as a workbook", lambda request: plan_xlsx(request.case, request.plan, request.plan_name)),
    ".csv": Export("the plan as CSV", lambda request: plan_csv(request.case, request.plan)),
    ".txt": Export("dispatch orders", _orders),
    ".pb": Export("GTFS-Realtime trip updates", _trip_updates),
}


def find_export(ending: str) -> Export:
    if ending.lower() not in EXPORTS:
        known = "; ".join(f"{ending} for {export.title}" for ending, export in EXPORTS.items())
        raise BadInputError(f"the name's ending says what to write: {known}")
    return EXPORTS[ending.lower()]
