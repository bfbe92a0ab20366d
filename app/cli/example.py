"""`railmend example`: the cases that ship with the product."""

import argparse
from pathlib import Path

from app.cli.console import Commands, say
from app.examples import EXAMPLES, find_example
from app.formats.files import require_writable
from app.railway.errors import BadInputError


def register(commands: Commands) -> None:
    parser = commands.add_parser("example", help="list the shipped examples, or write one")
    parser.add_argument("name", nargs="?", metavar="NAME", help="leave out to list them")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="JSON, or a workbook if it ends in .xlsx")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    if options.name is None:
        if options.output:
            raise BadInputError(f"say which example to write: {', '.join(EXAMPLES)}")
        width = max(map(len, EXAMPLES))
        for name, example in EXAMPLES.items():
            say(f"{name:{width}}  for railmend {example.command}: {example.summary}")
        return 0
    example = find_example(options.name)
    if options.output is None:
        raise BadInputError(f"say where to write it: railmend example {options.name} -o FILE")
    require_writable(options.output)
    example.write(options.output, example.load())
    say(f"Wrote {options.output}. Next: railmend {example.command} {options.output} -o result.json")
    return 0
