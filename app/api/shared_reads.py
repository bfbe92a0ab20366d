"""However many ask for one thing at once, the database is asked once. Nobody gets an answer older than the question."""

import asyncio
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar
from weakref import WeakValueDictionary

from fastapi import Request, Response
from pydantic import BaseModel
from starlette.concurrency import run_in_threadpool

Answer = TypeVar("Answer")


@dataclass
class SharedRead:
    lock: asyncio.Lock = field(default_factory=asyncio.Lock)
    latest: Any = None
    begun_at: float = -1

    async def since(self, moment: float, read: Callable[[], Answer]) -> Answer:
        async with self.lock:
            if self.begun_at < moment:
                begun_at = time.monotonic()
                self.latest, self.begun_at = await run_in_threadpool(read), begun_at
            answer: Answer = self.latest
            return answer


SharedReads = WeakValueDictionary[Hashable, SharedRead]


def shared_read(request: Request) -> SharedRead:
    """Only for routes whose answer is the same for every role. It lasts while someone holds it."""
    reads: SharedReads = request.app.state.shared_reads
    return reads.setdefault((request.scope["path"], request.scope["query_string"]), SharedRead())


async def shared(request: Request, read: Callable[[], Answer]) -> Answer:
    return await shared_read(request).since(time.monotonic(), read)


async def shared_json(request: Request, read: Callable[[], BaseModel]) -> Response:
    return Response(await shared(request, lambda: read().model_dump_json()), media_type="application/json")
