"""The pairs of calls that could get in each other's way within a scope. All others need no constraint."""

import numpy as np

from app.reschedule.cpsat.scope import Scope
from app.reschedule.tables import FOREVER, Ints, Mask, Tables


def _overlaps(members: Ints, place: Ints, start: Ints, end: Ints) -> tuple[Ints, Ints]:
    """The members in order of place and start, and how many after each one begin there before it has ended."""
    members = members[np.lexsort((start[members], place[members]))]
    offset = place[members] * 4 * FOREVER
    following = np.searchsorted(start[members] + offset, end[members] + offset) - np.arange(len(members)) - 1
    return members, np.maximum(0, following)


def _expand(members: Ints, counts: Ints) -> tuple[Ints, Ints]:
    first = np.repeat(np.arange(len(members)), counts)
    second = first + 1 + np.arange(len(first)) - np.repeat(np.cumsum(counts) - counts, counts)
    return members[first], members[second]


def _on_lines(tables: Tables, scope: Scope) -> tuple[Ints, Ints]:
    rules, calls = tables.rules[0], tables.calls
    reach = max(rules.departure_headway, rules.arrival_headway, rules.opposing_headway)
    members = np.flatnonzero(~calls.run_over & scope.present[calls.train])
    return _overlaps(members, calls.line, scope.low[1::2], np.roll(scope.high[0::2], -1) + reach)


def count_on_lines(tables: Tables, scope: Scope) -> int:
    """A measure of a model's size that is cheap to take."""
    return int(_on_lines(tables, scope)[1].sum())


def on_lines(tables: Tables, scope: Scope, active: Mask) -> list[tuple[int, int]]:
    rules, calls, low, high = tables.rules[0], tables.calls, scope.low, scope.high
    first, second = _expand(*_on_lines(tables, scope))
    apart = (
        (calls.heading[first] == calls.heading[second])
        & (low[2 * second + 1] - high[2 * first + 1] >= rules.departure_headway)
        & (low[2 * second + 2] - high[2 * first + 2] >= rules.arrival_headway)
    )
    over = calls.left[first] & calls.left[second] & (calls.begun[first + 1] | calls.begun[second + 1])
    keep = (active[first] | active[first + 1] | active[second] | active[second + 1]) & ~apart & ~over
    return list(zip(first[keep].tolist(), second[keep].tolist(), strict=True))


def at_stations(tables: Tables, scope: Scope, active: Mask, start: Ints, end: Ints) -> list[tuple[int, int]]:
    """`start` and `end` bound each call's hold."""
    calls = tables.calls
    members = np.flatnonzero(~calls.hold_over & scope.present[calls.train])
    first, second = _expand(*_overlaps(members, calls.station, start, end + tables.rules[0].clearance))
    tracks = _possible_tracks(tables, scope)
    keep = (active[first] | active[second]) & (tracks[first] & tracks[second] != 0)
    keep &= ~(calls.fact[first] & calls.fact[second])
    return list(zip(first[keep].tolist(), second[keep].tolist(), strict=True))


def _possible_tracks(tables: Tables, scope: Scope) -> Ints:
    """A bit for each track. Tracks may share a bit, which only lets a needless pair through."""
    calls, bits = tables.calls, np.append(1 << (tables.options.track % 62), 0)
    ranges = np.column_stack((calls.first_option, calls.end_option)).ravel()
    possible: Ints = np.bitwise_or.reduceat(bits, ranges)[0::2]
    return possible if scope.current is None else np.where(scope.free_calls, possible, bits[scope.current.option])
