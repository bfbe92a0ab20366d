"""What the dispatcher has already decided: the pins, and the plan in force within the lead time."""

from collections.abc import Iterator

from app.railway.checker.calls import about_train
from app.railway.checker.conflict import Conflict
from app.railway.checker.runs import Run, Visit
from app.railway.checker.view import PlanView
from app.railway.clock import short_clock
from app.railway.fields import Event
from app.railway.pins import CancelPin, OrderPin, Pin, TimePin, TrackPin, UnitPin, pinned_trains
from app.railway.plan import TrainPlan


def _visit(run: Run, station: str, number: int) -> Visit:
    return run.visits[run.train.call_index(station, number) or 0]


def _time(visit: Visit, event: Event) -> int:
    return visit.arrival if event == "arrival" else visit.departure


def pins(view: PlanView) -> Iterator[Conflict]:
    for pin in view.setting.case.pins:
        cause = f"breaks {pin.describe()}"
        wrong = [name for name in pinned_trains(pin) if (name in view.runs) == isinstance(pin, CancelPin)]
        if wrong:
            yield about_train(view.setting, wrong[0], "pin", pin.kind, cause)
        elif not isinstance(pin, CancelPin):
            yield from _running_pin(view, pin, cause)


def _running_pin(view: PlanView, pin: Pin, cause: str) -> Iterator[Conflict]:
    run = view.runs[pin.train]
    if isinstance(pin, UnitPin) and run.unit != pin.unit:
        yield run.visits[0].conflict("pin", pin.kind, cause)
    if not isinstance(pin, TimePin | TrackPin | OrderPin):
        return
    visit = _visit(run, pin.station, pin.visit)
    if isinstance(pin, TrackPin) and visit.track != pin.track:
        yield visit.conflict("pin", pin.kind, cause)
    if isinstance(pin, TimePin) and (missed := abs(_time(visit, pin.event) - pin.time)):
        yield visit.conflict("pin", pin.kind, cause, missed)
    if isinstance(pin, OrderPin):
        other = _visit(view.runs[pin.before], pin.station, pin.before_visit)
        if (missed := _time(visit, pin.event) + 1 - _time(other, pin.event)) > 0:
            yield visit.conflict("pin", pin.kind, cause, missed).model_copy(update={"trains": pinned_trains(pin)})


def lead_time(view: PlanView) -> Iterator[Conflict]:
    setting = view.setting
    if not setting.policy.lead_time_s:
        return
    until, excepted = setting.now + setting.policy.lead_time_s, set(view.plan.lead_time_exceptions)
    cause = f"departs from the plan in force, which stays until {short_clock(until)}"
    doubted = {run.train.id for run in view.doubted}
    for in_force in setting.past.running_plan.trains:
        run = view.runs.get(in_force.id)
        if in_force.id in excepted or setting.past.trains[in_force.id].cancelled:
            continue
        if run is None:
            if not in_force.cancelled and in_force.calls[0].first_time < until:
                yield about_train(setting, in_force.id, "lead", "cancellation", cause)
        elif in_force.cancelled:
            if not run.past.left and run.visits[0].departure < until:
                yield about_train(setting, in_force.id, "lead", "cancellation", cause)
        elif in_force.id in doubted:
            yield from _within_lead_time(run, in_force, until, cause)


def _within_lead_time(run: Run, in_force: TrainPlan, until: int, cause: str) -> Iterator[Conflict]:
    if not run.past.left and in_force.calls[0].first_time < until and run.unit != in_force.worked_by:
        yield run.visits[0].conflict("lead", "unit", cause)
    for visit, call in zip(run.visits, in_force.calls, strict=True):
        if visit.past.track is None and call.first_time < until and visit.track != call.track:
            yield visit.conflict("lead", "track", cause)
        for event, due in call.events():
            moved = abs(min(_time(visit, event), until) - min(due, until))
            if moved and visit.past.time(event) is None:
                yield visit.conflict("lead", "time", cause, moved)
