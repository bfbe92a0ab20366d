"""Trains should wait in stations, even where the rules and the cost would let them wait between."""

import numpy as np

from app.reschedule.tables import FOREVER, NONE, Tables

WAIT_TOLERANCE_S = 300
"""A run that takes this much longer than it should means a wait between stations."""


def with_capped_runs(tables: Tables) -> Tables:
    """For a policy with no cap on running times: the same case with one. A run that is reported late stays free."""
    calls = tables.calls.copy()
    legs = np.flatnonzero(~calls.last & ~calls.left & ~calls.reported_late & (calls.slack == FOREVER))
    calls.slack[legs] = WAIT_TOLERANCE_S
    return tables._replace(calls=calls)


def set_deadlines(tables: Tables) -> None:
    """For the trains that are between stations now. The first plan keeps those that it can."""
    rules, events, trains = tables.rules[0], tables.events, tables.trains
    trains.shelter_by = trains.clear_by = FOREVER
    for train in np.flatnonzero((trains.resume % 2 == 0) & (trains.resume <= 2 * trains.last)):
        arrival = trains.resume[train]
        left, reached = tables.calls[arrival // 2 - 1], tables.calls[arrival // 2]
        as_timetabled = events.earliest[arrival - 1] + events.planned[arrival] - events.planned[arrival - 1]
        natural = max(events.earliest[arrival], as_timetabled) + rules.stop_extra * reached.may_pass
        trains.shelter_by[train] = natural + WAIT_TOLERANCE_S
        if left.line != NONE:
            line = tables.lines[left.line]
            ahead = tables.restrictions[line.first_restriction : line.end_restriction]
            starts = ahead.start[(ahead.run == FOREVER) & (ahead.start >= events.earliest[arrival])]
            trains.clear_by[train] = starts.min(initial=FOREVER)
