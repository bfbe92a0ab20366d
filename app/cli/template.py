"""`railmend template`: a filled-in workbook to type a timetable over."""

import argparse
from pathlib import Path

from app.cli.console import Commands, say
from app.formats.files import names_a_workbook, require_writable, write_bytes
from app.railway.errors import BadInputError


def register(commands: Commands) -> None:
    parser = commands.add_parser("template", help="write a filled-in workbook to type a timetable over")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="FILE.xlsx")
    parser.add_argument("--language", choices=("en", "zh"), default="en")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from app.formats.workbook.template import template_workbook

    require_writable(options.output)
    if not names_a_workbook(options.output):
        raise BadInputError("the template is a workbook; give it a name that ends in .xlsx", str(options.output))
    if options.output.exists():
        raise BadInputError(
            "it exists, and may have been filled in; delete it or choose another name", str(options.output)
        )
    write_bytes(options.output, template_workbook(options.language))
    say(f"Wrote {options.output}. Type your timetable over its example, then give it to railmend import.")
    return 0
