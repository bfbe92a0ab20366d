"""What the service needs to know of a solver."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from pydantic import BaseModel

from app.formats.documents import Warn
from app.formats.report import Notes
from app.formats.sources import Source
from app.railway.budget import Budget
from app.railway.progress import Progress

Problem = TypeVar("Problem", bound=BaseModel)
Result = TypeVar("Result", bound=BaseModel)


def as_json(document: BaseModel) -> dict[str, Any]:
    return document.model_dump(mode="json", exclude_none=True)


@dataclass(frozen=True)
class Kind(Generic[Problem, Result]):
    """The web process holds these too, so `solve` imports the solver only when it is called."""

    command: str
    """Replays a job's input."""
    methods: Sequence[str]
    """The first is the default."""
    parse: Callable[[Any, Warn], Problem]
    """From users' JSON, with every check that is quick. Raises BadInputError."""
    read: Callable[[list[Source], Notes], Problem]
    """From users' files, in any format that the command takes."""
    solve: Callable[[Problem, Budget, str, Callable[[Progress[Result]], None]], Result]
    """Raises BadInputError or NoPlanError."""
    cost: Callable[[Result], float]
    """Of two results for one case, from different attempts at a job, the one with the lower figure is kept."""
    exports: Mapping[str, Callable[[Problem, Any], bytes]] = field(default_factory=dict)
    """By file ending, such as `xlsx`: from the case and the result's JSON to the file."""
    case_json: Callable[[Problem], dict[str, Any]] = as_json
    result_json: Callable[[Result], dict[str, Any]] = as_json
