"""A line on the terminal that shows how a solve is going."""

import threading
from typing import Self, TextIO

from app.cli.summary import gap
from app.railway.budget import Budget
from app.railway.plan import Plan
from app.railway.progress import Progress


class ProgressLine:
    """On a terminal one line is redrawn. Elsewhere each better plan gets a line, which suits a log."""

    def __init__(self, budget: Budget, stream: TextIO) -> None:
        self._budget, self._stream, self._live = budget, stream, stream.isatty()
        self._text, self._cost = "looking for a first plan", float("inf")
        self._done = threading.Event()
        self._ticker = threading.Thread(target=self._tick, daemon=True)

    def __enter__(self) -> Self:
        if self._live:
            self._ticker.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        if self._live:
            self._ticker.join()
            print("\r\x1b[K", end="", file=self._stream, flush=True)

    def update(self, progress: Progress[Plan]) -> None:
        plan = progress.result
        self._text = f"cost {plan.cost:.2f}  bound {plan.lower_bound:.2f}  gap {gap(plan):.1%}"
        if not self._live and plan.cost is not None and plan.cost < self._cost:
            self._cost = plan.cost
            print(f"{progress.elapsed_s:6.1f} s  {self._text}", file=self._stream, flush=True)

    def _tick(self) -> None:
        while not self._done.wait(0.1):
            clock = f"{self._budget.elapsed:.1f}/{self._budget.seconds:.0f} s"
            print(f"\r\x1b[K{clock}  {self._text}  (Ctrl-C keeps it)", end="", file=self._stream, flush=True)
