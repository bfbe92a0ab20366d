"""Carrying out an order, in the solver process. Nothing here touches the database."""

import gzip
import logging
import threading
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from app.dispatch.jobs.messages import DayParts, Ended, Found, News, Order
from app.dispatch.jobs.options import find_options
from app.dispatch.kinds import KINDS
from app.dispatch.library import Situation
from app.dispatch.refusals import RefusedError, problem_of
from app.railway.budget import Budget
from app.railway.case import Case
from app.railway.errors import BadInputError, NoPlanError
from app.railway.plan import Plan
from app.railway.progress import Paced
from app.store.columns import pack, unpack

log = logging.getLogger(__name__)

LEAST_INTERVAL_S = 0.5


def carry_out(order: Order, stop: threading.Event, tell: Callable[[News], None]) -> Ended:
    try:
        budget = Budget(order.seconds, order.seed, stop=stop)
        if order.day:
            _solve_day(order.case, order.day, budget, tell)
        else:
            _solve_once(order, budget, tell)
    except (BadInputError, NoPlanError) as error:
        return Ended(problem_of(error))
    except Exception as error:
        log.exception("The solver failed.")
        return Ended(
            RefusedError("internal_error", f"The solver failed with {type(error).__name__}; see the log.").problem
        )
    return Ended()


@lru_cache(maxsize=4)
def _timetable(packed: bytes) -> Case:
    return Case.model_validate_json(gzip.decompress(packed))


def _solve_day(timetable: bytes, parts: DayParts, budget: Budget, tell: Callable[[News], None]) -> None:
    situation = Situation.model_validate_json(gzip.decompress(parts.situation))
    in_force, guide = (
        Plan.model_validate_json(gzip.decompress(plan)) if plan else None for plan in (parts.plan_in_force, parts.guide)
    )
    find_options(situation.case(_timetable(timetable), in_force), guide, budget, tell, parts.pins_may_go)


def _solve_once(order: Order, budget: Budget, tell: Callable[[News], None]) -> None:
    kind = KINDS[order.kind]

    def found(result: Any) -> None:
        tell(Found(pack(kind.result_json(result)), kind.cost(result)))

    case = kind.parse(unpack(order.case), lambda _: None)
    with Paced[Any](lambda progress: found(progress.result), LEAST_INTERVAL_S) as report:
        result = kind.load_solver()(case, budget, order.method, report)
    found(result)
