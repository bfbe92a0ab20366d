"""`railmend solve`: a plan for a case."""

import argparse
import math
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from app.cli.compile import ready_kernels
from app.cli.console import Commands, load_case, say
from app.cli.incident_flags import add_incident_flags, apply_incident_flags
from app.cli.progress import ProgressLine
from app.cli.summary import summary
from app.formats.files import require_writable
from app.formats.native import blaming, write_case, write_plan
from app.railway.budget import Budget, available_cores
from app.railway.checker import require_sound_timetable

if TYPE_CHECKING:
    from app.reschedule.solve import Progress

METHODS = ("hybrid", "fcfs", "two-stage", "whole")


def _seconds(text: str) -> float:
    try:
        if 0 <= (seconds := float(text)) < math.inf:
            return seconds
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds")


def register(commands: Commands) -> None:
    parser = commands.add_parser("solve", help="reschedule a case and write the plan")
    parser.add_argument("case", type=Path, metavar="CASE")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="PLAN")
    parser.add_argument("--time-limit", type=_seconds, default=30, metavar="S", help="for all solving (default 30)")
    parser.add_argument("--method", choices=METHODS, default="hybrid")
    parser.add_argument("--seed", type=int, default=0, metavar="N")
    parser.add_argument("--threads", type=int, choices=range(1, 257), metavar="N", help="default: one for each core")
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

        budget = Budget(seconds, abs(options.seed), options.threads or available_cores())
        with _stopping_on_interrupt(budget.stop):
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


def _reporter(line: ProgressLine, output: Path) -> Callable[["Progress"], None]:
    """Each better plan replaces the file at once, so that it can be used early and outlives a crash."""
    written: list[float | None] = []

    def report(progress: "Progress") -> None:
        if progress.plan.cost not in written and (output.is_file() or not output.exists()):
            write_plan(output, progress.plan)
            written.append(progress.plan.cost)
        line.update(progress)

    return report


@contextmanager
def _stopping_on_interrupt(stop: threading.Event) -> Iterator[None]:
    """Ctrl-C, or a request to terminate, ends the search and keeps its result."""

    def ask_to_stop(*_: object) -> None:
        # The interrupted code may hold the event's lock, so another thread has to set it.
        threading.Thread(target=stop.set).start()

    usual = {number: signal.signal(number, ask_to_stop) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
