"""Celery on Redis. A message carries only a job's id, and losing or repeating one does no harm."""

import logging
import queue
import threading
from contextlib import suppress
from typing import Any

from celery import Celery, signals

from workers.runner import Runner, guarded

log = logging.getLogger(__name__)

TASK = "railmend.run_job"
QUEUE = "railmend"
MOST_UNSENT = 1_000
MESSAGE_LIFE_S = 60
"""Workers have found the job by themselves long before."""


def celery_app(broker_url: str) -> Celery:
    app = Celery("railmend", broker=broker_url, set_as_current=False)
    app.conf.update(
        task_default_queue=QUEUE,
        task_ignore_result=True,
        # With these two a busy worker holds no message that an idle one could act on.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_redirect_stdouts=False,
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        broker_transport_options={"socket_connect_timeout": 2, "socket_timeout": 5, "max_retries": 0},
    )
    return app


class Announcer:
    """Sends from a thread of its own, so that a report is answered at once even while Redis is away."""

    def __init__(self, broker_url: str) -> None:
        self._app = celery_app(broker_url)
        self._unsent: queue.Queue[int] = queue.Queue(MOST_UNSENT)
        threading.Thread(target=self._send, daemon=True).start()

    def __call__(self, job_id: int) -> None:
        with suppress(queue.Full):
            self._unsent.put_nowait(job_id)

    def _send(self) -> None:
        while True:
            job_id = self._unsent.get()
            try:
                self._app.send_task(TASK, [job_id], retry=False, expires=MESSAGE_LIFE_S)
            except Exception as error:
                log.warning("Job %d was not announced, and workers will find it by themselves: %s", job_id, error)


def consume(broker_url: str, runner: Runner) -> None:
    """Until the process is told to stop."""
    app = celery_app(broker_url)

    @app.task(name=TASK)
    def run_job(job_id: int) -> None:
        log.info("job announced", extra={"fields": {"job": job_id}})
        guarded(runner.work)

    def keep_our_logging(**_: Any) -> None:
        """Celery leaves logging alone if anything listens for this."""

    signals.setup_logging.connect(keep_our_logging)
    signals.worker_shutting_down.connect(lambda **_: runner.ask_to_close(), weak=False)
    # Threads, as the solving is in a process of its own anyway, and forking would copy the runner.
    options = {"without_gossip": True, "without_mingle": True, "without_heartbeat": True, "quiet": True}
    app.Worker(hostname=runner.name, pool_cls="threads", concurrency=1, **options).start()
