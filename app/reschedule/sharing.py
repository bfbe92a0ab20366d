"""How threads share one solution: each works on its own part of the traffic, and the results are merged."""

import numpy as np

from app.reschedule.search import Search
from app.reschedule.tables import DOWN, FOREVER, Mask, Solution, Tables, differing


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


def take_better_direction(search: Search, tables: Tables, donor: Solution) -> None:
    """On double track the two directions are almost separate problems, so each may come from a different solution."""
    down = heading_down(tables)
    for side in (down, ~down):
        search.merge(donor, side & differing(tables, search.current(), donor), search.cost)
