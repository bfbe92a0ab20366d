"""What follows from the timetable and the past for pairs of trains: planned holds, overtaking, what is long over."""

import numpy as np

from app.reschedule.tables import FOREVER, NONE, Tables


def mark_timetabled_relations(tables: Tables) -> None:
    _planned_holds(tables)
    _overtaking(tables)
    _reversals(tables)
    _long_over(tables)
    if not tables.rules[0].observed:
        _units_already_gone(tables)


def _planned_holds(tables: Tables) -> None:
    calls, trains = tables.calls, tables.trains
    arrival, departure = tables.events.planned[0::2], tables.events.planned[1::2]
    calls.planned_from, calls.planned_until = arrival - calls.before, departure + calls.after
    linked = np.flatnonzero(trains.next != NONE)
    ends, starts = trains.last[linked], trains.first[trains.next[linked]]
    same_track = calls.planned_track[ends] == calls.planned_track[starts]
    ends, starts = ends[same_track], starts[same_track]
    calls.planned_from[starts] = np.maximum(calls.planned_from[starts], arrival[ends])
    shortened = np.minimum(calls.planned_until[ends], departure[starts])
    calls.planned_until[ends] = np.where(calls.stabling[ends], shortened, departure[starts])
    standing = calls.standing_since != FOREVER
    calls.planned_from[standing] = calls.standing_since[standing]


def _overtaking(tables: Tables) -> None:
    calls, planned = tables.calls, tables.events.planned
    legs = np.flatnonzero(~calls.last)
    legs = legs[np.lexsort((planned[2 * legs + 2], planned[2 * legs + 1], calls.line[legs]))]
    # Lifting each line's times above the one before lets a single running extreme serve them all.
    arrivals = planned[2 * legs + 2] + calls.line[legs] * FOREVER
    overtakes = arrivals < np.maximum.accumulate(arrivals)
    overtaken = arrivals > np.minimum.accumulate(arrivals[::-1])[::-1]
    calls.crosses[legs] = overtakes | overtaken | calls.left[legs]


def _reversals(tables: Tables) -> None:
    """A train that goes back the way it came on single track keeps the opposing headway to itself."""
    calls, planned, rule = tables.calls, tables.events.planned, tables.rules[0].opposing_headway
    turning = np.flatnonzero((calls.line == np.roll(calls.line, 1)) & ~calls.first & ~calls.last & ~calls.left)
    timetabled = planned[2 * turning + 1] - planned[2 * turning]
    calls.dwell[turning] = np.maximum(calls.dwell[turning], np.minimum(rule, timetabled))
    calls.may_pass[turning] &= rule == 0


def _long_over(tables: Tables) -> None:
    rules, calls, trains, earliest = tables.rules[0], tables.calls, tables.trains, tables.events.earliest
    # A future hold begins no earlier than an origin's does; an earlier one has begun, and is not judged against these.
    cutoff = rules.now - calls.before.max(initial=0) - rules.clearance
    arrived = calls.begun & ~calls.first
    until = np.where(calls.last, earliest[0::2] + calls.after, earliest[1::2])
    calls.hold_over = np.where(calls.last, arrived & calls.stabling, calls.left) & (until < cutoff)
    gone = trains.fixed_unit[(trains.fixed_unit >= 0) & calls.hold_over[trains.first]]
    calls.hold_over[trains.last[gone]] |= arrived[trains.last[gone]] & (until[trains.last[gone]] < cutoff)
    reach = max(rules.departure_headway, rules.arrival_headway, rules.opposing_headway)
    calls.run_over = calls.last | (np.roll(arrived, -1) & (np.roll(earliest[0::2], -1) + reach < rules.now))


def _units_already_gone(tables: Tables) -> None:
    """By the timetable alone, a train that has left did so with its unit, which must therefore have come in time."""
    trains, events = tables.trains, tables.events
    takers = np.flatnonzero((trains.feeder != NONE) & tables.calls.left[trains.first])
    arrivals = 2 * trains.last[trains.feeder[takers]]
    in_by = events.planned[2 * trains.first[takers] + 1] - trains.planned_turnaround[takers]
    events.latest[arrivals] = np.minimum(events.latest[arrivals], in_by)
    trains.may_cancel[trains.feeder[takers]] = False
