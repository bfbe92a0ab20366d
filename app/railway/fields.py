"""Building blocks of the file models."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from app.railway.limits import MAX_DURATION_S, MAX_NAME_LENGTH


class Record(BaseModel):
    """An immutable part of a case or a plan. The docstring under a field describes it in the JSON Schema."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        validate_by_name=True,
        serialize_by_alias=True,
        use_attribute_docstrings=True,
    )


Name = Annotated[str, Field(min_length=1, max_length=MAX_NAME_LENGTH)]
Duration = Annotated[int, Field(ge=0, le=MAX_DURATION_S)]
Direction = Literal["down", "up"]
Directions = Literal["down", "up", "both"]
Event = Literal["arrival", "departure"]
Use = Literal["pass", "stop", "hold"]


class AtCall(Record):
    """Points to one call of one train."""

    train: Name
    station: Name
    visit: int = Field(default=1, ge=1)
    """Which of the train's calls at this station is meant, where it has several."""
