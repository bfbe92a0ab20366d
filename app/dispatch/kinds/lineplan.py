"""Line planning as a job. The method `evaluate` only scores the case's current plan."""

from app.dispatch.kinds.kind import Kind
from app.formats.lineplan.reading import parse_lineplan, read_lineplan
from app.formats.lineplan.writing import result_workbook
from app.lineplan import METHODS
from app.lineplan.case import LinePlanCase
from app.lineplan.result import LinePlanResult

KIND = Kind[LinePlanCase, LinePlanResult](
    command="lineplan",
    methods=METHODS,
    parse=parse_lineplan,
    read=read_lineplan,
    solver="app.lineplan.solve",
    cost=lambda result: result.plan.scores.objective,
    exports={"xlsx": lambda _, result: result_workbook(LinePlanResult.model_validate(result))},
)
