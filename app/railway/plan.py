"""A plan: for every train its times, tracks and unit, or that it is cancelled."""

from typing import Literal, Self

from pydantic import Field, model_validator

from app.railway.explanation import Explanation
from app.railway.fields import Name, Record
from app.railway.limits import MAX_CALLS_PER_TRAIN, MAX_TRAINS
from app.railway.timetable import TimedCall, Timetable, Train


class Unit(Record):
    source: Literal["own", "spare", "train"]
    train: Name | None = None
    """With source `train`: the train that brings the unit."""

    @model_validator(mode="after")
    def _names_a_train_when_it_should(self) -> Self:
        if (self.source == "train") != (self.train is not None):
            raise ValueError('"train" must be given when the source is "train", and only then')
        return self

    @classmethod
    def brought_by(cls, feeder: str | None) -> "Unit":
        return OWN_UNIT if feeder is None else cls(source="train", train=feeder)

    def describe(self) -> str:
        return {"own": "its own unit", "spare": "a spare unit", "train": f"the unit of {self.train}"}[self.source]


OWN_UNIT = Unit(source="own")
SPARE_UNIT = Unit(source="spare")


class TrainPlan(Record):
    id: Name
    cancelled: bool = False
    unit: Unit | None = None
    """Its own if left out."""
    calls: list[TimedCall] = Field(default=[], max_length=MAX_CALLS_PER_TRAIN)

    @property
    def worked_by(self) -> Unit:
        return self.unit or OWN_UNIT


class Plan(Record):
    format: Literal["railmend-plan/1"] = "railmend-plan/1"
    status: Literal["optimal", "feasible"] = "feasible"
    """`optimal` only when proved."""
    cost: float | None = None
    lower_bound: float | None = None
    """No valid plan for the case costs less."""
    lead_time_exceptions: list[Name] = []
    """Trains that had to be held although their plan was within the lead time."""
    explanation: Explanation | None = None
    trains: list[TrainPlan] = Field(max_length=MAX_TRAINS)

    def trains_by_id(self) -> dict[str, TrainPlan]:
        return {train.id: train for train in self.trains}


def as_timetabled(train: Train, feeder: str | None) -> TrainPlan:
    return TrainPlan(id=train.id, unit=Unit.brought_by(feeder), calls=list(train.calls))


def timetable_as_plan(timetable: Timetable) -> Plan:
    feeders = timetable.feeders()
    return Plan(trains=[as_timetabled(train, feeders.get(train.id)) for train in timetable.trains])


def keeps_timetable(train: Train, run: TrainPlan) -> bool:
    """In every time and track. The run must list the train's calls."""
    return run.calls == train.calls or all(
        call.departure == planned.departure and call.arrival == planned.arrival and call.track == planned.track
        for call, planned in zip(run.calls, train.calls, strict=True)
    )


def mismatches(timetable: Timetable, plan: Plan) -> list[tuple[str, str]]:
    """The trains that the plan does not list as the timetable has them, each with the cause."""
    timetabled, found, seen = timetable.trains_by_id(), [], set()
    for run in plan.trains:
        if run.id not in timetabled:
            found.append((run.id, "is not in the timetable"))
        elif run.id in seen:
            found.append((run.id, "is listed twice"))
        elif not (run.cancelled or _lists_calls(timetabled[run.id], run)):
            found.append((run.id, "does not keep the calls of its timetable"))
        seen.add(run.id)
    return found + [(name, "is missing from the plan") for name in timetabled if name not in seen]


def _lists_calls(train: Train, run: TrainPlan) -> bool:
    # Most runs hold the timetable's own call objects, which compare at once.
    return run.calls == train.calls or list(map(_outline, run.calls)) == list(map(_outline, train.calls))


def _outline(call: TimedCall) -> tuple[str, bool, bool]:
    return call.station, call.arrival is None, call.departure is None
