"""A plan in the form in which the rules read it, and the parts of it that they need to judge."""

from collections.abc import Iterable
from functools import cached_property
from operator import attrgetter

from app.railway.checker.runs import Entries, Run, Visit, lay_out
from app.railway.checker.setting import Setting
from app.railway.plan import Plan, as_timetabled

_placing = attrgetter("arrival", "departure", "track", "holds_from", "holds_until")


class PlanView:
    """The plan must list the timetable's trains and calls.

    Beside the view of a `valid` plan, only what differs from that plan is laid out again and is open to doubt.
    That may also be the view of the timetable on an undisturbed day. The past only ever excuses a conflict between
    two trains, so the trains that this case concerns are then in doubt each by itself, but not in pairs.
    """

    def __init__(self, setting: Setting, plan: Plan, valid: "PlanView | None" = None) -> None:
        self.setting, self.plan = setting, plan
        self.cancelled = [setting.trains[run.id] for run in plan.trains if run.cancelled]
        known = valid.runs if valid and _are_comparable(plan, valid.plan) else {}
        outdated = _outdated(setting, valid.setting) if valid else set()
        self.runs: dict[str, Run] = {}
        self.doubted: list[Run] = []
        # A train that is newly cancelled frees its tracks, which can take away another's right to an opposite one.
        self._stations = {call.station for train in self.cancelled if train.id in known for call in train.calls}
        for entries in _entries(plan):
            name = entries.own.id
            run = before = known.get(name)
            if run is None or name in outdated or run.entries != entries:
                self.doubted.append(run := lay_out(setting, entries))
                self._stations.update(_where_moved(before, run) if known else ())
            self.runs[name] = run
        self.doubts_all = not known
        self._timetabled: dict[str, Run] = {}

    def doubting_all(self) -> "PlanView":
        whole = PlanView(self.setting, self.plan, self)
        whole.doubted, whole.doubts_all = list(whole.runs.values()), True
        return whole

    @cached_property
    def troubled(self) -> list[Run]:
        """The doubted runs whose own times and tracks need judging. The timetable's are feasible by definition."""
        return [run for run in self.doubted if not run.as_timetabled or run.train.id in self.setting.concerned]

    @cached_property
    def doubted_visits(self) -> list[Visit]:
        """Every train's, in the plan's order, at each station where a train has moved."""
        if self.doubts_all:
            return [visit for run in self.doubted for visit in run.visits]
        stations = self._stations
        return [visit for run in self.runs_at(stations) for visit in run.visits if visit.station in stations]

    def timetabled(self, visit: Visit) -> Visit:
        """The same call as the timetable has it."""
        setting, name = self.setting, visit.train
        if name not in self._timetabled:
            own = as_timetabled(setting.trains[name], setting.feeders.get(name))
            feeder, onward = (
                as_timetabled(setting.trains[linked], setting.feeders.get(linked)) if linked else None
                for linked in (setting.feeders.get(name), setting.trains[name].next)
            )
            self._timetabled[name] = lay_out(setting, Entries(own, feeder, onward))
        return self._timetabled[name].visits[visit.index]

    def runs_at(self, stations: Iterable[str]) -> list[Run]:
        """In the plan's order."""
        names = self.setting.trains_at(stations)
        return [run for name, run in self.runs.items() if name in names]

    def off_timetable(self) -> list[Run]:
        return [run for run in self.runs.values() if not run.as_timetabled]


def _are_comparable(plan: Plan, other: Plan) -> bool:
    """The order of the trains settles ties between them, so it must be the same."""
    same_order = [run.id for run in plan.trains] == [run.id for run in other.trains]
    return same_order and set(plan.lead_time_exceptions) >= set(other.lead_time_exceptions)


def _outdated(setting: Setting, earlier: Setting) -> set[str]:
    """The trains whose runs in an earlier setting, which is this one or the undisturbed one, do not serve for this."""
    if earlier is setting:
        return set()
    return setting.concerned | earlier.concerned | setting.in_force_off_timetable


def _where_moved(before: Run | None, run: Run) -> list[str]:
    """The stations at which the run may meet other trains differently, with both ends of each section where it may."""
    stations = [visit.station for visit in run.visits]
    if before is None or before.past.standing_since != run.past.standing_since:
        return stations
    if before.entries == run.entries:
        return []
    moved = stations[:1] if before.unit != run.unit else []
    for index, (old, new) in enumerate(zip(before.visits, run.visits, strict=True)):
        if _placing(old) != _placing(new):
            moved += stations[max(0, index - 1) : index + 2]
    return moved


def _entries(plan: Plan) -> list[Entries]:
    """Of the running trains. Where several take one unit, it is fitted to the last."""
    by_id, running = plan.trains_by_id(), [(run, run.worked_by.train) for run in plan.trains if not run.cancelled]
    onward = {feeder: run for run, feeder in running}
    return [
        Entries(run, by_id.get(feeder) if feeder and onward[feeder] is run else None, onward.get(run.id))
        for run, feeder in running
    ]
