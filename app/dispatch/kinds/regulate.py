"""Metro regulation as a job."""

from app.dispatch.kinds.kind import Kind
from app.formats.metro.native import parse_metro
from app.formats.metro.reading import read_metro
from app.formats.metro.writing import advice_csv, result_workbook
from app.metro import METHODS
from app.metro.result import MetroResult

KIND = Kind(
    command="regulate",
    methods=METHODS,
    parse=parse_metro,
    read=read_metro,
    solver="app.metro.solve",
    cost=lambda result: result.stages[0].cost if result.method == "advise" else result.runs[-1].figures.cost,
    exports={
        "xlsx": lambda _, result: result_workbook(MetroResult.model_validate(result)),
        "csv": lambda _, result: advice_csv(MetroResult.model_validate(result)),
    },
)
