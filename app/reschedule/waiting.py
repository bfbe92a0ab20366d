"""Trains should wait in stations, even where the rules and the cost would let them wait between."""

import numpy as np

from app.reschedule.tables import FOREVER, Tables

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
    rules, events, calls, trains = tables.rules[0], tables.events, tables.calls, tables.trains
    trains.shelter_by = trains.clear_by = FOREVER
    between = np.flatnonzero((trains.resume % 2 == 0) & (trains.resume <= 2 * trains.last))
    arrivals = trains.resume[between]
    as_timetabled = events.earliest[arrivals - 1] + events.planned[arrivals] - events.planned[arrivals - 1]
    natural = np.maximum(events.earliest[arrivals], as_timetabled) + rules.stop_extra * calls.may_pass[arrivals // 2]
    trains.shelter_by[between] = natural + WAIT_TOLERANCE_S
    lines = tables.lines[calls.line[arrivals // 2 - 1]]
    for index in np.flatnonzero(lines.first_restriction < lines.end_restriction):
        ahead = tables.restrictions[lines.first_restriction[index] : lines.end_restriction[index]]
        starts = ahead.start[(ahead.run == FOREVER) & (ahead.start >= events.earliest[arrivals[index]])]
        trains.clear_by[between[index]] = starts.min(initial=FOREVER)
