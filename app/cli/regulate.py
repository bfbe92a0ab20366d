"""`railmend regulate`: dwell times and speed profiles for a metro."""

import argparse
from pathlib import Path
from typing import Any

from app.cli.console import Commands, date_argument, say, told_notes
from app.cli.solving import add_budget_flags, budget_from, solve_to_file
from app.cli.summaries.regulate import headline, summary
from app.formats.documents import blaming, parse_document
from app.formats.files import require_all_writable
from app.formats.sources import Unpacker
from app.metro import METHODS
from app.metro.case import MetroCase


def register(commands: Commands) -> None:
    parser = commands.add_parser("regulate", help="advise a metro's dwells and speed profiles, or simulate a period")
    parser.add_argument("case", type=Path, metavar="CASE", help="JSON, a workbook, a folder of tables or a GTFS feed")
    parser.add_argument("more", type=Path, nargs="*", metavar="FILE", help="demand, a train, or the measured state")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="RESULT", help=".json, .xlsx or .csv")
    add_budget_flags(parser, METHODS, seconds=300)
    parser.add_argument("--start", metavar="HH:MM", help="of the simulated period")
    parser.add_argument("--minutes", type=int, metavar="N", help="its length")
    parser.add_argument("--disturbance-rate", type=float, metavar="SHARE")
    parser.add_argument("--demand-scale", type=float, metavar="FACTOR")
    parser.add_argument("--weights", type=float, nargs=3, metavar=("DEVIATION", "WAITING", "ENERGY"))
    parser.add_argument("--date", type=date_argument, metavar="YYYY-MM-DD", help="of a GTFS feed")
    parser.add_argument("--route", action="append", default=[], metavar="ID", help="of a GTFS feed; may be repeated")
    parser.add_argument("--encoding", metavar="NAME", help="of text files that have no byte-order mark")
    parser.add_argument(
        "--save-case", type=Path, metavar="FILE", help="also write the case, with demand as rates (.json or .xlsx)"
    )
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from app.formats.metro.reading import read_metro
    from app.formats.metro.writing import write_metro, write_result

    paths = [options.case, *options.more]
    require_all_writable([options.output, options.save_case], paths)
    with blaming(", ".join(map(str, paths))):
        with told_notes() as notes:
            case = read_metro(Unpacker().from_paths(paths), notes, options.date, options.route, options.encoding)
        case = _with_flags(case, options)
        from app.metro.solve import solve, with_demand_as_rates

        if options.save_case:
            write_metro(options.save_case, case := with_demand_as_rates(case, options.method))
        result = solve_to_file(solve, case, budget_from(options), options, write_result, headline)
    say(summary(result))
    say(f"\nWrote {options.output}.")
    return 0


def _with_flags(case: MetroCase, options: argparse.Namespace) -> MetroCase:
    from app.metro.validation import require_sound

    flags: list[tuple[str, str, dict[str, Any]]] = [
        ("--start", "period", {"start": options.start}),
        ("--minutes", "period", {"duration_s": options.minutes and 60 * options.minutes}),
        ("--disturbance-rate", "disturbances", {"rate": options.disturbance_rate}),
        ("--demand-scale", "demand", {"scale": options.demand_scale}),
        (
            "--weights",
            "weights",
            dict(zip(("deviation", "waiting", "energy"), options.weights or [None] * 3, strict=True)),
        ),
    ]
    for flag, name, values in flags:
        if None not in values.values():
            with blaming(flag):
                checked = parse_document(type(part := getattr(case, name)), values)
                changed = part.model_copy(update={field: getattr(checked, field) for field in values})
                require_sound(case := case.model_copy(update={name: changed}))
    return case
