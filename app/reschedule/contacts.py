"""Which trains of a solution press on each other, on a line, on a track or for a unit."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from app.reschedule.cpsat.scope import future_events
from app.reschedule.tables import CANCELLED, SPARE, Ints, Mask, Solution, Tables


def contacts(tables: Tables, solution: Solution) -> Ints:
    """Pairs of trains with no time to spare between them, or in conflict, where the timetable does not run them so."""
    running = solution.unit[tables.calls.train] != CANCELLED
    off_time = (future_events(tables) & (solution.time != tables.events.planned)).reshape(-1, 2).any(axis=1)
    calls = np.concatenate([find(tables, solution, running, off_time) for find in (_on_lines, _on_tracks)])
    return np.concatenate((tables.calls.train[calls], _over_units(tables, solution)))


def groups(links: Ints, wanted: Mask) -> list[Mask]:
    """The sets of linked trains that have a wanted one, the smallest first."""
    graph = sparse.coo_array((np.ones(len(links)), tuple(links.T)), shape=(len(wanted), len(wanted)))
    labels = connected_components(graph, directed=False)[1]
    return sorted((labels == label for label in np.unique(labels[wanted])), key=np.sum)


def _too_close(members: Mask, unusual: Mask, place: Ints, start: Ints, end: Ints) -> Ints:
    """Neighbours in one place, of which the second starts by the time that the first ends."""
    ordered = np.flatnonzero(members)
    ordered = ordered[np.lexsort((start[ordered], place[ordered]))]
    first, second = ordered[:-1], ordered[1:]
    close = (place[first] == place[second]) & (start[second] <= end[first]) & (unusual[first] | unusual[second])
    return np.column_stack((first[close], second[close]))


def _on_lines(tables: Tables, solution: Solution, running: Mask, off_time: Mask) -> Ints:
    rules, calls = tables.rules[0], tables.calls
    departure, arrival = solution.time[1::2], np.roll(solution.time[0::2], -1)
    legs, unusual = running & ~calls.run_over, off_time | np.roll(off_time, -1)
    entering = _too_close(legs, unusual, calls.line, departure, departure + rules.departure_headway)
    leaving = _too_close(legs, unusual, calls.line, arrival, arrival + rules.arrival_headway)
    inside = _too_close(legs, unusual, calls.line, departure, arrival + rules.opposing_headway)
    ahead, behind = inside.T
    meeting = (calls.heading[ahead] != calls.heading[behind]) | (arrival[behind] < arrival[ahead])
    return np.concatenate((entering, leaving, inside[meeting]))


def _on_tracks(tables: Tables, solution: Solution, running: Mask, off_time: Mask) -> Ints:
    calls, arrival, departure = tables.calls, solution.time[0::2], solution.time[1::2]
    track = np.append(tables.options.track, 0)[solution.option]
    start = np.where(calls.first, departure - calls.before, arrival)
    end = np.where(calls.last, arrival + calls.after, departure) + tables.rules[0].clearance
    return _too_close(running & ~calls.hold_over, off_time | (track != calls.planned_track), track, start, end)


def _over_units(tables: Tables, solution: Solution) -> Ints:
    """A train and the late one whose unit it waits for; and trains that have the same unit, or the last spares."""
    trains, unit = tables.trains, solution.unit
    waiting = ~tables.calls.left[trains.first]
    takers = np.flatnonzero(waiting & (unit >= 0))
    arrivals, feeders = 2 * trains.last[unit[takers]], unit[takers]
    turning_s = solution.time[2 * trains.first[takers] + 1] - solution.time[arrivals]
    late = solution.time[arrivals] > tables.events.planned[arrivals]
    tight = (late & (turning_s <= tables.rules[0].turnaround)) | (unit[feeders] == CANCELLED)
    spare = (unit == SPARE) & (trains.origin_pool >= 0)
    overdrawn = np.bincount(trains.origin_pool[spare], minlength=len(tables.pools)) > tables.pools.spares
    rivals = waiting & ((unit >= 0) | (spare & np.append(overdrawn, False)[trains.origin_pool]))
    source, same_time = np.where(spare, -1 - trains.origin_pool, unit), np.zeros_like(unit)
    sharing = _too_close(rivals, rivals, source, same_time, same_time)
    return np.concatenate((np.column_stack((feeders[tight], takers[tight])), sharing))
