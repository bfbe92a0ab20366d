"""The dispatcher's options for one situation. Each is solved to its own aim, and checked and priced by the day's."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from app.dispatch.jobs.messages import Found, News, Option, PinsDropped, Withdrawn
from app.dispatch.plans.digest import Digest, digest
from app.formats.native import plan_as_json
from app.railway.budget import Budget
from app.railway.case import Case
from app.railway.checker import Checker
from app.railway.errors import NoPlanError
from app.railway.limits import MAX_WEIGHT
from app.railway.plan import Plan, mismatches
from app.railway.progress import Paced, Progress
from app.reschedule.solve import solve
from app.store.columns import pack

MAIN_SHARE = 0.6
LEAST_INTERVAL_S = 1
CHANGED_TRAIN_MINUTES = 120
"""For the fewest changes: the minutes of summed delay worth accepting to leave one more train as it is."""
CHANGED_ORDER_MINUTES = 30
"""And to save one order for another track or unit."""


@dataclass(frozen=True)
class _Offer:
    plan: Plan
    digest: Digest

    @property
    def cost(self) -> float:
        return self.digest.figures.cost

    @property
    def upheaval(self) -> tuple[int, int]:
        figures = self.digest.figures
        return self.digest.changed_trains, figures.track_changes + figures.unit_changes


def find_options(
    case: Case, guide: Plan | None, budget: Budget, tell: Callable[[News], None], pins_may_go: bool
) -> None:
    if guide and mismatches(case.timetable, guide):
        guide = None  # A what-if keeps its timetable even if the day is given another.
    try:
        _Options(case, budget, tell).find(guide)
    except NoPlanError as error:
        if not (case.pins and pins_may_go) or budget.stop.is_set():
            raise
        tell(PinsDropped(f"These plans ignore the pins, which cannot all be kept. {error}"))
        again = Budget(max(budget.remaining, budget.seconds / 2), budget.seed, budget.threads, budget.stop)
        _Options(case.model_copy(update={"pins": []}), again, tell).find(guide)


class _Options:
    def __init__(self, case: Case, budget: Budget, tell: Callable[[News], None]) -> None:
        self._case, self._budget, self._tell = case, budget, tell
        self._checker, self._running = Checker(case), case.running_plan()
        self._offers: dict[Option, _Offer] = {}

    def find(self, guide: Plan | None) -> None:
        budget, unsearched = self._budget, list[Plan]()
        with Paced(self._report, LEAST_INTERVAL_S) as report:
            best = solve(
                self._case,
                budget.part(budget.seconds * MAIN_SHARE),
                report=report,
                checker=self._checker,
                guide=guide,
                baseline=unsearched.append,
            )
        self._publish("least_delay", self._offer(best))
        variants = list(self._variants(self._offers["least_delay"]))
        for plan in unsearched:
            self._consider("fcfs", plan)
        for position, (option, variant) in enumerate(variants):
            if budget.stop.is_set():
                return
            try:
                plan = solve(
                    variant,
                    budget.part(budget.remaining / (len(variants) - position)),
                    checker=Checker(variant),
                    guide=best,
                )
            except NoPlanError:
                continue
            self._consider(option, plan)

    def _report(self, progress: Progress[Plan]) -> None:
        shown = self._offers.get("least_delay")
        if shown is None or progress.result.cost != shown.cost or not shown.plan.lower_bound:
            self._publish("least_delay", self._offer(progress.result))

    def _offer(self, plan: Plan) -> _Offer:
        return _Offer(plan, digest(self._checker.view(plan), self._running))

    def _publish(self, option: Option, offer: _Offer) -> None:
        self._offers[option] = offer
        self._tell(Found(pack(plan_as_json(offer.plan)), offer.cost, option, offer.digest.model_dump(mode="json")))

    def _variants(self, best: _Offer) -> Iterator[tuple[Option, Case]]:
        case, policy, figures = self._case, self._case.policy, best.digest.figures
        if best.digest.changed_trains > 1 or best.upheaval[1]:
            minute = policy.weights.delay_minute or 1
            train, order = (min(minute * each, MAX_WEIGHT) for each in (CHANGED_TRAIN_MINUTES, CHANGED_ORDER_MINUTES))
            steady = {
                "replanned_train": train,
                "replanned_track": order,
                "replanned_unit": order,
                "replanned_minute": 0,
            }
            steadier = policy.model_copy(update={"weights": policy.weights.model_copy(update=steady)})
            yield "fewest_changes", case.model_copy(update={"policy": steadier, "plan_in_force": self._running})
        if figures.cancelled_trains > len(case.incident.cancelled) and policy.cancel:
            yield "no_cancellations", case.model_copy(update={"policy": policy.model_copy(update={"cancel": False})})
        if figures.opposite_tracks:
            closed = policy.model_copy(update={"opposite_tracks": None})
            yield "no_opposite_tracks", case.model_copy(update={"policy": closed})

    def _consider(self, option: Option, plan: Plan) -> None:
        verdict, best = self._checker.check(plan, most=1), self._offers["least_delay"]
        if not verdict.valid:
            return
        bound = min(best.plan.lower_bound or 0, verdict.cost)
        priced = {"cost": verdict.cost, "lower_bound": bound, "status": "feasible", "explanation": None}
        offer = self._offer(plan.model_copy(update=priced))
        if offer.cost < best.cost:
            # The search for another aim has chanced on a better plan for the main one.
            self._publish("least_delay", offer)
            self._withdraw_pointless()
        elif self._has_a_point(option, offer):
            self._publish(option, offer)

    def _has_a_point(self, option: Option, offer: _Offer) -> bool:
        """First come, first served is always shown, as the yardstick."""
        best = self._offers["least_delay"]
        others = [found for name, found in self._offers.items() if name not in (option, "fcfs")]
        if option == "fcfs":
            return True
        if any(found.plan.trains == offer.plan.trains for found in others):
            return False
        if option == "fewest_changes":
            return offer.upheaval < best.upheaval
        figure = "cancelled_trains" if option == "no_cancellations" else "opposite_tracks"
        return bool(getattr(offer.digest.figures, figure) < getattr(best.digest.figures, figure))

    def _withdraw_pointless(self) -> None:
        for option, offer in list(self._offers.items()):
            if option != "least_delay" and not self._has_a_point(option, offer):
                del self._offers[option]
                self._tell(Withdrawn(option))
