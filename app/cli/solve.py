"""`railmend solve`: a plan for a case."""

import argparse
import sys
import time
from collections.abc import Callable
from pathlib import Path

from app.cli.compile import ready_kernels
from app.cli.console import Commands, load_case, say
from app.cli.incident_flags import add_incident_flags, apply_incident_flags
from app.cli.progress import ProgressLine
from app.cli.solving import add_budget_flags, budget_from, stopping_on_interrupt
from app.cli.summary import summary
from app.formats.documents import blaming
from app.formats.files import require_writable
from app.formats.native import write_case, write_plan
from app.railway.checker import require_sound_timetable
from app.railway.plan import Plan
from app.railway.progress import Progress
from app.reschedule import METHODS


def register(commands: Commands) -> None:
    parser = commands.add_parser("solve", help="reschedule a case and write the plan")
    parser.add_argument("case", type=Path, metavar="CASE")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="PLAN")
    add_budget_flags(parser, METHODS)
    add_incident_flags(parser)
    parser.add_argument("--save-case", type=Path, metavar="FILE", help="also write the case as the flags changed it")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    began = time.monotonic()
    as_read = load_case(options.case)
    case = apply_incident_flags(as_read, options)
    require_writable(options.output, options.case, options.save_case, options.in_force)
    if options.save_case:
        require_writable(options.save_case, options.case, options.in_force)
        write_case(options.save_case, case)
    # Writing the plan takes about as long as reading the case, and a large one takes seconds.
    seconds = max(0, options.time_limit - 2 * (time.monotonic() - began))
    with blaming(options.case):
        ready_kernels(before_compiling=lambda: require_sound_timetable(case))
        from app.reschedule.solve import solve

        budget = budget_from(options, seconds)
        with stopping_on_interrupt(budget.stop):
            with ProgressLine(budget, sys.stderr) as line:
                plan = solve(case, budget, options.method, _reporter(line, options.output))
            write_plan(options.output, plan)
    if budget.stop.is_set():
        say("Stopped early; this is the best plan so far.")
    say(summary(plan, options.method, budget.elapsed))
    say(f"\nWrote {options.output}. `railmend explain` says why each train is late.")
    if case is not as_read and not options.save_case:
        say("The flags changed the case; `check`, `draw` and `explain` need it as changed, which --save-case writes.")
    return 0


def _reporter(line: ProgressLine, output: Path) -> Callable[[Progress[Plan]], None]:
    """Each better plan replaces the file at once, so that it can be used early and outlives a crash."""
    written: list[float | None] = []

    def report(progress: Progress[Plan]) -> None:
        if progress.result.cost not in written and (output.is_file() or not output.exists()):
            write_plan(output, progress.result)
            written.append(progress.result.cost)
        line.update(progress)

    return report
