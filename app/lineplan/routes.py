"""The candidate routes between the stations that can turn trains."""

from collections.abc import Iterator
from itertools import combinations, islice

import networkx as nx
import numpy as np

from app.lineplan.case import MAX_ROUTES
from app.lineplan.problem import Problem, Route, one_way

MOST_PAIRS_WITH_ALTERNATIVES = 300


def candidate_routes(problem: Problem) -> list[Route]:
    """Those of the case; or else the fastest few for each two ends, and those of the current plan."""
    case = problem.case
    if case.routes is not None:
        return list(dict.fromkeys(one_way(tuple(problem.number[name] for name in route)) for route in case.routes))
    network = problem.network.copy()
    closed = [(a, b) for a, b, section in network.edges(data=True) if not problem.most_running[section["index"]]]
    network.remove_edges_from(closed)
    routes = [*_fastest(problem, network)]
    for line in case.current.lines if case.current else ():
        route = tuple(problem.number[name] for name in line.route)
        if route[0] in problem.turning and route[-1] in problem.turning:
            routes.append(route)
    covered = {index for route in routes for index in problem.sections_on(route)}
    for here, there, section in network.edges(data=True):
        if section["index"] not in covered and (over := _over_section(network, here, there, problem.turning)):
            routes.append(over)
            covered.update(problem.sections_on(over))
    return list(dict.fromkeys(map(one_way, routes)))


def _fastest(problem: Problem, network: "nx.Graph[int]") -> Iterator[Route]:
    """Where there are too many pairs of ends, those with most passengers are favoured."""
    busy = np.bincount([*problem.origins, *problem.destinations], np.tile(problem.demand, 2), problem.size)
    paths = {end: nx.single_source_dijkstra_path(network, end, weight="s") for end in problem.turning}
    ends = [(here, there) for here, there in combinations(problem.turning, 2) if there in paths[here]]
    ends.sort(key=lambda pair: -busy[pair[0]] * busy[pair[1]])
    yield from (tuple(paths[here][there]) for here, there in ends[:MAX_ROUTES])
    for here, there in () if nx.is_forest(network) else ends[:MOST_PAIRS_WITH_ALTERNATIVES]:
        longest = problem.settings.max_detour * nx.path_weight(network, paths[here][there], "s") + 1e-6
        fastest_first = nx.shortest_simple_paths(network, here, there, "s")
        for path in islice(fastest_first, problem.settings.routes_per_pair):
            if nx.path_weight(network, path, "s") > longest:
                break
            yield tuple(path)


def _over_section(network: "nx.Graph[int]", here: int, there: int, turning: list[int]) -> Route | None:
    """The fastest route over one section, however long a way round: two paths to ends that share no station."""
    ways: nx.DiGraph[object] = nx.DiGraph()
    ways.add_nodes_from([(("in", here), {"demand": -1}), (("in", there), {"demand": -1}), ("end", {"demand": 2})])
    ways.add_edges_from(((("in", station), ("out", station)) for station in network), capacity=1)
    ways.add_edges_from((("out", station), "end") for station in turning)
    for a, b, section in network.edges(data=True):
        ways.add_edges_from([(("out", a), ("in", b)), (("out", b), ("in", a))], weight=1 + round(section["s"]))
    try:
        flow = nx.min_cost_flow(ways)
    except nx.NetworkXUnfeasible:
        return None

    def onward(station: int) -> list[int]:
        following = next(node for node, used in flow["out", station].items() if used)
        return [station] if following == "end" else [station, *onward(following[1])]

    return (*onward(here)[::-1], *onward(there))
