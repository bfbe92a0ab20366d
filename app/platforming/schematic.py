"""Where to draw each line and circuit, worked out from the routes, so that no station needs coordinates."""

from collections import defaultdict
from collections.abc import Collection
from itertools import pairwise
from statistics import fmean

from app.platforming.result import DrawnRoute, Node, Schematic
from app.platforming.routes import Routes
from app.platforming.station import MAX_CIRCUITS_IN_ROUTE

Key = tuple[str, str]
"""The kind of a thing and its name, since a line and a track may be called the same."""

_LEAST_GAP = 1.0


def schematic(routes: Routes, used: Collection[str]) -> Schematic:
    nodes: list[Node] = []
    links: list[tuple[float, float, float, float]] = []
    for end, side in (("up", -1), ("down", 1)):
        joins: dict[tuple[Key, Key], None] = {}
        mains: set[Key] = set()
        for route in routes.by_id.values():
            if routes.throat(route).end == end:
                inwards = route.circuits if route.event == "arrival" else route.circuits[::-1]
                chain = [("line", route.line), *(("circuit", name) for name in inwards), ("track", route.track)]
                joins.update(dict.fromkeys(pairwise(chain)))
                mains.update(chain if routes.tracks[route.track].main and not routes.is_shunt(route) else ())
        places = {key: (side * (1.0 + x), round(y, 2)) for key, (x, y) in _places(list(joins), mains, routes).items()}
        links += [(*places[outer], *places[inner]) for outer, inner in joins]
        for (kind, name), (x, y) in places.items():
            if kind == "circuit":
                nodes.append(Node(id=name, kind="circuit", x=x, y=y))
            elif kind == "line":
                nodes.append(Node(id=name, kind="depot" if routes.lines[name].depot else "line", x=x, y=y))
    drawn = [
        DrawnRoute(id=route.id, event=route.event, line=route.line, track=route.track, circuits=route.circuits)
        for route in routes.by_id.values()
        if route.id in used
    ]
    return Schematic(tracks=routes.station.tracks, nodes=nodes, links=links, routes=drawn)


def _places(joins: list[tuple[Key, Key]], mains: set[Key], routes: Routes) -> dict[Key, tuple[int, float]]:
    """Columns count from the tracks outwards. Each thing lies level with what it leads to, as far as there is room."""
    column = {key: 0 for join in joins for key in join}
    inner_of = defaultdict(list)
    for outer, inner in joins:
        inner_of[outer].append(inner)
    for _ in range(MAX_CIRCUITS_IN_ROUTE + 1):  # Listed routes may run over circuits in both orders.
        if not (behind := [(outer, inner) for outer, inner in joins if column[outer] <= column[inner]]):
            break
        for outer, inner in behind:
            column[outer] = max(column[outer], column[inner] + 1)
    edge = max(column.values(), default=0)
    column.update({key: edge for key in column if key[0] == "line"})
    level: dict[Key, float] = {("track", name): float(position) for position, name in enumerate(routes.tracks)}
    for number in range(1, edge + 1):
        wanted = {}
        for key in (key for key in column if column[key] == number):
            inners = [inner for inner in inner_of[key] if inner in level]
            if key[0] != "line":
                # A road runs straight on, past any crossover, which joins the other road further out.
                inners = [inner for inner in inners if key in mains and inner in mains] or inners
                inners = [inner for inner in inners if column[inner] == min(column[other] for other in inners)]
            wanted[key] = fmean([level[inner] for inner in inners] or [0])
        level.update(_spread(wanted))
    return {key: (column[key], level[key]) for key in column}


def _spread(wanted: dict[Key, float]) -> dict[Key, float]:
    """Things too close together form a block, centred on where they want to be."""
    blocks: list[list[Key]] = []

    def top(block: list[Key]) -> float:
        return fmean(wanted[key] for key in block) - _LEAST_GAP * (len(block) - 1) / 2

    for key in sorted(wanted, key=wanted.__getitem__):
        blocks.append([key])
        while len(blocks) > 1 and top(blocks[-1]) < top(blocks[-2]) + _LEAST_GAP * len(blocks[-2]):
            blocks[-2:] = [blocks[-2] + blocks[-1]]
    return {key: top(block) + _LEAST_GAP * place for block in blocks for place, key in enumerate(block)}
