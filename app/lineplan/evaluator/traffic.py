"""A plan laid on its network: how many trains and passengers are where."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

import networkx as nx

from app.lineplan.case import Flow, Line, LinePlanCase, Plan, Section

TOLERANCE = 0.01
"""Passengers are averages, and a hundredth of one is rounding."""


class Traffic:
    def __init__(self, case: LinePlanCase, plan: Plan) -> None:
        self.case, self.flows, self.pairs = case, plan.flows or [], case.pairs()
        self.lines = {line.id: line for line in plan.lines}
        self._sections = {section.ends: section for section in case.sections}
        self.stopping: Counter[str] = Counter()
        self.running: Counter[frozenset[str]] = Counter()
        for line in plan.lines:
            self.stopping.update(dict.fromkeys(line.stops, line.trains))
            self.running.update({section.ends: line.trains for section in self.along(line)})
        self.carried: dict[frozenset[str], float] = defaultdict(float)
        boarding = {line.id: [0.0] * len(line.route) for line in plan.lines}
        self.stops_sat_through = 0.0
        for flow in self.flows:
            self.carried[flow.ends] += flow.passengers
            for line, ends in self.rides(flow):
                first, last = sorted(map(line.route.index, ends))
                boarding[line.id][first] += flow.passengers
                boarding[line.id][last] -= flow.passengers
                self.stops_sat_through += flow.passengers * len({*line.route[first + 1 : last]} & {*line.stops})
        self.on_board = {name: list(accumulate(changes))[:-1] for name, changes in boarding.items()}
        """For each line, the passengers of all its trains on each section."""

    def along(self, line: Line) -> list[Section]:
        return [self._sections[frozenset(ends)] for ends in pairwise(line.route)]

    def rides(self, flow: Flow) -> Iterator[tuple[Line, Sequence[str]]]:
        calls = [flow.from_, flow.change_at, flow.to] if flow.change_at else [flow.from_, flow.to]
        return zip((self.lines[name] for name in flow.lines), pairwise(calls), strict=True)

    def loads(self, line: Line) -> Iterator[tuple[Section, float]]:
        return zip(self.along(line), self.on_board[line.id], strict=True)

    def length_km(self, line: Line) -> float:
        return sum(section.length_km for section in self.along(line))

    def running_s(self, line: Line) -> float:
        return sum(map(self.case.run_s, self.along(line)))

    def seats(self, line: Line) -> int:
        return line.trains * self.case.settings.seats

    def mean_on_board(self, line: Line) -> float:
        return sum(section.length_km * people for section, people in self.loads(line)) / self.length_km(line)

    def patterns(self) -> int:
        """Lines that differ only in name or direction are one."""
        lines = self.lines.values()
        return len({(frozenset(section.ends for section in self.along(line)), frozenset(line.stops)) for line in lines})

    def shortest(self, measure: str) -> dict[str, dict[str, float]]:
        """Between any two stations, in `km` or in `s`."""
        network: nx.Graph[str] = nx.Graph()
        for section in self.case.sections:
            network.add_edge(section.from_, section.to, km=section.length_km, s=self.case.run_s(section))
        return dict(nx.all_pairs_dijkstra_path_length(network, weight=measure))
