"""R1 to R4: which trains run, and each call's own times."""

from collections.abc import Iterator

from app.railway.checker.conflict import Conflict, Rule
from app.railway.checker.setting import Setting
from app.railway.checker.view import PlanView
from app.railway.clock import format_duration, short_clock
from app.railway.pins import CancelPin
from app.railway.plan import Plan, mismatches


def about_train(setting: Setting, name: str, rule: Rule, kind: str, cause: str) -> Conflict:
    """A conflict about a train as a whole, placed at its timetabled start."""
    calls = setting.trains[name].calls if name in setting.trains else []
    start, end = (calls[0].first_time, calls[-1].last_time) if calls else (0, 0)
    stations = [call.station for call in calls[:1]]
    return Conflict(rule=rule, kind=kind, trains=[name], stations=stations, start=start, end=end, cause=cause)


def shape(setting: Setting, plan: Plan) -> Iterator[Conflict]:
    """Nothing else can be judged until this finds nothing."""
    for name, cause in mismatches(setting.case.timetable, plan):
        yield about_train(setting, name, "R1", "train_list", cause)
    for run in plan.trains:
        if run.cancelled or (run.id in setting.trains and run.calls == setting.trains[run.id].calls):
            continue
        for call in run.calls:
            if call.station in setting.tracks and call.track not in setting.tracks[call.station]:
                yield about_train(setting, run.id, "R8", "unknown_track", f"{call.station} has no track {call.track}")


def cancellations(view: PlanView) -> Iterator[Conflict]:
    setting = view.setting
    decided = {pin.train for pin in setting.case.pins if isinstance(pin, CancelPin)}
    if in_force := setting.case.plan_in_force:
        decided |= {run.id for run in in_force.trains if run.cancelled}
    for train in view.cancelled:
        past = setting.past.trains[train.id]
        if past.left:
            yield about_train(setting, train.id, "R1", "cancelled_after_leaving", "is cancelled, but has already left")
        elif not (past.cancelled or (train.cancellable and (setting.policy.cancel or train.id in decided))):
            yield about_train(setting, train.id, "R1", "not_cancellable", "may not be cancelled")
    for name, run in view.runs.items():
        if run.past.cancelled:
            yield about_train(setting, name, "R1", "reported_cancelled", "runs, but is reported as cancelled")


def event_times(view: PlanView) -> Iterator[Conflict]:
    now = view.setting.now
    for run in view.troubled:
        for visit in run.visits:
            planned, past = visit.planned, visit.past
            nothing_known = past.track is None and not run.past.delays
            if nothing_known and now <= planned.arrival <= visit.arrival and planned.departure <= visit.departure:
                continue
            for event, time, timetabled in visit.events():
                happened = past.time(event)
                if happened is None:
                    earliest = max(now, timetabled + run.past.delay_s(visit.index, event))
                    if time < earliest:
                        cause = f"the {event} cannot be before {short_clock(earliest)}"
                        yield visit.conflict("R3", "too_early", cause, earliest - time)
                elif time != happened:
                    cause = f"the {event} happened at {short_clock(happened)} and cannot move"
                    yield visit.conflict("R2", "past_time", cause, abs(time - happened))
            if past.track not in (None, visit.track):
                yield visit.conflict("R2", "past_track", f"the train has already taken track {past.track}")


def dwells(view: PlanView) -> Iterator[Conflict]:
    observed = view.setting.past.observed
    for run in view.troubled:
        for visit in run.visits[1:-1]:
            needed, dwell = visit.planned.least_dwell_s, visit.departure - visit.arrival
            if (
                dwell < needed
                and (dwell or visit.planned.stands)
                and not (observed and visit.past.departure is not None)
            ):
                cause = f"the {visit.use} must last {format_duration(needed)}"
                yield visit.conflict("R4", "short_dwell", cause, needed - dwell)
