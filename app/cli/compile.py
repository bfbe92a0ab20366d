"""`railmend compile`: build the solver's kernels now, so that no incident waits for them."""

import argparse
import sys
from collections.abc import Callable

from app.cli.console import Commands, say


def register(commands: Commands) -> None:
    parser = commands.add_parser("compile", help="compile the solver for this machine, once after installing")
    parser.set_defaults(run=run)


def ready_kernels(before_compiling: Callable[[], None] = lambda: None) -> None:
    """`before_compiling` is the chance to refuse bad input before a long wait."""
    from app.reschedule.search import is_compiled, load_kernels

    if not is_compiled():
        before_compiling()
        say("Compiling the solver for this machine. This happens once, and takes two minutes or so.", sys.stderr)
    load_kernels()


def run(_: argparse.Namespace) -> int:
    ready_kernels()
    say("The solver is compiled.")
    return 0
