"""`railmend export`: a plan, or a case, in the forms that railways use."""

import argparse
from pathlib import Path

from app.cli.console import Commands, load_case, load_plan_for, say
from app.formats.documents import blaming
from app.formats.files import require_writable, write_bytes
from app.formats.orders.phrases import LANGUAGES
from app.railway.errors import BadInputError


def register(commands: Commands) -> None:
    parser = commands.add_parser("export", help="write a plan as a table, dispatch orders or trip updates")
    parser.add_argument("case", type=Path, metavar="CASE")
    parser.add_argument(
        "plan", type=Path, metavar="PLAN", nargs="?", help="leave out for the case as an .xlsx workbook"
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        required=True,
        help="by its ending: .xlsx or .csv for a table, .txt for dispatch orders, .pb for GTFS-Realtime",
    )
    parser.add_argument("--language", choices=LANGUAGES, help="of the dispatch orders (default: en)")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from app.formats.exports import Request, find_export
    from app.formats.workbook import write_case_workbook

    ending = options.output.suffix.lower()
    with blaming(options.output):
        if ending == ".svg":
            raise BadInputError("for a diagram, use railmend draw")
        export = find_export(ending)
        if options.plan is None and ending != ".xlsx":
            raise BadInputError(f"give a PLAN to write {export.title}; a case alone is exported as .xlsx")
        if options.language and ending != ".txt":
            raise BadInputError("--language is for dispatch orders, whose name ends in .txt")
    require_writable(options.output, options.case, options.plan)
    case = load_case(options.case)
    if options.plan is None:
        title, content = "the case as a workbook", write_case_workbook(case)
    else:
        request = Request(case, load_plan_for(case, options.plan), options.language or "en", options.plan.name)
        title, content = export.title, export.write(request)
    write_bytes(options.output, content)
    say(f"Wrote {options.output}: {title}.")
    return 0
