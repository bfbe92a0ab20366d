"""What the pins and the lead time demand of each train."""

from collections import defaultdict
from dataclasses import dataclass, field

from app.railway.case import Case
from app.railway.fields import Event
from app.railway.past import Past, TrainPast
from app.railway.pins import CancelPin, OrderPin, TimePin, TrackPin, UnitPin, pinned_trains
from app.railway.plan import Plan, TrainPlan, Unit
from app.reschedule.tables import FOREVER

TrainEvent = tuple[str, int, Event]


@dataclass
class TrainDemands:
    """Sets hold everything demanded, so that two demands which contradict each other leave no choice."""

    runs: bool = False
    cancelled: bool = False
    units: set[Unit] = field(default_factory=set)
    tracks: dict[int, set[str]] = field(default_factory=lambda: defaultdict(set))
    windows: list[tuple[int, Event, int, int]] = field(default_factory=list)
    """Call index, event, earliest and latest time."""


_NOTHING = TrainDemands()


class Demands:
    def __init__(self, case: Case, past: Past, frozen: Plan | None) -> None:
        """What `frozen` has within the lead time must stay."""
        self.trains: dict[str, TrainDemands] = defaultdict(TrainDemands)
        self.orders: list[tuple[TrainEvent, TrainEvent]] = []
        self._add_pins(case)
        until = case.incident.now + case.policy.lead_time_s
        timetabled = case.timetable.trains_by_id() if frozen else {}
        for run in frozen.trains if frozen and case.policy.lead_time_s else ():
            happened, due = past.trains[run.id], timetabled[run.id].calls[0].first_time
            # Nothing happens before its timetabled time, so that alone keeps a later train out of the lead time.
            later = due >= until and (run.cancelled or run.calls[0].first_time >= until)
            if not (happened.cancelled or later or happened.calls[-1].arrival is not None):
                self._freeze(run, happened, until)

    def of(self, name: str) -> TrainDemands:
        return self.trains.get(name, _NOTHING)

    def _add_pins(self, case: Case) -> None:
        timetabled = case.timetable.trains_by_id() if case.pins else {}
        for pin in case.pins:
            demands = self.trains[pin.train]
            if isinstance(pin, CancelPin):
                demands.cancelled = True
                continue
            for name in pinned_trains(pin):
                self.trains[name].runs = True
            if isinstance(pin, UnitPin):
                demands.units.add(pin.unit)
            elif isinstance(pin, TimePin | TrackPin | OrderPin):
                index = timetabled[pin.train].call_index(pin.station, pin.visit) or 0
                if isinstance(pin, TimePin):
                    demands.windows.append((index, pin.event, pin.time, pin.time))
                elif isinstance(pin, TrackPin):
                    demands.tracks[index].add(pin.track)
                else:
                    other = timetabled[pin.before].call_index(pin.station, pin.before_visit) or 0
                    self.orders.append(((pin.train, index, pin.event), (pin.before, other, pin.event)))

    def _freeze(self, run: TrainPlan, past: TrainPast, until: int) -> None:
        demands = self.trains[run.id]
        if run.cancelled:
            if not past.left:
                demands.windows.append((0, "departure", until, FOREVER))
            return
        if not past.left and run.calls[0].first_time < until:
            demands.runs = True
            demands.units.add(run.worked_by)
        for index, (call, happened) in enumerate(zip(run.calls, past.calls, strict=True)):
            if happened.track is None and call.first_time < until:
                demands.tracks[index].add(call.track)
            for event, time in call.events():
                if happened.time(event) is None:
                    demands.windows.append((index, event, min(time, until), time if time < until else FOREVER))
