"""The two ways in which a request can fail without anything being broken, and help with wrong names."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from difflib import get_close_matches
from typing import TypeVar

Key = TypeVar("Key", bound=Hashable)

MOST_PROBLEMS_SHOWN = 20


class BadInputError(Exception):
    """Input that cannot be used. Each problem names its place and its cause."""

    def __init__(self, problems: str | Iterable[str], source: str | None = None) -> None:
        self.problems = [problems] if isinstance(problems, str) else list(problems)
        self.source = source
        super().__init__(self.problems)

    def __str__(self) -> str:
        prefix = f"{self.source}: " if self.source else ""
        lines = [prefix + problem for problem in self.problems[:MOST_PROBLEMS_SHOWN]]
        if len(self.problems) > MOST_PROBLEMS_SHOWN:
            lines.append(f"{prefix}and {len(self.problems) - MOST_PROBLEMS_SHOWN} more")
        return "\n".join(lines)


class NoPlanError(Exception):
    """A sound case for which no valid plan exists (`proved`), or for which none was found in time."""

    def __init__(self, headline: str, clashes: Iterable[str] = (), *, proved: bool) -> None:
        self.clashes = list(clashes)
        self.proved = proved
        super().__init__("\n".join([headline, *(f"  - {clash}" for clash in self.clashes)]))


def did_you_mean(name: str, known: Iterable[str], cutoff: float = 0.6) -> str:
    """To follow a complaint about the name; empty if none is close."""
    return "".join(f"; did you mean {close}?" for close in get_close_matches(name, known, n=1, cutoff=cutoff))


def repeated(keys: Iterable[Key]) -> list[Key]:
    return [key for key, count in Counter(keys).items() if count > 1]


def require_method(method: str, methods: Sequence[str]) -> None:
    if method not in methods:
        raise BadInputError(f"method: {method} is none of {', '.join(methods)}")
