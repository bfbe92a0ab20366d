"""The plans found so far. They leave here only as a front, and only after the checker has passed them."""

import time
from collections.abc import Sequence

from app.platforming.checker import Checker
from app.platforming.past import bookings
from app.platforming.problem import Problem, Slots
from app.platforming.result import Front, Point, Stay
from app.platforming.schematic import schematic
from app.platforming.staircase import Archive, Measure
from app.platforming.stays import Stays
from app.railway.budget import Budget
from app.railway.errors import NoPlanError
from app.railway.progress import Progress, Report

_MOST_NAMED = 12
_SHARE_FOR_REPORTS = 0.1
_LONGEST_SILENCE_S = 15


class Findings:
    def __init__(self, problem: Problem, budget: Budget, method: str, report: Report[Front] | None) -> None:
        self.problem, self._budget, self._method, self._report = problem, budget, method, report
        self.plans: Archive[Slots] = Archive()
        self.floor: list[Measure] = [(0, sum(visit.delay(visit.earliest) for visit in problem.visits))]
        self._checker, self._stays = Checker(problem.case, problem.routes), Stays(problem)
        self._checked: dict[Measure, list[Stay]] = {}
        self._check_s = self._quiet_until = 0.0
        self._published: object = None
        self._digest = problem.case.digest()

    @property
    def complete(self) -> bool:
        return bool(self.floor) and list(self.plans.items) == self.floor

    @property
    def closing_s(self) -> float:
        """About how long the last front will take to check."""
        return min(0.2 * self._budget.seconds, 2 * self._check_s * max(len(self.plans.items), len(self.floor)))

    def offer(self, slots: Slots) -> None:
        self.plans.offer(self.problem.measure(slots), slots)

    def publish(self) -> None:
        began, state = time.monotonic(), (list(self.plans.items), [m in self.floor for m in self.plans.items])
        if self.plans.items and not self._checked:
            self._check(*next(iter(self.plans.items.items())))
        if self._report and self.plans.items and state != self._published and began >= self._quiet_until:
            self._report(Progress(self.front(), self._budget.elapsed))
            self._published = state
            self._quiet_until = began + min(_LONGEST_SILENCE_S, (time.monotonic() - began) / _SHARE_FOR_REPORTS)

    def impossible(self, trains: Sequence[int]) -> NoPlanError:
        case = self.problem.case
        names = [case.trains[train].id for train in trains]
        pinned = [f"the pin of {pin.train}" for pin in case.pins if pin.train in names]
        staying = [f"{t.id}, which stays for good" for t in case.trains if t.id in names and t.departure is None]
        tracks = {option.track for train in trains for option in self.problem.visits[train].options}
        closed = [closure.describe() for closure in case.closures if closure.circuit or closure.track in tracks]
        listed = ", ".join(names[:_MOST_NAMED]) + " and others" * (len(names) > _MOST_NAMED)
        causes = [*pinned, *staying, *closed][:_MOST_NAMED]
        return NoPlanError(f"No plan keeps every rule for {listed}.{' Look at:' * bool(causes)}", causes, proved=True)

    def front(self) -> Front:
        if not self.plans.items:
            raise NoPlanError("No plan was found in time; allow more, or take out some pins.", proved=False)
        case, plans = self.problem.case, self.plans.items
        self._checked = {m: self._checked.get(m) or self._check(m, slots) for m, slots in plans.items()}
        distinct = {id(stay): stay for stays in self._checked.values() for stay in stays}
        position = {key: index for index, key in enumerate(distinct)}
        used = {move.route for stay in distinct.values() for move in (stay.inbound, stay.outbound) if move}
        return Front(
            station=case.station.id,
            method=self._method,
            complete=self.complete,
            case_digest=self._digest,
            now=case.now,
            track_clearance_s=case.station.rules.track_clearance_s,
            points=[self._point(measure, stays, position) for measure, stays in self._checked.items()],
            trains=bookings(case, self.problem.known),
            stays=list(distinct.values()),
            closures=case.closures,
            schematic=schematic(self.problem.routes, used),
        )

    def _check(self, measure: Measure, slots: Slots) -> list[Stay]:
        began = time.monotonic()
        stays = self._stays.of(slots)
        verdict = self._checker.check(stays)
        if verdict.faults or (verdict.penalty, verdict.delay_s) != measure:
            raise RuntimeError(f"the checker refused a plan measured at {measure}: {verdict}")
        self._checked[measure], self._check_s = stays, time.monotonic() - began
        return stays

    def _point(self, measure: Measure, stays: list[Stay], position: dict[int, int]) -> Point:
        moved = (
            train.track not in (None, stay.track) and not self.problem.known[train.id].arrived
            for train, stay in zip(self.problem.case.trains, stays, strict=True)
        )
        return Point(
            delay_s=measure[1],
            knock_on_s=sum(stay.knock_on_s for stay in stays),
            penalty=measure[0],
            track_changes=sum(moved),
            trains_held=sum(stay.knock_on_s > 0 for stay in stays),
            proved=measure in self.floor,
            least_delay_s=min(delay for penalty, delay in self.floor if penalty <= measure[0]),
            stays=[position[id(stay)] for stay in stays],
        )
