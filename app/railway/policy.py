"""What a plan may do, and what each thing costs."""

from typing import Annotated

from pydantic import Field

from app.railway.clock import Clock
from app.railway.fields import Duration, Record
from app.railway.limits import MAX_WEIGHT

Weight = Annotated[float, Field(ge=0, le=MAX_WEIGHT)]


class Weights(Record):
    delay_minute: Weight = 1
    """Per minute late at each arrival and departure."""
    cancelled_call: Weight = 1000
    """Per call of a cancelled train."""
    unit_link: Weight = 1
    """Per planned link dropped, and per new link or spare."""
    track_change: Weight = 1
    """Per call off its timetabled track."""
    opposite_track: Weight = 10
    """Per call on a track of the other direction."""
    replanned_train: Weight = 5
    """Per train that departs from the plan in force in any way."""
    replanned_minute: Weight = 0.25
    """Per minute, early or late, by which a future arrival or departure departs from the plan in force."""
    replanned_track: Weight = 2
    """Per future call on another track than in the plan in force."""
    replanned_unit: Weight = 2
    """Per train with another unit than in the plan in force."""


class OppositeTracks(Record):
    until: Clock
    """A train may take a station track of the other direction before this time."""
    only_when_full: bool = False
    """Only if no suitable track of its own direction is free."""


class Policy(Record):
    cancel: bool = True
    max_extra_run_s: Duration | None = None
    """How much longer than timetabled a run may take, so that trains wait in stations."""
    opposite_tracks: OppositeTracks | None = None
    lead_time_s: Duration = 0
    """For this long after `now` the plan in force, or else the timetable, stays."""
    weights: Weights = Weights()
