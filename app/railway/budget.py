"""How long a solver may work, and how it is told to stop."""

import os
import threading
import time
from dataclasses import dataclass, field


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass
class Budget:
    """The clock starts when this is made. Setting `stop`, from any thread, asks for the best result so far."""

    seconds: float = 30
    seed: int = 0
    threads: int = field(default_factory=available_cores)
    stop: threading.Event = field(default_factory=threading.Event)
    started: float = field(default_factory=time.monotonic)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def remaining(self) -> float:
        return 0 if self.stop.is_set() else max(0, self.seconds - self.elapsed)

    def part(self, seconds: float, threads: int | None = None) -> "Budget":
        """A shorter budget that stops when this one does."""
        return Budget(min(seconds, self.remaining), self.seed, threads or self.threads, self.stop)
