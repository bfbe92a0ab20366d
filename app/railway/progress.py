"""What every solver tells its caller while it works."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

Result = TypeVar("Result", covariant=True)


@dataclass(frozen=True)
class Progress(Generic[Result]):
    """Sent whenever there is a better result or bound. The result has passed the solver's checker."""

    result: Result
    elapsed_s: float


Report = Callable[[Progress[Result]], None]


class Paced(Generic[Result]):
    """Passes on one result in each interval. One that comes too soon waits, and is replaced by any that follows it.

    What still waits at the end of the `with` block is dropped, as the solver's final result is at least as good.
    """

    def __init__(self, report: Report[Result], interval_s: float) -> None:
        self._report, self._interval_s = report, interval_s
        self._lock = threading.RLock()
        self._waiting: Progress[Result] | None = None
        self._pause: threading.Timer | None = None

    def __enter__(self) -> Report[Result]:
        return self._hear

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._waiting = None
            if self._pause:
                self._pause.cancel()

    def _hear(self, progress: Progress[Any]) -> None:
        with self._lock:
            self._waiting = progress
            if self._pause is None:
                self._pass_on()

    def _pass_on(self) -> None:
        with self._lock:
            progress, self._waiting, self._pause = self._waiting, None, None
            if progress:
                self._report(progress)
                self._pause = threading.Timer(self._interval_s, self._pass_on)
                self._pause.start()
