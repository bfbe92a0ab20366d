"""A case as flat arrays, which the compiled kernels and the CP-SAT model both read.

Call `c` has two events: its arrival, `2 * c`, and its departure, `2 * c + 1`. The calls of a train are consecutive,
so its events run from `2 * first + 1` to `2 * last`. The run over a section is filed under the call that it leaves.
A *line* is what trains follow each other on: one direction of a double-track section, or all of a single-track one.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Table: TypeAlias = Any
"""A NumPy record array. Its columns are attributes, which a type checker cannot follow."""
Ints: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]

FOREVER = 10**9
NONE = -1

# Where a train's unit comes from, if not from the train with that index.
OWN, SPARE, CANCELLED, UNDECIDED = -1, -2, -3, -4

BOTH, DOWN, UP = 0, 1, 2
PASS, STOP, HOLD = 1, 2, 4

TIE = 1e-6
"""Added to a change that has no weight, so that the search makes none without a reason."""


def columns(ints: str = "", floats: str = "", flags: str = "") -> np.dtype[np.void]:
    kinds = ((ints, np.int64), (floats, np.float64), (flags, np.bool_))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


def blank(dtype: np.dtype[np.void], length: int) -> Table:
    return np.zeros(length, dtype).view(np.recarray)


def from_rows(dtype: np.dtype[np.void], rows: list[dict[str, Any]]) -> Table:
    """A column that a row leaves out is zero."""
    zeros = dict.fromkeys(dtype.names or (), 0)
    return np.array([tuple((zeros | row).values()) for row in rows], dtype).view(np.recarray)


RULES = columns(
    ints="now horizon departure_headway arrival_headway opposing_headway clearance start_extra stop_extra turnaround "
    "opposite_until",
    floats="link_cost replanned_train replanned_second replanned_unit",
    flags="observed only_when_full has_plan_in_force",
)

EVENT = columns(
    # `in_force` is NONE for an event that has happened, and where no plan is in force.
    ints="planned earliest latest in_force "
    # For the estimate of a train's remaining delay; see `earliest.py`.
    "least_elapsed start_sum base_sum"
)

CALL = columns(
    ints="train station side planned_track first_option end_option "
    # The least time at a stand, and how long the track is held before an origin's departure or after a terminus.
    "dwell before after "
    # When the timetable holds the track, and since when an origin's own unit has been standing on it (else FOREVER).
    "planned_from planned_until standing_since "
    # The run that leaves this call. Its times are without extras, and `slack` is FOREVER where there is no cap.
    "line heading run_min run_planned slack",
    # `always_stands` covers both ends of a run and marked stops; `may_pass` and `may_stand` sum up the options.
    flags="first last border stabling timetabled_stop always_stands may_pass may_stand "
    # Whether the call has begun, has been left, and has a track that is an observed fact.
    "begun left fact "
    # Whether the hold and the run are too long ago to matter, and whether the run may be out of order on its line.
    "hold_over run_over crosses reported_late",
)

OPTION = columns(
    ints="track",
    floats="cost tie",
    # `opposite` means subject to the rules for opposite tracks, which an observed fact is not.
    flags="passes stands opposite replanned",
)

TRAIN = columns(
    # `resume` is the first event that has not happened; `feeder` and `next` are the timetabled unit links.
    ints="first last resume feeder next planned_turnaround fixed_unit in_force_unit reserved_for "
    # The pools of interchangeable units that the train draws on and adds to.
    "origin_pool end_pool "
    # For a train between stations: when it should be in the next one, and when clear of an announced blockage.
    "shelter_by clear_by",
    # `rate` is the cost of one second's delay at one event; `least_cost` is a bound on the train's own cost.
    floats="rate cancel_cost least_cost",
    # A train that `revisits` a station can get in its own way.
    flags="may_cancel must_cancel revisits",
)

STATION = columns(ints="first_track end_track")
TRACK = columns(ints="side uses first_closure end_closure")
CLOSURE = columns(ints="start end")
LINE = columns(ints="first_restriction end_restriction", flags="single")
RESTRICTION = columns(ints="start end run")
"""`run` is the least running time under a speed restriction, and FOREVER for a blockage."""
POOL = columns(ints="spares first_arrival first_departure end")
"""The trains that end and start at one station with one type of unit, as two ranges of `pool_trains`."""
ORDER = columns(ints="first second")
"""Two events that a pin puts in order."""


class Tables(NamedTuple):
    rules: Table
    events: Table
    calls: Table
    options: Table
    trains: Table
    stations: Table
    tracks: Table
    closures: Table
    lines: Table
    restrictions: Table
    pools: Table
    pool_trains: Ints
    orders: Table


def empty_tables() -> Tables:
    kinds = EVENT, CALL, OPTION, TRAIN, STATION, TRACK, CLOSURE, LINE, RESTRICTION, POOL
    events, calls, options, trains, stations, tracks, closures, lines, restrictions, pools = (
        blank(kind, 0) for kind in kinds
    )
    rest = pools, np.zeros(0, np.int64), blank(ORDER, 0)
    return Tables(
        blank(RULES, 1), events, calls, options, trains, stations, tracks, closures, lines, restrictions, *rest
    )


class Solution(NamedTuple):
    """A time for each event, an option for each call, and for each train its unit or CANCELLED."""

    time: Ints
    option: Ints
    unit: Ints

    @classmethod
    def sized_for(cls, tables: Tables) -> "Solution":
        return cls(*(np.zeros(len(table), np.int64) for table in (tables.events, tables.calls, tables.trains)))

    def copy(self) -> "Solution":
        return Solution(self.time.copy(), self.option.copy(), self.unit.copy())


def differing(tables: Tables, one: Solution, other: Solution) -> Mask:
    """The trains that two solutions run differently."""
    calls = (one.time != other.time).reshape(-1, 2).any(axis=1) | (one.option != other.option)
    return np.asarray(np.logical_or.reduceat(calls, tables.trains.first) | (one.unit != other.unit))
