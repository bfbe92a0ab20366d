"""What the service needs to know of a solver."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, Generic, TypeVar

from pydantic import BaseModel

from app.formats.documents import Warn
from app.formats.report import Notes
from app.formats.sources import Source
from app.railway.budget import Budget
from app.railway.progress import Report

Problem = TypeVar("Problem", bound=BaseModel)
Result = TypeVar("Result", bound=BaseModel)


def as_json(document: BaseModel) -> dict[str, Any]:
    return document.model_dump(mode="json", exclude_none=True)


@dataclass(frozen=True)
class Kind(Generic[Problem, Result]):
    command: str
    """Replays a job's input."""
    methods: Sequence[str]
    """The first is the default."""
    parse: Callable[[Any, Warn], Problem]
    """From users' JSON, with every check that is quick. Raises BadInputError."""
    read: Callable[[list[Source], Notes], Problem]
    """From users' files, in any format that the command takes."""
    solver: str
    """The module that has `solve`. The web process holds the kinds too, and must not load it."""
    cost: Callable[[Result], float]
    """Of two results for one case, from different attempts at a job, the one with the lower figure is kept."""
    exports: Mapping[str, Callable[[Problem, Any], bytes]] = field(default_factory=dict)
    """By file ending, such as `xlsx`: from the case and the result's JSON to the file."""
    case_json: Callable[[Problem], dict[str, Any]] = as_json
    result_json: Callable[[Result], dict[str, Any]] = as_json

    def load_solver(self) -> Callable[[Problem, Budget, str, Report[Result]], Result]:
        """What it gives raises BadInputError or NoPlanError."""
        solve: Callable[..., Result] = import_module(self.solver).solve
        return solve
