"""Orders in which to insert the trains of a first plan."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from app.reschedule.tables import FOREVER, Tables

Ranks = NDArray[np.float64]


def by_departure(tables: Tables) -> Ranks:
    """Trains under way first, front to back, since they have nowhere else to wait; then the rest as they are due."""
    origins = 2 * tables.trains.first + 1
    ranks: Ranks = np.maximum(tables.events.planned[origins], tables.events.in_force[origins]).astype(np.float64)
    order = _front_to_back(tables)
    ranks[order] = np.arange(len(order)) - len(order)
    return ranks


def by_place_in_traffic(tables: Tables) -> Ranks:
    """As by departure, but a train that joins a line ahead of another goes before it, though it starts later."""
    calls, trains, events = tables.calls, tables.trains, tables.events
    legs = np.flatnonzero(~calls.last)
    train, way = calls.train[legs], 2 * calls.line[legs] + calls.heading[legs] % 2
    due = np.maximum(events.planned, events.in_force)[2 * legs + 1].astype(np.float64)
    # Fit each entry time as the sum of a place for its train and a lag for its line; the places give the order.
    place = np.zeros(len(trains))
    lag = np.bincount(way, due - due[np.searchsorted(legs, trains.first)][train]) / np.maximum(1, np.bincount(way))
    for _ in range(30):
        place = np.bincount(train, due - lag[way], len(trains)) / (trains.last - trains.first)
        lag = np.bincount(way, due - place[train]) / np.maximum(1, np.bincount(way))
    ranks = by_departure(tables)
    under_way = np.flatnonzero(ranks < 0)
    place[under_way[np.argsort(ranks[under_way])]] = np.sort(place[under_way])
    return place


ORDERS = (by_departure, by_place_in_traffic)


def _front_to_back(tables: Tables) -> list[int]:
    """Each train under way comes after those that are on the lines it has yet to use, heading the same way."""
    calls, trains = tables.calls, tables.trains
    started = calls.left[trains.first] | (calls.standing_since[trains.first] != FOREVER)
    under_way = np.flatnonzero(started & (trains.resume <= 2 * trains.last) & ~trains.must_cancel).tolist()
    ways, resumes, lasts = (2 * calls.line + calls.heading % 2).tolist(), trains.resume.tolist(), trains.last.tolist()
    earliest = tables.events.earliest.tolist()

    def position(train: int) -> tuple[int, int]:
        """Lower is further ahead: those in the section by when they entered, then those waiting to enter."""
        return (1, earliest[resumes[train]]) if resumes[train] % 2 else (0, earliest[resumes[train] - 1])

    on_way: dict[int, list[int]] = defaultdict(list)
    for train in sorted(under_way, key=position):
        on_way[ways[(resumes[train] - 1) // 2]].append(train)

    def ahead_of(train: int) -> list[int]:
        here, *further = ways[(resumes[train] - 1) // 2 : lasts[train]]
        return on_way[here][: on_way[here].index(train)] + [other for way in further for other in on_way.get(way, ())]

    order: list[int] = []
    seen: set[int] = set()
    stack = [(train, False) for train in sorted(under_way, key=lambda train: -earliest[resumes[train]])]
    while stack:
        train, expanded = stack.pop()
        if expanded:
            order.append(train)
        elif train not in seen:
            seen.add(train)
            stack += [(train, True), *((other, False) for other in ahead_of(train) if other not in seen)]
    return order
