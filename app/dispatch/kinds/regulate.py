"""Metro regulation as a job."""

from app.dispatch.kinds.kind import Kind
from app.formats.metro.native import parse_metro
from app.formats.metro.reading import read_metro
from app.formats.metro.writing import advice_csv, result_workbook
from app.metro import METHODS
from app.metro.case import MetroCase
from app.metro.result import MetroResult

KIND = Kind[MetroCase, MetroResult](
    command="regulate",
    methods=METHODS,
    parse=parse_metro,
    read=read_metro,
    solver="app.metro.solve",
    cost=lambda result: result.cost,
    exports={
        "xlsx": lambda _, result: result_workbook(MetroResult.model_validate(result)),
        "csv": lambda _, result: advice_csv(MetroResult.model_validate(result)),
    },
)
