"""R10: every running train has a unit, and no unit is in two places."""

from collections import defaultdict
from collections.abc import Iterator

from app.railway.checker.conflict import Conflict
from app.railway.checker.runs import Run
from app.railway.checker.view import PlanView
from app.railway.clock import format_duration
from app.railway.plan import Unit


def _conflict(runs: list[Run], kind: str, cause: str) -> Conflict:
    return runs[0].visits[0].conflict("R10", kind, cause).model_copy(update={"trains": [run.train.id for run in runs]})


def unit_sources(view: PlanView) -> Iterator[Conflict]:
    setting = view.setting
    for run in view.doubted:
        feeder = setting.feeders.get(run.train.id)
        if run.past.unit is not None:
            if run.unit != run.past.unit:
                yield _conflict([run], "unit_fixed", f"has already left with {run.past.unit.describe()}")
            if setting.past.observed:
                continue
        elif run.relinked and (run.train.unit_type is None or run.train.calls[0].border):
            why = "has no unit type" if run.train.unit_type is None else "enters at a border"
            yield _conflict([run], "unit_fixed", f"{why}, so it keeps {Unit.brought_by(feeder).describe()}")
        if run.unit.source == "own" and run.relinked:
            planned = Unit.brought_by(feeder).describe()
            yield _conflict([run], "no_unit", f"has no unit of its own: it is timetabled to take {planned}")
        if run.unit.train is not None:
            yield from _link(view, run.unit.train, run)


def _link(view: PlanView, feeder_name: str, run: Run) -> Iterator[Conflict]:
    feeder, start = view.runs.get(feeder_name), run.visits[0]
    if feeder is None:
        yield _conflict([run], "no_unit", f"takes the unit of {feeder_name}, which does not run")
        return
    end, both = feeder.visits[-1], [run, feeder]
    needed = view.setting.rules.turnaround_s
    if not run.relinked:
        needed = min(needed, start.planned.arrival - end.planned.departure)
    if feeder.train.unit_type != run.train.unit_type:
        yield _conflict(both, "unit_type", f"needs a {run.train.unit_type} unit, not {feeder.train.unit_type}")
    elif end.station != start.station:
        yield _conflict(both, "unit_elsewhere", f"the unit of {feeder_name} ends at {end.station}")
    elif end.planned.border and run.relinked:
        yield _conflict(both, "unit_elsewhere", f"the unit of {feeder_name} has left the area")
    elif (missed := needed - (start.departure - end.arrival)) > 0:
        earlier, later = sorted((end.arrival, start.departure))
        conflict = _conflict(both, "turnaround", f"the unit needs {format_duration(needed)} to turn")
        yield conflict.model_copy(update={"start": earlier, "end": later, "missed_by_s": missed})
    if not view.setting.has_stabling(start.planned) and end.track != start.track:
        conflict = _conflict(both, "no_stabling", f"there is no siding, so the unit stays on track {end.track}")
        yield conflict.model_copy(update={"rule": "R9"})


def unit_stock(view: PlanView) -> Iterator[Conflict]:
    takers: dict[str, list[Run]] = defaultdict(list)
    spares: dict[tuple[str, str], list[Run]] = defaultdict(list)
    for run in view.runs.values():
        if run.unit.train is not None:
            takers[run.unit.train].append(run)
        elif run.unit.source == "spare":
            spares[run.visits[0].station, run.train.unit_type or ""].append(run)
    for feeder, runs in takers.items():
        if len(runs) > 1:
            yield _conflict(runs, "unit_taken_twice", f"each takes the unit of {feeder}")
    for (station, unit_type), runs in spares.items():
        if len(runs) > (stock := view.setting.stations[station].spare_units.get(unit_type, 0)):
            yield _conflict(runs, "no_spare", f"{len(runs)} spare {unit_type} needed, and the station has {stock}")
