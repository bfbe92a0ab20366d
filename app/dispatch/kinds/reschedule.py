"""Line rescheduling as a job."""

from functools import partial
from typing import Any

from app.dispatch.kinds.kind import Kind
from app.formats import exports
from app.formats.importer import import_sources
from app.formats.native import case_as_json, parse_case, parse_plan, plan_as_json
from app.formats.report import Notes
from app.formats.sources import Source
from app.formats.time_distance import draw_diagram
from app.railway.case import Case
from app.railway.plan import Plan
from app.reschedule import METHODS


def _read(sources: list[Source], notes: Notes) -> Case:
    imported = import_sources(sources)
    notes.all += imported.report.notes
    return imported.case


def _export(export: exports.Export, case: Case, plan: Any) -> bytes:
    return export.write(exports.Request(case, parse_plan(plan)))


KIND = Kind[Case, Plan](
    command="solve",
    methods=METHODS,
    parse=parse_case,
    read=_read,
    solver="app.reschedule.solve",
    cost=lambda plan: plan.cost or 0,
    exports={ending[1:]: partial(_export, export) for ending, export in exports.EXPORTS.items()}
    | {"svg": lambda case, plan: draw_diagram(case, parse_plan(plan)).svg.encode()},
    case_json=case_as_json,
    result_json=plan_as_json,
)
