"""What the solvers' commands share: the flags for a budget, and a solve that can be watched and stopped."""

import argparse
import math
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from app.cli.console import say
from app.cli.progress import ProgressLine
from app.formats.files import is_replaceable
from app.railway.budget import Budget, available_cores
from app.railway.progress import Progress, Report

Problem = TypeVar("Problem")
Result = TypeVar("Result")


def _seconds(text: str) -> float:
    try:
        if 0 <= (seconds := float(text)) < math.inf:
            return seconds
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds")


def add_budget_flags(parser: argparse.ArgumentParser, methods: Sequence[str], seconds: float = 30) -> None:
    """The first method is the default."""
    parser.add_argument(
        "--time-limit", type=_seconds, default=seconds, metavar="S", help=f"for all solving (default {seconds:g})"
    )
    parser.add_argument("--method", choices=methods, default=methods[0])
    parser.add_argument("--seed", type=int, default=0, metavar="N")
    parser.add_argument("--threads", type=int, choices=range(1, 257), metavar="N", help="default: one for each core")


def budget_from(options: argparse.Namespace, seconds: float | None = None) -> Budget:
    limit = options.time_limit if seconds is None else seconds
    return Budget(limit, abs(options.seed), options.threads or available_cores())


def solve_to_file(
    solve: Callable[[Problem, Budget, str, Report[Result]], Result],
    case: Problem,
    budget: Budget,
    options: argparse.Namespace,
    write: Callable[[Path, Result], None],
    headline: Callable[[Result], str],
    *,
    write_early: bool = True,
    measure: Callable[[Result], object] = lambda result: result,
) -> Result:
    """Each better result replaces the file at once, so that it can be used early and outlives a crash.

    A result with the same `measure` as the one before only has a better bound.
    """
    write_early, latest = write_early and is_replaceable(options.output), list[Result]()

    def report(progress: Progress[Result]) -> None:
        if is_better := not latest or measure(progress.result) != measure(latest[0]):
            latest[:] = [progress.result]
            if write_early:
                write(options.output, progress.result)
        line.update(headline(progress.result), is_better=is_better)

    with _stopping_on_interrupt(budget.stop):
        with ProgressLine(budget, sys.stderr) as line:
            result = solve(case, budget, options.method, report)
        if not (write_early and latest and result is latest[0]):
            write(options.output, result)
    if budget.stop.is_set():
        say("Stopped early; this is the best result so far.")
    return result


@contextmanager
def _stopping_on_interrupt(stop: threading.Event) -> Iterator[None]:
    """Ctrl-C, or a request to terminate, ends the search and keeps its result."""

    def ask_to_stop(*_: object) -> None:
        # The interrupted code may hold the event's lock, so another thread has to set it.
        threading.Thread(target=stop.set).start()

    usual = {number: signal.signal(number, ask_to_stop) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
