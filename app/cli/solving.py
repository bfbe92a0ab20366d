"""What the solvers' commands share: the flags for a budget, and Ctrl-C."""

import argparse
import math
import signal
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from app.railway.budget import Budget, available_cores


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


@contextmanager
def stopping_on_interrupt(stop: threading.Event) -> Iterator[None]:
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
