"""Parsed timetables, plans and cases. What is stored never changes, so each process keeps the latest ones."""

import gzip
import threading
from collections import OrderedDict
from collections.abc import Callable
from functools import cached_property
from typing import Generic, TypeVar

from sqlalchemy.orm import Session

from app.dispatch.refusals import find
from app.railway.case import Case
from app.railway.checker import Checker
from app.railway.fields import Record
from app.railway.incident import Incident
from app.railway.pins import Pin
from app.railway.plan import Plan
from app.railway.policy import Policy
from app.railway.timetable import Timetable
from app.store.columns import pack
from app.store.tables import PlanRow, SituationRow, TimetableRow

Kept = TypeVar("Kept")


class Situation(Record):
    """All of a day's case but the timetable. Stored, so later releases must go on reading it."""

    timetable_id: int
    revision: int
    dated: Timetable
    """The day's date and time zone, with no trains."""
    incident: Incident
    policy: Policy
    pins: list[Pin]
    plan_in_force_id: int | None
    held: list[str]
    """Trains that cannot be running to the plan in force; see day/presumption.py."""

    def unconstrained(self) -> "Situation":
        """Pins and the lead time bind the solver. The dispatcher, whose decisions they protect, may overrule them."""
        return self.model_copy(update={"pins": [], "policy": self.policy.model_copy(update={"lead_time_s": 0})})

    def case(self, timetable: Case, in_force: Plan | None) -> Case:
        parts = {
            "timetable": self.dated.model_copy(update={"trains": timetable.timetable.trains}),
            "incident": self.incident,
            "policy": self.policy,
            "pins": self.pins,
            "plan_in_force": in_force and Plan(trains=in_force.trains),
        }
        return timetable.model_copy(update=parts)

    def store(self, session: Session) -> int:
        session.add(row := SituationRow(timetable_id=self.timetable_id, content=pack(self.model_dump(mode="json"))))
        session.flush()
        return row.id


class Scene:
    """A stored situation, ready to judge plans in."""

    def __init__(self, situation: Situation, case: Case) -> None:
        self.situation, self.case = situation, case

    @cached_property
    def running_plan(self) -> Plan:
        return self.case.running_plan()

    @cached_property
    def checker(self) -> Checker:
        return Checker(self.case)

    @cached_property
    def edit_checker(self) -> Checker:
        free = self.situation.unconstrained()
        return Checker(self.case.model_copy(update={"pins": free.pins, "policy": free.policy}))


class _Recent(Generic[Kept]):
    def __init__(self, size: int) -> None:
        self._size, self._lock = size, threading.Lock()
        self._kept: OrderedDict[int, Kept] = OrderedDict()

    def get(self, key: int, load: Callable[[], Kept]) -> Kept:
        with self._lock:
            if key in self._kept:
                self._kept.move_to_end(key)
                return self._kept[key]
        loaded = load()
        with self._lock:
            self._kept[key] = loaded
            if len(self._kept) > self._size:
                self._kept.popitem(last=False)
        return loaded


class Library:
    """Ask only for committed rows: the id of one that is rolled back may be used again."""

    def __init__(self) -> None:
        self._timetables, self._plans, self._scenes = _Recent[Case](8), _Recent[Plan](12), _Recent[Scene](6)
        self._packed_plans = _Recent[bytes](32)

    def timetable(self, session: Session, timetable_id: int) -> Case:
        def load() -> Case:
            return Case.model_validate_json(gzip.decompress(find(session, TimetableRow, timetable_id).case))

        return self._timetables.get(timetable_id, load)

    def packed_plan(self, session: Session, plan_id: int) -> bytes:
        return self._packed_plans.get(plan_id, lambda: find(session, PlanRow, plan_id).content)

    def plan(self, session: Session, plan_id: int) -> Plan:
        def load() -> Plan:
            return Plan.model_validate_json(gzip.decompress(self.packed_plan(session, plan_id)))

        return self._plans.get(plan_id, load)

    def scene(self, session: Session, situation_id: int) -> Scene:
        def load() -> Scene:
            packed = find(session, SituationRow, situation_id).content
            situation = Situation.model_validate_json(gzip.decompress(packed))
            return Scene(situation, self.case(session, situation))

        return self._scenes.get(situation_id, load)

    def case(self, session: Session, situation: Situation) -> Case:
        base, in_force = self.timetable(session, situation.timetable_id), situation.plan_in_force_id
        return situation.case(base, self.plan(session, in_force) if in_force else None)
