"""A line on the terminal that shows how a solve is going."""

import threading
from typing import Self, TextIO

from app.railway.budget import Budget


class ProgressLine:
    """On a terminal one line is redrawn. Elsewhere each better result gets a line, which suits a log."""

    def __init__(self, budget: Budget, stream: TextIO) -> None:
        self._budget, self._stream, self._live = budget, stream, stream.isatty()
        self._text = "looking for a first result"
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

    def update(self, text: str, *, is_better: bool) -> None:
        self._text = text
        if is_better and not self._live:
            print(f"{self._budget.elapsed:6.1f} s  {text}", file=self._stream, flush=True)

    def _tick(self) -> None:
        while not self._done.wait(0.1):
            clock = f"{self._budget.elapsed:.1f}/{self._budget.seconds:.0f} s"
            print(f"\r\x1b[K{clock}  {self._text}  (Ctrl-C keeps it)", end="", file=self._stream, flush=True)
