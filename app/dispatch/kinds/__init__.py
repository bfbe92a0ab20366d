"""Each kind of job, and its solver. Another solver is one module here and one line."""

from typing import TYPE_CHECKING, Any, Literal

from app.dispatch.kinds import lineplan, platform, regulate, reschedule
from app.dispatch.kinds.kind import Kind

KINDS: dict[str, Kind[Any, Any]] = {
    "reschedule": reschedule.KIND,
    "platform": platform.KIND,
    "regulate": regulate.KIND,
    "lineplan": lineplan.KIND,
}

if TYPE_CHECKING:
    KindName = str
else:
    KindName = Literal[tuple(KINDS)]
