"""The stations as a map and a chart show them, and how central each is."""

import networkx as nx
import numpy as np

from app.lineplan.case import LinePlanCase
from app.lineplan.result import Place


def places(case: LinePlanCase) -> list[Place]:
    network: nx.Graph[str] = nx.empty_graph([station.id for station in case.stations])
    network.add_edges_from((section.from_, section.to) for section in case.sections)
    points = np.array([(station.x, station.y) for station in case.stations], dtype=float)
    if np.isnan(points).any() or not np.ptp(points, axis=0).any():
        points = _drawn(network)
    points = (points - points.min(axis=0)) / np.ptp(points, axis=0).max()
    spot = dict(zip(network, points.round(4).tolist(), strict=True))
    betweenness = nx.betweenness_centrality(network)
    return [
        Place(station=name, x=spot[name][0], y=spot[name][1], betweenness=round(betweenness[name], 4))
        for name in _along_lines(network)
    ]


def _drawn(network: "nx.Graph[str]") -> np.ndarray:
    """A diagram with even spacing, turned to lie along the page."""
    apart = dict(nx.all_pairs_shortest_path_length(network))
    far = 1 + max(max(row.values()) for row in apart.values())
    distances = {here: {there: float(apart[here].get(there, far)) for there in network} for here in network}
    points = np.array(list(nx.kamada_kawai_layout(network, dist=distances).values()))
    points -= points.mean(axis=0)
    turned: np.ndarray = points @ np.linalg.svd(points, full_matrices=False)[2].T
    return turned


def _along_lines(network: "nx.Graph[str]") -> list[str]:
    """Depth first from the end of a line, if there is one."""
    order: dict[str, None] = {}
    for start in sorted(network, key=lambda name: len(network[name]) != 1):
        if start not in order:
            order |= dict.fromkeys(nx.dfs_preorder_nodes(network, start))
    return list(order)
