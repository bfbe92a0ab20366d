"""`railmend platform`: new tracks and routes for one station, as a front of plans to choose from."""

import argparse
import sys
from pathlib import Path

from app.cli.console import Commands, load_case, load_plan_for, say
from app.cli.solving import add_budget_flags, budget_from, stopping_on_interrupt
from app.formats.documents import blaming
from app.formats.files import require_writable
from app.formats.native import write_case
from app.formats.platforming.files import read_front, read_station_case, write_front, write_station_case
from app.formats.platforming.summary import front_lines, plan_lines
from app.formats.platforming.to_pins import merged_pins, pins_for, require_point
from app.formats.report import Notes, counted
from app.platforming import METHODS
from app.platforming.case import StationCase
from app.platforming.result import Front, without_proofs
from app.railway.case import Case
from app.railway.clock import parse_clock
from app.railway.errors import MOST_PROBLEMS_SHOWN, BadInputError, NoPlanError
from app.railway.plan import Plan
from app.railway.progress import Progress


def _clock(text: str) -> int:
    try:
        return parse_clock(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def register(commands: Commands) -> None:
    parser = commands.add_parser("platform", help="replatform one station, and show delay against track changes")
    parser.add_argument("case", type=Path, metavar="CASE", help="JSON, a workbook, or a folder of CSV files")
    parser.add_argument("-o", "--output", type=Path, metavar="RESULT", help="JSON, or a workbook if it ends in .xlsx")
    add_budget_flags(parser, METHODS)
    parser.add_argument("--release", choices=("sectional", "whole"), help="in place of the station's rule")
    parser.add_argument("--dwell", choices=("planned", "minimum"), help="in place of the case's policy")
    parser.add_argument("--encoding", metavar="NAME", help="of CSV files, if the guess is wrong")
    parser.add_argument("--front", type=Path, metavar="RESULT", help="check and use this result instead of solving")
    parser.add_argument("--point", type=int, metavar="N", help="list this plan's changes and the reasons for its waits")
    parser.add_argument("--save-case", type=Path, metavar="FILE", help="also write the station case that was solved")
    line = parser.add_argument_group("from a rescheduling case as CASE, and back")
    line.add_argument("--plan", type=Path, metavar="PLAN", help="the rescheduling plan")
    line.add_argument("--station", metavar="NAME")
    line.add_argument("--layout", type=Path, metavar="FILE", help="a station case whose layout and rules to use")
    line.add_argument("--until", type=_clock, metavar="HH:MM", help="leave out trains that arrive later")
    line.add_argument("--pinned-case", type=Path, metavar="FILE", help="write CASE with what --point adds, as pins")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    _require_sensible(options)
    line_case = load_case(options.case) if options.plan else None
    plan = load_plan_for(line_case, options.plan) if line_case else None
    case = _station_case(options, line_case, plan)
    if options.save_case:
        write_station_case(options.save_case, case)
    front = _checked_front(case, options.front) if options.front else _solved(case, options)
    if options.output:
        write_front(options.output, front)
    say("\n".join(front_lines(front)))
    if options.point is not None:
        index = require_point(front, options.point)
        say("\n" + "\n".join(plan_lines(front, index)))
        if line_case and plan and options.pinned_case:
            pins = pins_for(front, index, plan)
            write_case(options.pinned_case, line_case.model_copy(update={"pins": merged_pins(line_case.pins, pins)}))
            say(f"\nWrote {options.pinned_case} with {counted(len(pins), 'new pin')}, for `railmend solve`.")
    if options.output:
        say(f"\nWrote {options.output}.")
    return 0


def _require_sensible(options: argparse.Namespace) -> None:
    if not (options.output or options.front):
        raise BadInputError("say where to write the result: -o RESULT")
    if bool(options.plan) != bool(options.station):
        raise BadInputError("--plan and --station go together")
    if not options.plan and (options.layout or options.pinned_case or options.until is not None):
        raise BadInputError("--layout, --until and --pinned-case need --plan and --station")
    if options.pinned_case and options.point is None:
        raise BadInputError("--pinned-case needs --point, to say which plan of the front")
    if options.point is not None and options.point < 1:
        raise BadInputError("--point counts the plans from 1")
    if options.pinned_case and options.pinned_case.suffix.lower() == ".xlsx":
        raise BadInputError("--pinned-case writes JSON, so its name cannot end in .xlsx")
    outputs = [path for path in (options.output, options.save_case, options.pinned_case) if path]
    if len({path.resolve() for path in outputs}) < len(outputs):
        raise BadInputError("two outputs have the same name")
    for path in outputs:
        require_writable(path, options.case, options.plan, options.layout, options.front)


def _station_case(options: argparse.Namespace, line_case: Case | None, plan: Plan | None) -> StationCase:
    notes = Notes()
    if line_case and plan:
        from app.formats.platforming.from_plan import case_from_plan

        layout = read_station_case(options.layout, notes, options.encoding).station if options.layout else None
        with blaming(options.layout or options.case):
            case = case_from_plan(line_case, plan, options.station, notes, layout, options.until)
    else:
        case = read_station_case(options.case, notes, options.encoding)
    for note in notes.all:
        say(f"{note.kind}: {note}", sys.stderr)
    rules = case.station.rules.model_copy(update={"release": options.release or case.station.rules.release})
    policy = case.policy.model_copy(update={"dwell": options.dwell or case.policy.dwell})
    return case.model_copy(update={"station": case.station.model_copy(update={"rules": rules}), "policy": policy})


def _solved(case: StationCase, options: argparse.Namespace) -> Front:
    budget = budget_from(options)
    from app.platforming.solve import solve

    def report(progress: Progress[Front]) -> None:
        """The file is replaced at once, so that a plan can be used early and outlives a crash."""
        points, output = progress.result.points, options.output
        if output.suffix.lower() != ".xlsx" and (output.is_file() or not output.exists()):
            write_front(output, progress.result)
        proved = sum(point.proved for point in points)
        figures = f"{counted(len(points), 'plan')}, {proved} proved; least delay {points[-1].delay_s / 60:.1f} min"
        say(f"{progress.elapsed_s:6.1f} s  {figures}", sys.stderr)

    with blaming(options.case), stopping_on_interrupt(budget.stop):
        front = solve(case, budget, options.method, report)
    say(f"{'Stopped early' if budget.stop.is_set() else 'Solved'} after {budget.elapsed:.1f} s.")
    return front


def _checked_front(case: StationCase, path: Path) -> Front:
    from app.platforming.checker import faults_of

    front = read_front(path)
    if faults := faults_of(case, front):
        raise NoPlanError(
            f"{path} has {counted(len(faults), 'fault')} for this case:", faults[:MOST_PROBLEMS_SHOWN], proved=False
        )
    say("Every plan keeps every rule.")
    if front.case_digest != case.digest():
        say("It was solved for another case or other rules, so its proofs and bounds do not hold here.")
        return without_proofs(front)
    return front
