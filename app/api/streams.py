"""Server-sent events. Each event is a whole snapshot, so a client that reconnects has missed nothing."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable
from dataclasses import dataclass, field
from weakref import WeakValueDictionary

from fastapi import Request
from fastapi.sse import ServerSentEvent
from pydantic import BaseModel
from starlette.concurrency import run_in_threadpool

from app.api.guard import identify, service_of
from app.dispatch.refusals import RefusedError
from app.store.database import UNAVAILABLE

POLL_S = 0.1
HEARTBEAT_S = 3
RETRY_MS = 1000


@dataclass
class _Watch:
    """However many follow one day or job, the database is asked once for all of them."""

    read: Callable[[], BaseModel]
    lock: asyncio.Lock = field(default_factory=asyncio.Lock)
    latest: tuple[BaseModel, str] | None = None
    read_at: float = 0

    async def snapshot(self, since: float) -> tuple[BaseModel, str]:
        async with self.lock:
            if self.latest is None or self.read_at < since:
                asked_at, found = time.monotonic(), await run_in_threadpool(self.read)
                self.latest, self.read_at = (found, found.model_dump_json()), asked_at
            return self.latest


class Streams:
    def __init__(self) -> None:
        self._watches: WeakValueDictionary[tuple[str, object], _Watch] = WeakValueDictionary()

    async def follow(
        self,
        request: Request,
        event: str,
        subject: object,
        read: Callable[[], BaseModel],
        is_last: Callable[[BaseModel], bool] = lambda _: False,
    ) -> AsyncIterator[ServerSentEvent]:
        """Ends with the caller's key or session, and when the database is away: silence must not look like calm."""
        watch = self._watches.setdefault((event, subject), _Watch(read))
        sent, since = "", time.monotonic()
        next_heartbeat = since + HEARTBEAT_S
        try:
            while not service_of(request).closing:
                found, text = await watch.snapshot(since)
                if time.monotonic() >= next_heartbeat:
                    await run_in_threadpool(identify, request)
                    sent, next_heartbeat = "", time.monotonic() + HEARTBEAT_S
                if text != sent:
                    yield ServerSentEvent(raw_data=(sent := text), event=event, retry=RETRY_MS)
                if is_last(found):
                    return
                since = time.monotonic()
                await asyncio.sleep(POLL_S)
        except (RefusedError, *UNAVAILABLE):
            return


def streams_of(request: Request) -> Streams:
    streams: Streams = request.app.state.streams
    return streams
