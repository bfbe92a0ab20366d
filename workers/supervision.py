"""One attempt at one job, from its claim to its end."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TypeVar

from app.dispatch.jobs import attempt, queue, recovery
from app.dispatch.jobs.messages import Ended
from app.dispatch.jobs.queue import LIVE, Claim
from app.dispatch.service import Service
from app.store.database import UNAVAILABLE
from workers.solver_process import SolverLostError, SolverProcess

log = logging.getLogger(__name__)

Answer = TypeVar("Answer")

LOOK_S = 0.1
GIVE_WAY_AFTER_S = 0.3
"""An idle worker would have taken a more urgent job by then."""
LIVE_TURN_S = 3
"""A live job that has a plan and has run this long is wound up if another live job is waiting."""
PATIENCE_S = 2
"""For a solver whose result nobody wants. After that a new process is quicker."""
OVERRUN_S = 120


class Supervision:
    def __init__(
        self, service: Service, solver: SolverProcess, worker: str, held: Claim, closing: threading.Event
    ) -> None:
        self._service, self._solver, self._worker, self._closing = service, solver, worker, closing
        self._held, self._began = held, time.monotonic()
        self._solving = self._over = False
        self.successor: Claim | None = None
        """A more urgent job that has been claimed, and that this one gives way to."""

    def claims(self) -> list[Claim]:
        """Those whose leases must be kept up."""
        return [held for held in (None if self._over else self._held, self.successor) if held]

    def run(self) -> None:
        loss = None
        try:
            self._see_through()
        except SolverLostError as error:
            self._solving, loss = False, str(error)
            log.warning("Job %d: %s.", self._held.job_id, loss)
        except Exception as error:
            log.exception("Job %d failed in the worker.", self._held.job_id)
            loss = f"its worker failed with {type(error).__name__}"
        self._over = True
        # This does nothing to a job that has ended. If it cannot be done, the lease runs out instead.
        with suppress(*UNAVAILABLE):
            recovery.release(self._service, self._held, loss)
        if self._solving:
            self._call_off()

    def _patiently(self, step: Callable[[], Answer]) -> Answer:
        """The solver works on while the database is away, and what it finds waits in line."""
        while True:
            try:
                return step()
            except UNAVAILABLE:
                if self._closing.wait(0.5):
                    raise

    def _see_through(self) -> None:
        service, held = self._service, self._held
        if (order := self._patiently(lambda: attempt.begin(service, held))) is None:
            return
        self._solver.begin(order)
        self._solving, deadline = True, time.monotonic() + order.seconds + OVERRUN_S
        while not self._closing.is_set():
            if news := self._solver.next_news(LOOK_S):
                self._solving = not isinstance(news, Ended)
                self._patiently(partial(attempt.take, service, held, news))
                if not self._solving:
                    return
            elif time.monotonic() > deadline:
                self._solver.kill()
                raise SolverLostError(f"its solver overran the limit by {OVERRUN_S} s")
            if not self._patiently(self._is_still_wanted):
                return

    def _is_still_wanted(self) -> bool:
        with self._service.reading() as session:
            job = queue.held_job(session, self._held, lock=False)
        if job is None:
            return False
        is_live = self._held.priority == LIVE
        had_its_turn = job.result_version and time.monotonic() - self._began > LIVE_TURN_S
        if not (self.successor or job.stop_asked) and (had_its_turn or not is_live):
            urgency = max(LIVE, self._held.priority - 1)
            if (queue.next_due_in(self._service, urgency) or 0) < -GIVE_WAY_AFTER_S:
                # Claimed first, so that of several busy workers only one gives way.
                self.successor = queue.claim(self._service, self._worker, urgency)
        if job.stop_asked or self.successor:
            self._solver.ask_to_stop()
        return is_live or not self.successor

    def _call_off(self) -> None:
        self._solver.ask_to_stop()
        deadline = time.monotonic() + PATIENCE_S
        with suppress(SolverLostError):
            while not isinstance(self._solver.next_news(LOOK_S), Ended):
                if time.monotonic() > deadline or self._closing.is_set():
                    self._solver.kill()
                    return
