"""The solver process: orders in on standard input, news out on standard output, both pickled."""

import gc
import os
import pickle
import queue
import signal
import sys
import threading
from typing import BinaryIO

from app.dispatch.jobs.messages import Order
from app.dispatch.logs import start_logging

READY, STOP = "ready", "stop"
NICENESS = 10


def _listen(orders: "queue.Queue[tuple[Order, threading.Event]]") -> None:
    stop = threading.Event()
    try:
        while True:
            if isinstance(message := pickle.load(sys.stdin.buffer), Order):
                orders.put((message, stop := threading.Event()))
            else:
                stop.set()
    finally:
        # The pipe closes when the worker dies, however it dies, and nobody is left to hear a result.
        os._exit(0)


def _private_output() -> BinaryIO:
    """What a library prints must not get among the pickles."""
    output = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    return output


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the worker, which hands its job back first.
    gc.set_threshold(200_000, 30, 30)
    start_logging()
    output, telling = _private_output(), threading.Lock()
    orders: queue.Queue[tuple[Order, threading.Event]] = queue.Queue()
    threading.Thread(target=_listen, args=(orders,), daemon=True).start()

    def tell(news: object) -> None:
        with telling:
            pickle.dump(news, output)
            output.flush()

    from app.dispatch.jobs.solving import carry_out
    from app.dispatch.kinds import KINDS
    from app.reschedule.search import load_kernels

    for kind in KINDS.values():
        kind.load_solver()
    load_kernels()
    if hasattr(os, "nice"):
        os.nice(NICENESS)  # A web process on the same machine must stay quick.
    tell(READY)
    while True:
        tell(carry_out(*orders.get(), tell))


if __name__ == "__main__":
    main()
