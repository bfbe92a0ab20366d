"""`railmend platform`: new tracks and routes for one station, as a front of plans to choose from."""

import argparse
from pathlib import Path

from app.cli.console import Commands, clock_argument, load_case, load_plan_for, say, told_notes
from app.cli.solving import add_budget_flags, budget_from, solve_to_file
from app.cli.summaries.platform import front_lines, headline, plan_lines
from app.formats.documents import blaming
from app.formats.files import names_a_workbook, require_all_writable
from app.formats.native import write_case
from app.formats.plain_text import counted
from app.formats.platforming.to_pins import merged_pins, pins_for, require_point
from app.platforming import METHODS
from app.platforming.case import StationCase
from app.platforming.result import Front, without_proofs
from app.railway.case import Case
from app.railway.errors import MOST_PROBLEMS_SHOWN, BadInputError, NoPlanError
from app.railway.plan import Plan


def register(commands: Commands) -> None:
    parser = commands.add_parser("platform", help="replatform one station, and show delay against track changes")
    parser.add_argument("case", type=Path, metavar="CASE", help="JSON, a workbook, or a folder of CSV files")
    parser.add_argument("-o", "--output", type=Path, metavar="RESULT", help="JSON, or a workbook if it ends in .xlsx")
    add_budget_flags(parser, METHODS)
    parser.add_argument("--release", choices=("sectional", "whole"), help="in place of the station's rule")
    parser.add_argument("--dwell", choices=("planned", "minimum"), help="in place of the case's policy")
    parser.add_argument("--encoding", metavar="NAME", help="of text files, if the guess is wrong")
    parser.add_argument("--front", type=Path, metavar="RESULT", help="check and use this result instead of solving")
    parser.add_argument("--point", type=int, metavar="N", help="list this plan's changes and the reasons for its waits")
    parser.add_argument("--save-case", type=Path, metavar="FILE", help="also write the station case that was solved")
    line = parser.add_argument_group("from a rescheduling case as CASE, and back")
    line.add_argument("--plan", type=Path, metavar="PLAN", help="the rescheduling plan")
    line.add_argument("--station", metavar="NAME")
    line.add_argument("--layout", type=Path, metavar="FILE", help="a station case whose layout and rules to use")
    line.add_argument("--until", type=clock_argument, metavar="HH:MM", help="leave out trains that arrive later")
    line.add_argument("--pinned-case", type=Path, metavar="FILE", help="write CASE with what --point adds, as pins")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from app.formats.platforming.writing import write_front, write_station_case

    _require_sensible(options)
    line_case = load_case(options.case) if options.plan else None
    plan = load_plan_for(line_case, options.plan) if line_case else None
    case = _station_case(options, line_case, plan)
    if options.save_case:
        write_station_case(options.save_case, case)
    front = _checked_front(case, options.front) if options.front else _solved(case, options)
    if options.front and options.output:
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
    inputs = [options.case, options.plan, options.layout, options.front]
    require_all_writable([options.output, options.save_case, options.pinned_case], inputs)


def _station_case(options: argparse.Namespace, line_case: Case | None, plan: Plan | None) -> StationCase:
    from app.formats.platforming.from_plan import case_from_plan
    from app.formats.platforming.reading import read_station_case

    with told_notes() as notes:
        if line_case and plan:
            layout = read_station_case(options.layout, notes, options.encoding).station if options.layout else None
            with blaming(options.layout or options.case):
                case = case_from_plan(line_case, plan, options.station, notes, layout, options.until)
        else:
            case = read_station_case(options.case, notes, options.encoding)
    rules = case.station.rules.model_copy(update={"release": options.release or case.station.rules.release})
    policy = case.policy.model_copy(update={"dwell": options.dwell or case.policy.dwell})
    return case.model_copy(update={"station": case.station.model_copy(update={"rules": rules}), "policy": policy})


def _solved(case: StationCase, options: argparse.Namespace) -> Front:
    from app.formats.platforming.writing import write_front
    from app.platforming.solve import solve

    # A workbook has a sheet for each plan, and writing it again and again would take the search's time.
    budget, early = budget_from(options), not names_a_workbook(options.output)
    with blaming(options.case):
        front = solve_to_file(solve, case, budget, options, write_front, headline, write_early=early)
    say(f"Searched for {budget.elapsed:.1f} s.")
    return front


def _checked_front(case: StationCase, path: Path) -> Front:
    from app.formats.platforming.reading import read_front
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
