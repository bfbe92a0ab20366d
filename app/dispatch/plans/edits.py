"""A dispatcher's edits, applied to a plan as they would expect. An edit is written like the pin that would keep it."""

from app.railway.case import Case
from app.railway.errors import BadInputError
from app.railway.limits import MAX_HOURS
from app.railway.network import Rules
from app.railway.pins import CancelPin, KeepPin, OrderPin, Pin, TimePin, TrackPin, UnitPin
from app.railway.plan import Plan, TrainPlan, Unit
from app.railway.timetable import TimedCall, Train
from app.railway.validation import pin_problems

MOST_EDITS = 1_000


def require_known(case: Case, pins: list[Pin], field: str) -> None:
    if problems := pin_problems(case.model_copy(update={"pins": pins, "plan_in_force": None})):
        raise BadInputError(field + problem.removeprefix("pins") for problem in problems)


def apply_edits(case: Case, plan: Plan, edits: list[Pin]) -> tuple[Plan, list[TrainPlan]]:
    """The edited plan, which may have conflicts, and the trains in it that were touched."""
    require_known(case, edits, "edits")
    original, trains = plan.trains_by_id(), case.timetable.trains_by_id()
    runs = dict(original)
    for index, edit in enumerate(edits):
        run, train = runs[edit.train], trains[edit.train]
        if isinstance(edit, CancelPin):
            runs[run.id] = TrainPlan(id=run.id, cancelled=True)
        elif isinstance(edit, KeepPin):
            if run.cancelled:
                runs[run.id] = _reinstated(case, train, original[run.id])
        elif isinstance(edit, OrderPin):
            raise BadInputError(f"edits[{index}] (order): an order of trains can only be pinned; move a time instead")
        elif run.cancelled:
            raise BadInputError(f"edits[{index}] ({edit.kind}): {run.id} is cancelled; keep it first")
        elif isinstance(edit, UnitPin):
            _swap_units(runs, run, edit.unit)
        else:
            runs[run.id] = run.model_copy(update={"calls": _edited_calls(case.network.rules, train, run, edit)})
    touched = [run for name, run in runs.items() if run is not original[name]]
    return Plan(trains=list(runs.values()), lead_time_exceptions=plan.lead_time_exceptions), touched


def _reinstated(case: Case, train: Train, planned: TrainPlan) -> TrainPlan:
    if not planned.cancelled:
        return planned
    calls = [TimedCall(station=c.station, arrival=c.arrival, departure=c.departure, track=c.track) for c in train.calls]
    return TrainPlan(id=train.id, unit=Unit.brought_by(case.timetable.feeders().get(train.id)), calls=calls)


def _swap_units(runs: dict[str, TrainPlan], run: TrainPlan, unit: Unit) -> None:
    """The train that was to have the unit gets the one that is freed."""
    for other in list(runs.values()):
        if unit.train and other is not run and not other.cancelled and other.worked_by == unit:
            runs[other.id] = other.model_copy(update={"unit": run.worked_by})
    runs[run.id] = run.model_copy(update={"unit": unit})


def _edited_calls(rules: Rules, train: Train, run: TrainPlan, edit: TimePin | TrackPin) -> list[TimedCall]:
    index, calls = train.call_index(edit.station, edit.visit) or 0, list(run.calls)
    call = calls[index]
    if isinstance(edit, TrackPin):
        calls[index] = call.model_copy(update={"track": edit.track})
        return calls
    shift_s = edit.time - (call.time(edit.event) or 0)
    arrival, passes = call.arrival, not train.calls[index].stands_in(call)
    if edit.event == "arrival":
        arrival = edit.time
    elif arrival is not None and passes and shift_s >= rules.stop_extra_s + max(1, rules.min_dwell_s):
        # A pass that is put back this far becomes a hold, and the train needs time to brake and to start again.
        arrival, shift_s = arrival + rules.stop_extra_s, shift_s + rules.start_extra_s
    elif arrival is not None:
        arrival = edit.time if passes else min(arrival, edit.time)
    if edit.event == "departure":
        departure = edit.time
    elif call.departure is not None:
        departure = edit.time if passes else _shifted(call.departure, train.calls[index].departure, shift_s, edit.time)
        shift_s = departure - call.departure
    calls[index] = call.model_copy(
        update={"arrival": arrival, "departure": None if call.departure is None else departure}
    )
    for later in range(index + 1, len(calls)):
        times, previous = dict[str, int](), calls[later - 1].last_time
        for event, time in calls[later].events():
            # Whatever the timetable stops the train from gaining is not gained further on either.
            times[event] = previous = _shifted(time, train.calls[later].time(event), shift_s, previous)
            shift_s = previous - time
        if calls[later].arrival == calls[later].departure:
            times["arrival"] = previous
        calls[later] = calls[later].model_copy(update=times)
    return calls


def _shifted(time: int, timetabled: int | None, shift_s: int, previous: int) -> int:
    return max(previous, min(MAX_HOURS * 3600, max(time + shift_s, min(time, timetabled or 0))))
