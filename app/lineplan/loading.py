"""A quick way to fill trains, for the genetic method's fitness: direct where possible, shared out by free seats."""

import numpy as np

from app.lineplan.problem import Floats, Problem, Service
from app.lineplan.programme import SHORTFALL_COST
from app.lineplan.tolls import Journeys

PASSES = 4


def loaded_cost(problem: Problem, service: Service) -> float:
    """What the passengers cost, with a penalty for lines below the least load factor."""
    waiting, settings = problem.demand.copy(), problem.settings
    if not service:
        return float(problem.left_behind_costs @ waiting)
    shapes = [problem.shape(pattern) for pattern in service]
    # All lines' stops in one row; each stands for the hop that starts there.
    stops = [len(shape.stops) for shape in shapes]
    starts = np.cumsum([0, *stops])
    boards = np.concatenate([shape.boards + start for shape, start in zip(shapes, starts, strict=False)])
    alights = np.concatenate([shape.alights + start for shape, start in zip(shapes, starts, strict=False)])
    legs, costs = np.concatenate([s.legs for s in shapes]), np.concatenate([s.ride_costs for s in shapes])
    spans, cells = np.column_stack([boards, alights]).ravel(), problem.size**2
    seats = np.array([*service.values()], dtype=float) * settings.seats
    usable = np.repeat(seats * settings.max_load_factor, stops)
    free, cost = usable.copy(), 0.0

    def on_board(riders: Floats) -> Floats:
        return np.cumsum(np.bincount(boards, riders, len(free)) - np.bincount(alights, riders, len(free)), dtype=float)

    for _ in range(PASSES):
        room = np.minimum.reduceat(free, spans)[::2]
        room[room < 0.5] = 0
        journeys = Journeys(problem, [legs[room > 0]], [costs[room > 0]])
        asking, changes = np.where(journeys.costs < problem.left_behind_costs, waiting, 0), journeys.changes()
        if asking.sum() < 0.5:
            break
        first, second, changing = (
            problem.pair_legs.copy(),
            np.zeros_like(problem.pair_legs),
            problem.change_pairs[changes],
        )
        first[changing], second[changing] = problem.first_legs[changes], problem.second_legs[changes]
        shares = room / np.maximum(np.bincount(legs, room, cells), 1e-9)[legs]
        asked = shares * (np.bincount(first, asking, cells) + np.bincount(second, asking, cells))[legs]
        fits = np.minimum.reduceat(np.minimum(1, free / np.maximum(on_board(asked), 1e-9)), spans)[::2]
        shares *= fits
        taken = np.bincount(legs, shares, cells)
        shares /= np.maximum(taken, 1e-9)[legs]
        taken[0] = 1  # The second leg of those who have none.
        going = asking * np.minimum(taken[first], taken[second])
        riders = shares * (np.bincount(first, going, cells) + np.bincount(second, going, cells))[legs]
        cost += float(riders @ costs) + problem.change_cost * float(going[changing].sum())
        free, waiting = np.maximum(0, free - on_board(riders)), waiting - going
    hop_shares = np.concatenate([np.append(shape.hop_shares, 0) for shape in shapes])
    shortfall = np.maximum(
        0, settings.min_load_factor * seats - np.add.reduceat((usable - free) * hop_shares, starts[:-1])
    )
    return cost + float(problem.left_behind_costs @ waiting + SHORTFALL_COST * shortfall.sum())
