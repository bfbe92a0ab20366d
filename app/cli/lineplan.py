"""`railmend lineplan`: which trains to run and where they stop, or how good a given plan is."""

import argparse
import sys
from pathlib import Path

from app.cli.console import Commands, say
from app.cli.solving import add_budget_flags, budget_from, stopping_on_interrupt
from app.formats.documents import blaming
from app.formats.files import require_writable
from app.formats.lineplan.comparison import comparison
from app.formats.report import Notes, counted
from app.formats.sources import Unpacker
from app.lineplan import METHODS
from app.lineplan.result import LinePlanResult
from app.railway.progress import Progress

MOST_SHOWN = 10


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
    from app.formats.lineplan.reading import read_case
    from app.formats.lineplan.writing import write_case, write_result

    output, notes, unpacker = options.output, Notes(), Unpacker()
    require_writable(output, *options.case, options.save_case)
    if options.save_case:
        require_writable(options.save_case, *options.case)

    def report(progress: Progress[LinePlanResult]) -> None:
        """Each better plan replaces the file at once, so that it can be used early and outlives a crash."""
        if output.is_file() or not output.exists():
            write_result(output, progress.result)
        say(f"{progress.elapsed_s:6.1f} s  objective {progress.result.plan.scores.objective:.4f}", sys.stderr)

    with blaming(", ".join(map(str, options.case))):
        try:
            sources = [source for path in options.case for source in unpacker.from_path(path)]
            case = read_case(sources, notes, options.set, options.encoding)
        finally:
            for note in notes.all:
                say(f"{note.kind}: {note}", sys.stderr)
        if options.save_case:
            write_case(options.save_case, case)
            require_writable(output, options.save_case)
        from app.lineplan.solve import solve

        budget = budget_from(options)
        with stopping_on_interrupt(budget.stop):
            result = solve(case, budget, options.method, report)
            write_result(output, result)
    if budget.stop.is_set():
        say("Stopped early; this is the best plan so far.")
    _summarise(result)
    say(f"\nWrote {output}.")
    return 1 if result.plan.broken_rules else 0


def _summarise(result: LinePlanResult) -> None:
    plans = {"Current": result.current, "Proposed": result.plan} if result.current else {"Plan": result.plan}
    say(" " * 28 + "".join(f"{name:>14}" for name in plans))
    for figure in comparison(list(plans.values())):
        say(f"{figure.label:28}" + "".join(f"{value:>14{figure.style}}" for value in figure.values))
    causes = {"no_seat": "no seats", "no_service": "no service, even with a change"}
    left = [f"{pair.label}: {pair.passengers:,.1f}, {causes[pair.cause]}" for pair in result.plan.unserved]
    _list(f"Not carried, in {counted(len(left), 'pair')}:", left)
    _list("The plan breaks rules:", result.plan.broken_rules)
    if result.current:
        _list("The current plan breaks rules:", result.current.broken_rules)


def _list(heading: str, items: list[str]) -> None:
    if items:
        say("\n  ".join([f"\n{heading}", *items[:MOST_SHOWN]]))
    if len(items) > MOST_SHOWN:
        say(f"  and {len(items) - MOST_SHOWN:,} more, in the result")
