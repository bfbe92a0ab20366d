"""What every solver tells its caller while it works."""

from dataclasses import dataclass
from typing import Generic, TypeVar

Result = TypeVar("Result", covariant=True)


@dataclass(frozen=True)
class Progress(Generic[Result]):
    """Sent whenever there is a better result or bound. The result has passed the solver's checker."""

    result: Result
    elapsed_s: float
