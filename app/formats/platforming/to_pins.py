"""What one plan of a front adds to the line's plan, as pins for the rescheduler."""

from collections.abc import Iterable

from app.platforming.case import EVENTS, LineCall
from app.platforming.result import Front
from app.railway.errors import BadInputError
from app.railway.pins import Pin, TimePin, TrackPin
from app.railway.plan import Plan
from app.railway.timetable import TimedCall


def require_point(front: Front, number: int) -> int:
    """People count the plans of a front from 1. This gives the index."""
    if not 1 <= number <= len(front.points):
        raise BadInputError(f"there is no plan {number}; the front has {len(front.points)}")
    return number - 1


def pins_for(front: Front, index: int, plan: Plan) -> list[TimePin | TrackPin]:
    """Each track that differs from the line's plan, and each time that is later. The rest stays free.

    The front's own expected times will not do: they take in delays and dwells that were set at the station.
    """
    visits = {run.id: [call for call in run.calls if call.station == front.station] for run in plan.trains}

    def on_line(call: LineCall) -> TimedCall:
        if call.visit > len(visits.get(call.train, ())):
            raise BadInputError(f"the rescheduling plan has no such call of {call.train} at {front.station}")
        return visits[call.train][call.visit - 1]

    pins: list[TimePin | TrackPin] = []
    for train, stay in zip(front.trains, front.plan(index), strict=True):
        calls = (train.arrives_as, train.leaves_as)
        moved = dict.fromkeys(call for call in calls if call and on_line(call).track != stay.track)
        pins += [TrackPin(train=c.train, station=front.station, visit=c.visit, track=stay.track) for c in moved]
        for event, call in zip(EVENTS, calls, strict=True):
            if call and (time := stay.time(event)) is not None and time > (on_line(call).time(event) or 0):
                pins.append(TimePin(train=call.train, station=front.station, visit=call.visit, event=event, time=time))
    return pins


def merged_pins(standing: Iterable[Pin], added: Iterable[Pin]) -> list[Pin]:
    """A new pin replaces one on the same time or track."""

    def subject(pin: Pin) -> object:
        if isinstance(pin, TimePin | TrackPin):
            return pin.train, pin.station, pin.visit, pin.event if isinstance(pin, TimePin) else "track"
        return pin

    return list({subject(pin): pin for pin in (*standing, *added)}.values())
