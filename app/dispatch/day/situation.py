"""From all that is known of a day to the situation that a solver or the checker is given."""

from collections.abc import Mapping

from pydantic import TypeAdapter
from sqlalchemy.orm import Session

from app.dispatch.day import presumption
from app.dispatch.day.clock import now_of
from app.dispatch.day.disruptions import disruptions_of
from app.dispatch.day.rows import settings_of
from app.dispatch.day.running import records_of
from app.dispatch.library import Situation
from app.dispatch.refusals import find
from app.dispatch.service import Service
from app.railway.case import Case
from app.railway.incident import Actual, Disruption, Incident
from app.railway.past import Past
from app.railway.pins import KeepPin, OrderPin, Pin, TimePin, TrackPin, pinned_trains
from app.railway.plan import Plan
from app.railway.timetable import Timetable
from app.store.tables import DayRow, PlanRow

PINS: TypeAdapter[list[Pin]] = TypeAdapter(list[Pin])


def _held_by(service: Service, session: Session, row: PlanRow) -> list[str]:
    earlier = service.library.scene(session, row.situation_id).situation.held
    return list(dict.fromkeys([*earlier, *row.digest["held"]]))


def situation_now(
    service: Service,
    session: Session,
    day: DayRow,
    *,
    proposal: tuple[Plan, list[str]] | None = None,
    supposing: Mapping[str, Disruption | None] | None = None,
    pins: list[Pin] | None = None,
) -> Situation:
    """`proposal` is a plan to be judged, with the trains that it holds. `supposing` replaces disruptions by id."""
    library, settings, now = service.library, settings_of(day), now_of(day)
    timetable = library.timetable(session, day.timetable_id)
    in_force = library.plan(session, day.plan_in_force_id) if day.plan_in_force_id else timetable.running_plan()
    expected, held = proposal or (in_force, [])
    runs = expected.trains_by_id()
    if proposal is None and day.holding_plan_id:
        holding = library.plan(session, day.holding_plan_id).trains_by_id()
        held = _held_by(service, session, find(session, PlanRow, day.holding_plan_id))
        held += [name for name, run in runs.items() if presumption.have_parted(run, holding[name], now)]
        runs |= {name: holding[name] for name in held}

    reported = [found for found in disruptions_of(session, day) if found.in_effect]
    by_id = {found.id: found.disruption for found in reported}
    disruptions = [found for found in {**by_id, **(supposing or {})}.values() if found]
    blockages = presumption.KnownBlockages(timetable.network, reported, now)
    actuals: list[Actual] = []
    cancelled, records, is_held = [], records_of(session, day), set(held)
    for train in timetable.timetable.trains:
        run, known = runs[train.id], []
        if record := records.get(train.id):
            if record.cancelled and not record.events:
                cancelled.append(train.id)
                continue
            known = presumption.fixes(record.believed(), run, now, settings.tolerance_s, judging=bool(proposal))
            disruptions += record.forecasts
        if stopped := blockages.stopped(run, known):
            is_held.add(train.id)
        if train.id in is_held:
            known, waiting = presumption.held(train, stopped or run, known, now)
            disruptions += [waiting] if waiting else []
        actuals += presumption.as_actuals(train, known)

    situation = Situation(
        timetable_id=day.timetable_id,
        revision=day.revision,
        dated=Timetable(service_date=day.date, time_zone=day.time_zone, trains=[]),
        incident=Incident(now=now, disruptions=disruptions, actuals=actuals, cancelled=cancelled),
        policy=settings.policy,
        pins=PINS.validate_python(day.pins) if pins is None else pins,
        plan_in_force_id=day.plan_in_force_id,
        held=sorted(is_held),
    )
    if not situation.pins:
        return situation
    return situation.model_copy(update={"pins": _open_pins(library.case(session, situation))})


def _open_pins(case: Case) -> list[Pin]:
    """A pin on something that has happened can only be obeyed already or never."""
    past, trains = Past(case).trains, case.timetable.trains_by_id()

    def is_open(pin: Pin) -> bool:
        if any(past[name].cancelled for name in pinned_trains(pin)):
            return False
        if not isinstance(pin, TimePin | TrackPin | OrderPin):
            return isinstance(pin, KeepPin) or not past[pin.train].left
        call = past[pin.train].calls[trains[pin.train].call_index(pin.station, pin.visit) or 0]
        if isinstance(pin, TrackPin):
            return call.track is None
        return call.time(pin.event) is None and (isinstance(pin, OrderPin) or pin.time >= case.incident.now)

    return [pin for pin in case.pins if is_open(pin)]
