"""A case: everything that a rescheduling needs to know."""

from typing import Literal

from pydantic import Field

from app.railway.fields import Record
from app.railway.incident import Incident
from app.railway.limits import MAX_PINS
from app.railway.network import Network
from app.railway.pins import Pin
from app.railway.plan import Plan, timetable_as_plan
from app.railway.policy import Policy
from app.railway.timetable import Timetable


class Case(Record):
    format: Literal["railmend-case/1"] = "railmend-case/1"
    name: str | None = Field(default=None, max_length=200)
    description: str | None = Field(default=None, max_length=10_000)
    network: Network
    timetable: Timetable
    incident: Incident
    policy: Policy = Policy()
    plan_in_force: Plan | None = None
    """The plan that trains are running to. Departing from it has a cost."""
    pins: list[Pin] = Field(default=[], max_length=MAX_PINS)

    def running_plan(self) -> Plan:
        """What trains are running to: the plan in force, or else the timetable."""
        return self.plan_in_force or timetable_as_plan(self.timetable)

    def undisturbed(self) -> "Case":
        """The bare timetable at the start of its day."""
        return Case(network=self.network, timetable=self.timetable, incident=Incident(now=0))
