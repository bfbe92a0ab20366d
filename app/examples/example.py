"""What an example is."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

Problem = TypeVar("Problem")


@dataclass(frozen=True)
class Example(Generic[Problem]):
    command: str
    """The command that solves it."""
    load: Callable[[], Problem]
    write: Callable[[Path, Problem], None]
    summary: str
