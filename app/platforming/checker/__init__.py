"""Judges a plan against its case, rule by rule. It shares no constraint with the solvers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from app.platforming.case import EVENTS, StationCase
from app.platforming.checker.rules import OWN_RULES, SHARED_RULES
from app.platforming.checker.view import PlanView, Run, Seen
from app.platforming.past import bookings, known_of
from app.platforming.result import Front, Stay
from app.platforming.routes import Routes
from app.platforming.validation import require_sound


class Fault(NamedTuple):
    rule: str
    text: str


@dataclass(frozen=True)
class Verdict:
    faults: list[Fault]
    delay_s: int = 0
    penalty: int = 0


class Checker:
    """Made once for a case, since a front has many plans."""

    def __init__(self, case: StationCase, routes: Routes) -> None:
        self.case, self.routes = case, routes
        self.known = known_of(case, routes)
        self.trains = {train.id: train for train in case.trains}
        self.across = {track: position for position, track in enumerate(routes.tracks)}
        self._sound: dict[int, Seen] = {}
        """Stays that keep the rules for one train, by identity: the plans of a front share most of theirs."""

    def check(self, stays: Sequence[Stay]) -> Verdict:
        if sorted(stay.train for stay in stays) != sorted(self.trains):
            return Verdict([Fault("outline", "the plan does not list each train of the case once")])
        new = [stay for stay in stays if id(stay) not in self._sound]
        if faults := list(self._outline(new)):
            return Verdict(faults)
        fresh = {id(stay): self._see(stay) for stay in new}
        seen = [self._sound.get(id(stay)) or fresh[id(stay)] for stay in stays]
        for rules, judged in ((OWN_RULES, list(fresh.values())), (SHARED_RULES, seen)):
            plan = PlanView(self.case, self.routes, self.known, judged)
            faults += [Fault(name, text) for name, rule in rules.items() for text in rule(plan)]
        if not faults:
            self._sound |= fresh
        return Verdict(faults, sum(one.delay_s for one in seen), sum(one.penalty for one in seen))

    def _see(self, stay: Stay) -> Seen:
        train, runs = self.trains[stay.train], {}
        for event in EVENTS:
            if move := stay.move(event):
                timing, time = self.routes.timing(move.route, train.kind == "through"), stay.time(event) or 0
                starts = time - timing.run_s if event == "arrival" else time
                released, past = [starts + s for s in timing.clear_s], event in self.known[train.id].happened
                route = self.routes.by_id[move.route]
                runs[train.id, event] = Run(train.id, route, time, starts - timing.lock_ahead_s, starts, released, past)
        return Seen(train, stay, runs, self._delay(stay), self._penalty(stay))

    def _outline(self, stays: Sequence[Stay]) -> Iterator[Fault]:
        for stay in stays:
            train = self.trains[stay.train]
            if stay.track not in self.routes.tracks:
                yield Fault("outline", f"{train.id} is on track {stay.track}, which the station does not have")
            for event in EVENTS:
                move, line = stay.move(event), train.line(event)
                route = self.routes.by_id.get(move.route) if move else None
                found = (route.event, route.line, route.track) if route else move
                if found != ((event, line, stay.track) if line else None):
                    yield Fault("outline", f"{train.id} has no proper route for its {event} on track {stay.track}")
                if (stay.time(event) is None) != (train.time(event) is None):
                    yield Fault("outline", f"{train.id} must have a time of {event} just if its timetable has one")

    def _delay(self, stay: Stay) -> int:
        train = self.trains[stay.train]
        late = [max(0, (stay.time(event) or 0) - due) for event in EVENTS if (due := train.time(event)) is not None]
        return sum(late if self.case.policy.delay == "both" else late[-1:])

    def _penalty(self, stay: Stay) -> int:
        planned, scale = self.trains[stay.train].track, self.case.policy.track_change
        if planned in (None, stay.track) or self.known[stay.train].arrived:
            return 0
        return scale[min(abs(self.across[stay.track] - self.across[planned or ""]), len(scale)) - 1]


def faults_of(case: StationCase, front: Front) -> list[str]:
    """What is wrong with a front from a file, whose plans and figures may have been edited."""
    checker, found = Checker(case, require_sound(case)), []
    if not front.points or front.trains != bookings(case, checker.known):
        return ["it has no plans for this case's trains and delays"]
    for index, point in enumerate(front.points):
        listed = all(0 <= position < len(front.stays) for position in point.stays)
        if not listed or [stay.train for stay in front.plan(index)] != list(checker.trains):
            found.append(f"plan {index + 1}: it does not list the case's trains in their order")
            continue
        verdict = checker.check(front.plan(index))
        found += [f"plan {index + 1}: {fault.text}" for fault in verdict.faults]
        if not verdict.faults and (verdict.delay_s, verdict.penalty) != (point.delay_s, point.penalty):
            found.append(f"plan {index + 1}: its delay is {verdict.delay_s} s and its penalty {verdict.penalty}")
    return found
