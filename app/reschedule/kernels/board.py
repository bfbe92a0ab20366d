"""The working state of one search: a solution, who is on each line and track, and scratch space."""

from typing import NamedTuple

import numpy as np

from app.reschedule.tables import Ints, Table, Tables, blank, columns

PENDING, PLACED, DROPPED = 0, 1, 2

# How a run or a hold is listed. A stub is the least that a lifted train is certain to need.
UNLISTED, FIRM, STUB = 0, 1, 2

SLOT = columns(ints="option track hold_from hold_until on_track on_line")

RUN = columns(
    # `resume` is the first event still to be decided; `onward` is the train that takes this one's unit.
    ints="status unit onward resume deadline previous_unit",
    floats="cost",
)

NOTE = columns(
    ints="failures",
    # Pending trains are placed in order of `rank`.
    floats="rank",
    # Moves start only from trains in focus, and a merge takes only those.
    flags="saved in_focus keeps_deadline",
)

SHELF = columns(ints="first size")
"""Where the calls on one line or track are listed, in order of time, in `Board.listed`."""

LABEL = columns(
    # At `event`, any time in `low..high` can be had at the cost `base + slope * time`. The parent's time is then
    # `max(parent_low, time - reach)`. `choice` is a unit at the origin's arrival event, and an option at a departure.
    ints="event low high parent parent_low reach choice settled_low next_settled",
    floats="base slope",
    flags="stands settled",
)

HEAP = columns(ints="label", floats="priority")

BOUNDS = columns(ints="floor ceiling")

METERS = columns(
    ints="pending touched labels heap lifts_left furthest expansions",
    floats="cost saved_cost limit",
    flags="stuck",
)

STYLE = columns(
    # How trains are put back. `wait_until` holds one train at one event on purpose, to let another go first.
    # `push_s` lets a route crowd the trains behind it by that much; they are then lifted in their turn.
    ints="wait_train wait_event wait_until push_s",
    # `hope` is the share of its avoidable cost that a lifted train is expected to shed, at best.
    floats="track_noise main_track_cost hope",
    flags="first_plan lift_whole borrow_units follow_in_force keep_holds",
)

MOST_LABELS = 200_000


class Board(NamedTuple):
    time: Ints
    slots: Table
    runs: Table
    notes: Table
    spares_used: Ints
    line_shelves: Table
    track_shelves: Table
    listed: Ints
    pending: Ints
    touched: Ints
    saved_time: Ints
    saved_slots: Table
    saved_runs: Table
    labels: Table
    heap: Table
    settled: Ints
    bounds: Table
    windows: Table
    picked: Ints
    meters: Table
    style: Table


def new_board(tables: Tables) -> Board:
    calls, events, trains = len(tables.calls), len(tables.events), len(tables.trains)
    line_sizes = np.bincount(tables.calls.line[~tables.calls.run_over], minlength=len(tables.lines))
    edges = np.zeros(len(tables.options) + 1, np.int64)
    np.add.at(edges, tables.calls.first_option, 1)
    np.add.at(edges, tables.calls.end_option, -1)
    track_sizes = np.bincount(tables.options.track, np.cumsum(edges)[:-1], len(tables.tracks)).astype(np.int64)
    sizes = np.concatenate((line_sizes, track_sizes))
    shelves = blank(SHELF, len(sizes))
    shelves.first = np.cumsum(sizes) - sizes

    def ints(length: int) -> Ints:
        return np.zeros(length, np.int64)

    return Board(
        time=ints(events),
        slots=blank(SLOT, calls),
        runs=blank(RUN, trains),
        notes=blank(NOTE, trains),
        spares_used=ints(len(tables.pools)),
        line_shelves=shelves[: len(line_sizes)].copy(),
        track_shelves=shelves[len(line_sizes) :].copy(),
        listed=ints(int(sizes.sum())),
        pending=ints(trains),
        touched=ints(trains),
        saved_time=ints(events),
        saved_slots=blank(SLOT, calls),
        saved_runs=blank(RUN, trains),
        labels=blank(LABEL, MOST_LABELS),
        heap=blank(HEAP, MOST_LABELS),
        settled=ints(2 * events),
        bounds=blank(BOUNDS, events),
        windows=blank(BOUNDS, int(sizes.max(initial=0)) + len(tables.closures) + 2),
        picked=ints(trains),
        meters=blank(METERS, 1),
        style=blank(STYLE, 1),
    )
