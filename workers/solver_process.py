"""A worker's hold on its solver process, which is kept warm, and whose crash must not take the worker down."""

import pickle
import queue
import subprocess
import sys
import threading
from contextlib import suppress

from app.dispatch.jobs.messages import News, Order
from workers.solver_main import READY, STOP


class SolverLostError(Exception):
    pass


class SolverProcess:
    def __init__(self) -> None:
        # -P keeps the current folder's own `app` or `workers` from being taken for ours.
        command = [sys.executable, "-P", "-m", "workers.solver_main"]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._news: queue.Queue[News | None] = queue.Queue()
        self._loaded = threading.Event()
        self.pid = self._process.pid
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    @property
    def ready(self) -> bool:
        return self._loaded.is_set() and self.alive

    def _listen(self) -> None:
        assert self._process.stdout
        with self._process.stdout as output, suppress(EOFError, pickle.UnpicklingError):
            while True:
                if (message := pickle.load(output)) == READY:
                    self._loaded.set()
                else:
                    self._news.put(message)
        self._news.put(None)

    def _send(self, message: object) -> None:
        assert self._process.stdin
        with suppress(OSError, ValueError):  # If it has died, `next_news` says so.
            pickle.dump(message, self._process.stdin)
            self._process.stdin.flush()

    def begin(self, order: Order) -> None:
        self._send(order)

    def ask_to_stop(self) -> None:
        self._send(STOP)

    def next_news(self, wait_s: float) -> News | None:
        try:
            news = self._news.get(timeout=wait_s)
        except queue.Empty:
            return None
        if news is None:
            self.kill()
            raise SolverLostError(f"its solver ended with status {self._process.returncode}")
        return news

    def kill(self) -> None:
        assert self._process.stdin
        self._process.kill()
        self._process.wait()
        with suppress(OSError):
            self._process.stdin.close()
