"""`railmend solve`: a plan for a case."""

import argparse
import time
from pathlib import Path

from app.cli.compile import ready_kernels
from app.cli.console import Commands, load_case, say
from app.cli.incident_flags import add_incident_flags, apply_incident_flags
from app.cli.solving import add_budget_flags, budget_from, solve_to_file
from app.cli.summaries.solve import headline, summary
from app.formats.documents import blaming
from app.formats.files import require_all_writable
from app.formats.native import write_case, write_plan
from app.railway.checker import require_sound_timetable
from app.reschedule import METHODS


def register(commands: Commands) -> None:
    parser = commands.add_parser("solve", help="reschedule a case and write the plan")
    parser.add_argument("case", type=Path, metavar="CASE", help="JSON or a workbook")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="PLAN", help="always JSON")
    add_budget_flags(parser, METHODS)
    add_incident_flags(parser)
    parser.add_argument("--save-case", type=Path, metavar="FILE", help="also write the case as the flags changed it")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    began = time.monotonic()
    as_read = load_case(options.case)
    case = apply_incident_flags(as_read, options)
    require_all_writable([options.output, options.save_case], [options.case, options.in_force])
    if options.save_case:
        write_case(options.save_case, case)
    # Writing the plan takes about as long as reading the case, and a large one takes seconds.
    seconds = max(0, options.time_limit - 2 * (time.monotonic() - began))
    with blaming(options.case):
        ready_kernels(before_compiling=lambda: require_sound_timetable(case))
        from app.reschedule.solve import solve

        budget = budget_from(options, seconds)
        plan = solve_to_file(solve, case, budget, options, write_plan, headline, measure=lambda plan: plan.cost)
    say(summary(plan, options.method, budget.elapsed))
    say(f"\nWrote {options.output}. `railmend explain` says why each train is late.")
    if case is not as_read and not options.save_case:
        say("The flags changed the case; `check`, `draw` and `explain` need it as changed, which --save-case writes.")
    return 0
