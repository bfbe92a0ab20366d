"""What is left of a service as stations fail one after another.

The service is a graph that joins each train's consecutive stops. Reachability is the share of pairs of stations that
it still connects. A train is lost once any of its stops has failed; one that runs through is not.
"""

import random
from collections.abc import Sequence
from itertools import accumulate

import networkx as nx
from networkx.utils import UnionFind

from app.lineplan.case import LinePlanCase, Plan
from app.lineplan.result import Curves


def at_random(case: LinePlanCase, plan: Plan) -> Curves:
    """Every plan of one case meets the same failures."""
    chance, names = random.Random(case.settings.failure_seed), [station.id for station in case.stations]
    return in_orders(plan, [chance.sample(names, len(names)) for _ in range(case.settings.failure_samples)])


def in_orders(plan: Plan, orders: Sequence[Sequence[str]]) -> Curves:
    """The mean over several orders, each of all the stations."""
    service: nx.Graph[str] = nx.empty_graph(orders[0])
    for line in plan.lines:
        nx.add_path(service, line.stops)
    neighbours = nx.to_dict_of_lists(service)
    pairs, trains = len(service) * (len(service) - 1) // 2, sum(line.trains for line in plan.lines)

    def mean(curves: list[list[int]], whole: int) -> list[float]:
        return [round(sum(step) / len(orders) / max(whole, 1), 4) for step in zip(*curves, strict=True)]

    return Curves(
        reachability=mean([_connected_pairs(neighbours, order) for order in orders], pairs),
        service_loss=mean([_lost_trains(plan, order) for order in orders], trains),
    )


def _connected_pairs(neighbours: dict[str, list[str]], order: Sequence[str]) -> list[int]:
    """Mending the stations in reverse order only ever joins parts, which is quick."""
    parts: UnionFind[str] = UnionFind()
    mended, counts = set(), [0]
    for station in reversed(order):
        size, pairs = 1, counts[-1]
        roots = {parts[other] for other in neighbours[station] if other in mended}
        for root in roots:
            pairs += size * parts.weights[root]
            size += parts.weights[root]
        parts.union(station, *roots)
        mended.add(station)
        counts.append(pairs)
    return counts[::-1]


def _lost_trains(plan: Plan, order: Sequence[str]) -> list[int]:
    turn = {station: number for number, station in enumerate(order, 1)}
    lost = [0] * (len(order) + 1)
    for line in plan.lines:
        lost[min(map(turn.__getitem__, line.stops))] += line.trains
    return list(accumulate(lost))
