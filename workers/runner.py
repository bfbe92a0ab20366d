"""What runs jobs, alike inside `railmend serve` and under Celery."""

import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress

from app.dispatch import outbox
from app.dispatch.day.replanning import refresh_proposals
from app.dispatch.jobs import queue, recovery, workers
from app.dispatch.service import Service
from app.store.database import UNAVAILABLE
from workers.solver_process import SolverProcess
from workers.supervision import Supervision

log = logging.getLogger(__name__)

ROUND_S = 1
HEARTBEAT_S = 2
SENDERS = 4


class Runner:
    def __init__(self, service: Service) -> None:
        self.name = workers.new_name()
        self._service, self._solver = service, SolverProcess()
        self._closing, self._woken, self._working = threading.Event(), threading.Event(), threading.Lock()
        self._current: Supervision | None = None
        self._senders, self._sending = ThreadPoolExecutor(SENDERS), list[Future[None]]()
        self._threads = [
            self._every(ROUND_S, self.work, self._woken),
            self._every(HEARTBEAT_S, self._beat),
            self._every(ROUND_S / 2, self._keep_house),
        ]

    def wake(self, _job_id: int = 0) -> None:
        self._woken.set()

    def work(self) -> None:
        """Until no job is queued, the most urgent first. The look each second covers messages that a broker lost."""
        with self._working:
            successor = None
            while self._await_solver():
                if held := successor or self._claim():
                    log.info("job started", extra={"fields": {"job": held.job_id, "attempt": held.attempt}})
                    self._current = Supervision(self._service, self._solver, self.name, held, self._closing)
                    self._current.run()
                    successor = self._current.successor
                    log.info("job left", extra={"fields": {"job": held.job_id, "attempt": held.attempt}})
                else:
                    return
            if successor:
                recovery.release(self._service, successor)

    def _claim(self) -> queue.Claim | None:
        while (wait_s := queue.next_due_in(self._service)) is not None:
            if wait_s <= 0 and (held := queue.claim(self._service, self.name)):
                return held
            if self._closing.wait(min(max(wait_s, 0.01), 0.1)):
                break
        return None

    def _await_solver(self) -> bool:
        """No job is claimed meanwhile, since another worker may be able to start it now."""
        while not (self._closing.is_set() or self._solver.ready):
            if not self._solver.alive:
                self._solver.kill()
                self._solver = SolverProcess()
                self._closing.wait(ROUND_S)  # One that cannot start must not be started in a tight loop.
            self._closing.wait(0.05)
        return not self._closing.is_set()

    def _beat(self) -> None:
        if current := self._current:
            for held in current.claims():
                queue.renew(self._service, held)
        workers.check_in(self._service, self.name, self._solver.pid, ready=self._solver.ready)

    def _keep_house(self) -> None:
        recovery.requeue_abandoned(self._service)
        self._sending = [sending for sending in self._sending if not sending.done()]
        for parcel in outbox.take_due(self._service, SENDERS - len(self._sending)):
            self._sending.append(self._senders.submit(outbox.deliver, self._service, parcel))
        refresh_proposals(self._service)

    def _every(
        self, seconds: float, chore: Callable[[], None], woken: threading.Event | None = None
    ) -> threading.Thread:
        def repeat() -> None:
            while not self._closing.is_set():
                if woken:
                    woken.clear()
                guarded(chore)
                (woken or self._closing).wait(seconds)

        thread = threading.Thread(target=repeat, daemon=True)
        thread.start()
        return thread

    def ask_to_close(self) -> None:
        self._closing.set()
        self._woken.set()

    def close(self) -> None:
        """A job under way goes back to the queue at once, rather than when its lease runs out."""
        self.ask_to_close()
        deadline = time.monotonic() + queue.LEASE_S
        for thread in self._threads:
            thread.join(max(0, deadline - time.monotonic()))
        self._solver.kill()
        self._senders.shutdown(cancel_futures=True)
        with suppress(*UNAVAILABLE):
            workers.check_out(self._service, self.name)


def guarded(chore: Callable[[], None]) -> None:
    """Whatever goes wrong in one round, there is a next."""
    try:
        chore()
    except UNAVAILABLE as error:
        log.warning("The database cannot be reached: %s", str(error).partition("\n")[0])
    except Exception:
        log.exception("A worker's round failed.")
