"""A line-planning case as it is gathered from several files."""

from dataclasses import dataclass, field
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from app.formats.documents import cause_of
from app.formats.plain_text import counted
from app.formats.report import Notes
from app.formats.workbook.table import Names
from app.lineplan.case import Demand, LinePlanCase, Plan, Section, Settings, Station, Weights
from app.lineplan.validation import require_sound
from app.railway.errors import BadInputError

Model = TypeVar("Model", bound=BaseModel)


def record(model: type[Model], place: str, **fields: Any) -> Model:
    """Fields that are None keep their defaults."""
    try:
        return model.model_validate({name: value for name, value in fields.items() if value is not None})
    except ValidationError as error:
        found = error.errors(include_url=False)[0]
    subject, cause = str(found["loc"][0]).rstrip("_"), cause_of(found)
    if found["type"] == "too_long":
        cause = f"{len(found['input']):,} are more than the limit of {found['ctx']['max_length']:,}"
    raise BadInputError(f"{place}: {subject}: {cause}" if place else f"{subject}: {cause}")


@dataclass
class Draft:
    """A table that is read later replaces the same part of what was read before."""

    notes: Notes
    name: str | None = None
    description: str | None = None
    settings: Settings = field(default_factory=Settings)
    weights: Weights = field(default_factory=Weights)
    stations: list[Station] = field(default_factory=list)
    sections: list[Section] = field(default_factory=list)
    demand: list[Demand] = field(default_factory=list)
    routes: list[list[str]] | None = None
    current: Plan | None = None
    spelling: Names = field(default_factory=lambda: Names("站"))

    def start_from(self, case: LinePlanCase) -> None:
        for part in LinePlanCase.model_fields.keys() - {"format"}:
            setattr(self, part, getattr(case, part))
        for station in case.stations:
            self.spelling.declare(station.id)

    def known(self, name: str, place: str) -> str:
        """The station as the network spells it."""
        spelt = self.spelling(name)
        if not any(station.id == spelt for station in self.stations):
            raise BadInputError(f"{place}: the network has no station {name}")
        return spelt

    def case(self) -> LinePlanCase:
        if not self.sections:
            raise BadInputError("there is no network: add a table of sections, with from, to and length_km")
        parts = {part: getattr(self, part) for part in LinePlanCase.model_fields.keys() - {"format"}}
        require_sound(case := record(LinePlanCase, "", **parts))
        return case

    def set_demand(self, demand: list[Demand], place: str) -> None:
        given = {(found.from_, found.to): found.passengers for found in demand}
        if inside := sum(people for (here, there), people in given.items() if here == there):
            self.notes.dropped("demand", f"{inside:g} passengers who end where they start", place)
        self.demand = [found for found in demand if found.passengers and found.from_ != found.to]
        if uneven := sum(0 < given.get((there, here), 0) < people for (here, there), people in given.items()):
            self.notes.assumed("demand", f"the busier direction counts for {counted(uneven, 'pair')}", place)
