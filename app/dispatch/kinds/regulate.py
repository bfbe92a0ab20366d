"""Metro regulation as a job."""

from collections.abc import Callable

from app.dispatch.kinds.kind import Kind
from app.formats.metro.native import parse_metro
from app.formats.metro.reading import read_metro
from app.formats.metro.writing import advice_csv, result_workbook
from app.metro.case import MetroCase
from app.metro.result import MetroResult
from app.railway.budget import Budget
from app.railway.progress import Progress


def _solve(
    case: MetroCase, budget: Budget, method: str, report: Callable[[Progress[MetroResult]], None]
) -> MetroResult:
    from app.metro.solve import solve

    return solve(case, budget, method, report)


KIND = Kind(
    command="regulate",
    methods=("auto", "simulate", "advise"),
    parse=parse_metro,
    read=read_metro,
    solve=_solve,
    cost=lambda result: result.stages[0].cost if result.method == "advise" else result.runs[-1].figures.cost,
    exports={
        "xlsx": lambda _, result: result_workbook(MetroResult.model_validate(result)),
        "csv": lambda _, result: advice_csv(MetroResult.model_validate(result)),
    },
)
