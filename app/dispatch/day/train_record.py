"""All that is reported of one train. Merging is by the senders' clocks, so the order of arrival does not matter."""

from pydantic import BaseModel

from app.railway.fields import Event
from app.railway.incident import Delay
from app.railway.plan import TrainPlan
from app.railway.timetable import Train

Point = tuple[int, Event]
"""A call's index and one of its events. These sort in running order."""


class ReportedEvent(BaseModel):
    call: int
    event: Event
    time: int
    track: str | None = None
    stamp: float
    from_feed: bool = False
    """A feed does not tell what has happened from what was due by then, so a later feed may take this back."""

    @property
    def point(self) -> Point:
        return self.call, self.event

    def agrees_with(self, run: TrainPlan, tolerance_s: int) -> bool:
        if run.cancelled:
            return False
        call = run.calls[self.call]
        return abs(self.time - (call.time(self.event) or 0)) <= tolerance_s and self.track in (None, call.track)


class TrainRecord(BaseModel):
    """Stored, so later releases must go on reading it."""

    events: list[ReportedEvent] = []
    forecasts: list[Delay] = []
    forecasts_stamp: float = 0
    cancelled: bool = False
    cancelled_stamp: float = 0
    cancelled_by_feed: bool = False

    def add(self, new: ReportedEvent, train: Train) -> bool:
        """Whether it tells anything new."""
        outdated = new.from_feed and new.stamp < self.forecasts_stamp
        if outdated and (self.cancelled or any(point <= new.point for point in _by_point(train, self.forecasts))):
            return False
        old = next((found for found in self.events if found.point == new.point), None)
        if old is None:
            self.events.append(new)
            return True
        if (new.stamp, new.time) < (old.stamp, old.time):
            return False
        before = old.time, old.track
        old.time, old.track, old.stamp = new.time, new.track or old.track, new.stamp
        old.from_feed &= new.from_feed
        return (old.time, old.track) != before

    def take_back(self, start: Point, stamp: float) -> bool:
        """What earlier feeds had as done, from this point on. Gives whether there was any."""
        before = len(self.events)
        self.events = [
            found for found in self.events if not found.from_feed or found.stamp >= stamp or found.point < start
        ]
        return len(self.events) < before

    def set_cancelled(self, cancelled: bool, stamp: float, *, by_feed: bool) -> bool:
        """A feed that merely mentions a train withdraws only a feed's cancellation."""
        if by_feed and not self.cancelled_by_feed and self.cancelled:
            return False
        if (stamp, cancelled) < (self.cancelled_stamp, self.cancelled) and (by_feed or not self.cancelled_by_feed):
            return False
        changed, self.cancelled = cancelled != self.cancelled, cancelled
        self.cancelled_stamp, self.cancelled_by_feed = stamp, by_feed
        return changed

    def set_forecasts(
        self, forecasts: list[Delay], stamp: float, train: Train, run: TrainPlan, tolerance_s: int
    ) -> bool:
        """Feeds revise forecasts by seconds all day. Only a change that could alter the plan is taken."""
        if stamp < self.forecasts_stamp:
            return False
        self.forecasts_stamp = stamp
        old, new = (_by_point(train, delays) for delays in (self.forecasts, forecasts))
        if new and self.take_back(min(new), stamp):
            self.forecasts = forecasts
            return True
        passed = max((found.point for found in self.events), default=(-1, "arrival"))
        for point in (point for point in old.keys() | new.keys() if point > passed):
            due = train.calls[point[0]].time(point[1]) or 0
            planned_s = 0 if run.cancelled else (run.calls[point[0]].time(point[1]) or 0) - due
            was, is_now = old.get(point, 0), new.get(point, 0)
            if not was - tolerance_s <= is_now <= max(was, planned_s) + tolerance_s:
                self.forecasts = forecasts
                return True
        return False

    def believed(self) -> list[ReportedEvent]:
        """In running order. Where two reports would have the train go back in time, the newer stands."""
        kept: list[ReportedEvent] = []
        for found in sorted(self.events, key=lambda found: (-found.stamp, found.point)):
            if all(
                other.time == found.time or (other.point < found.point) == (other.time < found.time) for other in kept
            ):
                kept.append(found)
        return sorted(kept, key=lambda found: found.point)


def _by_point(train: Train, delays: list[Delay]) -> dict[Point, int]:
    return {(train.call_index(delay.station, delay.visit or 1) or 0, delay.event): delay.delay_s for delay in delays}
