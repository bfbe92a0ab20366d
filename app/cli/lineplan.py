"""`railmend lineplan`: which trains to run and where they stop, or how good a given plan is."""

import argparse
from pathlib import Path

from app.cli.console import Commands, say, told_notes
from app.cli.solving import add_budget_flags, budget_from, solve_to_file
from app.cli.summaries.lineplan import headline, summary
from app.formats.documents import blaming
from app.formats.files import require_all_writable
from app.formats.sources import Unpacker
from app.lineplan import METHODS


def _setting(text: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    if not value.strip():
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=VALUE, as in fleet=110")
    return name.strip(), value.strip()


def register(commands: Commands) -> None:
    parser = commands.add_parser("lineplan", help="plan a network's lines and stops, or evaluate a plan")
    parser.add_argument(
        "case",
        type=Path,
        nargs="+",
        metavar="CASE",
        help="JSON, a workbook, CSV tables or LinTim's files; a further plan or timetable becomes the current plan",
    )
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="RESULT", help="JSON, or .xlsx")
    add_budget_flags(parser, METHODS)
    parser.add_argument(
        "--set",
        type=_setting,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="change a setting or a weight, as in fleet=110 or weights.balance=0.5",
    )
    parser.add_argument("--encoding", metavar="NAME", help="of text files, if the guess is wrong")
    parser.add_argument("--save-case", type=Path, metavar="FILE", help="also write the case as read: JSON, or .xlsx")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from app.formats.lineplan.reading import read_lineplan
    from app.formats.lineplan.writing import write_lineplan, write_result

    require_all_writable([options.output, options.save_case], options.case)
    with blaming(", ".join(map(str, options.case))):
        with told_notes() as notes:
            case = read_lineplan(Unpacker().from_paths(options.case), notes, options.set, options.encoding)
        if options.save_case:
            write_lineplan(options.save_case, case)
        from app.lineplan.solve import solve

        result = solve_to_file(solve, case, budget_from(options), options, write_result, headline)
    say(summary(result))
    say(f"\nWrote {options.output}.")
    return 1 if result.plan.broken_rules else 0
