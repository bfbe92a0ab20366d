"""The entry point. Exit status: 0 done; 1 no valid plan, or a plan that breaks rules; 2 bad input."""

import argparse
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version

from app.cli import (
    accounts,
    check,
    compile,
    draw,
    example,
    explain,
    export,
    importing,
    lineplan,
    platform,
    regulate,
    schema,
    serve,
    solve,
    template,
    worker,
)
from app.cli.console import say
from app.railway.errors import BadInputError, NoPlanError

# Each has `register(commands)`, and imports what is slow to load only when it runs.
COMMANDS = (
    solve,
    check,
    explain,
    draw,
    export,
    importing,
    template,
    platform,
    regulate,
    lineplan,
    example,
    schema,
    serve,
    worker,
    accounts,
    compile,
)


def main(arguments: Sequence[str] | None = None) -> int:
    # A large case is millions of objects without a cycle among them; collecting as often as usual doubles every step.
    gc.set_threshold(200_000, 30, 30)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    parser = argparse.ArgumentParser(prog="railmend", description="Decision support for railway dispatchers.")
    parser.add_argument("--version", action="version", version=f"railmend {version('railmend')}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in COMMANDS:
        command.register(commands)
    options = parser.parse_args(arguments)
    try:
        status: int = options.run(options)
        sys.stdout.flush()
    except BadInputError as error:
        say(str(error), sys.stderr)
        return 2
    except NoPlanError as error:
        say(str(error), sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader has gone, as with `| head`; without this the interpreter complains as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return status
