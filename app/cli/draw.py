"""`railmend draw`: the time-distance diagram."""

import argparse
from pathlib import Path

from app.cli.console import Commands, clock_argument, load_case, load_plan_for, say
from app.formats.files import require_writable, write_bytes
from app.formats.plain_text import counted
from app.railway.clock import short_clock
from app.railway.errors import BadInputError


def register(commands: Commands) -> None:
    parser = commands.add_parser("draw", help="draw the time-distance diagram of a case or a plan")
    parser.add_argument("case", type=Path, metavar="CASE")
    parser.add_argument("plan", type=Path, metavar="PLAN", nargs="?", help="default: what trains are running to")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE.svg", required=True)
    parser.add_argument(
        "--via",
        action="extend",
        nargs="+",
        default=[],
        metavar="STATION",
        help="the corridor, top to bottom, or one station on it (default: the line through the disruption)",
    )
    parser.add_argument("--start", type=clock_argument, metavar="HH:MM", help="the left edge")
    parser.add_argument("--end", type=clock_argument, metavar="HH:MM", help="the right edge; hours go past 24")
    parser.add_argument("--paper", type=str.lower, metavar="SIZE", help="fit one landscape page: a4, a3 or letter")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from app.formats.time_distance import draw_diagram

    if options.output.suffix.lower() not in (".svg", ""):
        raise BadInputError("the diagram is SVG, so its name must end in .svg", str(options.output))
    require_writable(options.output, options.case, options.plan)
    case = load_case(options.case)
    plan = load_plan_for(case, options.plan) if options.plan else None
    diagram = draw_diagram(
        case,
        plan,
        via=options.via,
        start=options.start,
        end=options.end,
        paper=options.paper,
        plan_name=options.plan and options.plan.name,
    )
    write_bytes(options.output, diagram.svg.encode())
    say(
        f"Wrote {options.output}: {diagram.stations[0]} to {diagram.stations[-1]}, "
        f"{short_clock(diagram.start)} to {short_clock(diagram.end)}, "
        f"{diagram.trains:,} of {counted(len(case.timetable.trains), 'train')}."
    )
    if diagram.unnumbered:
        say(f"No room for the number of {counted(diagram.unnumbered, 'train')}; --via, --start and --end zoom in.")
    if diagram.conflicts:
        subject = "plan" if plan else "plan in force" if case.plan_in_force else "timetable"
        say(f"The {subject} has {counted(len(diagram.conflicts), 'conflict')}.")
    return 0
