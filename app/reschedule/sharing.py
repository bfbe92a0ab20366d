"""How threads share one solution: each works on its own part of the traffic, and the results are merged."""

import numpy as np

from app.reschedule.contacts import contacts, groups
from app.reschedule.search import Search
from app.reschedule.tables import DOWN, FOREVER, Mask, Solution, Tables, differing

_MOST_GROUPS = 12


def heading_down(tables: Tables) -> Mask:
    return np.asarray(tables.calls.heading[tables.trains.first] == DOWN)


def split_traffic(tables: Tables, solution: Solution, costly: Mask, parts: int) -> list[Mask]:
    """Sets of trains with a like share of the costly ones, which meet as little as may be: by direction, then time."""
    trains = tables.trains
    middle = solution.time[(trains.resume + 2 * trains.last) // 2]
    key = heading_down(tables) * FOREVER + middle
    ordered = np.sort(key[costly])
    if len(ordered) < parts:
        return [np.ones(len(trains), bool)] * parts
    cuts = [len(ordered) * part // parts for part in range(1, parts)]
    bounds = [int(ordered[cut]) for cut in cuts]
    turn = int(np.searchsorted(ordered, FOREVER))
    if cuts and abs(min(cuts, key=lambda cut: abs(cut - turn)) - turn) < 0.6 * len(ordered) / parts:
        bounds[int(np.argmin([abs(cut - turn) for cut in cuts]))] = FOREVER
    part_of = np.searchsorted(sorted(bounds), key, side="right")
    return [part_of == part for part in range(parts)]


def take_better_parts(search: Search, tables: Tables, donor: Solution) -> None:
    """Each direction, and each group of trains that touch no others, is almost a problem of its own."""
    own, down = search.current(), heading_down(tables)
    unlike = differing(tables, own, donor)
    if not unlike.any():
        return
    links = np.concatenate((contacts(tables, own), contacts(tables, donor)))
    links = links[unlike[links].all(axis=1) & (down[links[:, 0]] == down[links[:, 1]])]
    for part in (down, ~down, *groups(links, unlike)[-_MOST_GROUPS:]):
        if (trains := part & differing(tables, search.current(), donor)).any():
            search.merge(donor, trains, search.cost)
