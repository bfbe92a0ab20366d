"""Server-sent events. Each event is a whole snapshot, so a client that reconnects has missed nothing."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable

from fastapi import Request
from fastapi.sse import ServerSentEvent
from pydantic import BaseModel
from starlette.concurrency import run_in_threadpool

from app.api.guard import identify, service_of
from app.api.shared_reads import shared_read
from app.dispatch.refusals import RefusedError
from app.store.database import UNAVAILABLE

POLL_S = 0.1
HEARTBEAT_S = 3
RETRY_MS = 1000


async def follow(
    request: Request, event: str, read: Callable[[], BaseModel], is_last: Callable[[BaseModel], bool] = lambda _: False
) -> AsyncIterator[ServerSentEvent]:
    """Ends with the caller's key or session, and when the database is away: silence must not look like calm."""

    def snapshot() -> tuple[str, bool]:
        return (found := read()).model_dump_json(), is_last(found)

    watch, sent, since = shared_read(request), "", time.monotonic()
    next_heartbeat = since + HEARTBEAT_S
    try:
        while not service_of(request).closing:
            text, last = await watch.since(since, snapshot)
            if time.monotonic() >= next_heartbeat:
                await run_in_threadpool(identify, request)
                sent, next_heartbeat = "", time.monotonic() + HEARTBEAT_S
            if text != sent:
                yield ServerSentEvent(raw_data=(sent := text), event=event, retry=RETRY_MS)
            if last:
                return
            since = time.monotonic()
            await asyncio.sleep(POLL_S)
    except (RefusedError, *UNAVAILABLE):
        return
