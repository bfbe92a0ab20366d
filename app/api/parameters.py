"""What many routes take."""

from typing import Annotated

from fastapi import Depends, Path, Query, Request

from app.api.guard import service_of
from app.dispatch.messages import Paging
from app.dispatch.service import Service

LARGEST_ID = 2**53


async def _service(request: Request) -> Service:
    return service_of(request)


async def _paging(
    limit: Annotated[int, Query(ge=1, le=200)] = 50,
    before: Annotated[int | None, Query(ge=1, le=LARGEST_ID, description="The `next` of the page before.")] = None,
) -> Paging:
    return Paging(limit, before)


TheService = Annotated[Service, Depends(_service)]
Paged = Annotated[Paging, Depends(_paging)]
Id = Annotated[int, Path(ge=1, le=LARGEST_ID, examples=[1])]
OptionalId = Annotated[int | None, Query(ge=1, le=LARGEST_ID)]
DayId = Annotated[str, Path(description="`AREA-YYYY-MM-DD`, or `AREA-today`.", examples=["demo-today"])]
