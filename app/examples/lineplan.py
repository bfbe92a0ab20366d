"""Beijing–Tianjin–Baoding. Stations and tracks are those of Wu et al.; demand and the current plan are synthetic."""

from itertools import combinations
from pathlib import Path
from typing import Any

from app.examples.example import Example
from app.lineplan.case import Demand, Line, LinePlanCase, Plan, Section, Settings, Station

DESCRIPTION = (
    "Stations, tracks, speed and seats follow Wu et al., Acta Automatica Sinica 48(2), 2022. Distances are from the "
    "public mileage table, but 北京–涿州东 and 白洋淀–保定 are estimates. Demand, prices, limits and the current plan "
    "are synthetic, and the map is a diagram."
)

# Tracks, a size for the gravity model, and a place on the diagram.
STATIONS = {
    "北京": (22, 100, 3.6, 6),
    "涿州东": (4, 9, 1.8, 4.4),
    "高碑店东": (4, 7, 0.7, 2.8),
    "保定": (8, 36, 0, 0),
    "廊坊": (4, 14, 5.8, 3.2),
    "天津": (16, 62, 9.2, 0),
    "胜芳": (4, 4, 7, 0),
    "霸州西": (4, 6, 5, 0),
    "白沟": (6, 6, 3.4, 0),
    "白洋淀": (4, 8, 1.7, 0),
    "武清": (2, 8, 7.8, 4),
}
TURNING = ("北京", "保定", "天津")
SECTIONS = (
    "北京 涿州东 62, 涿州东 高碑店东 21, 高碑店东 保定 56, 北京 廊坊 60, 廊坊 天津 62, 北京 武清 84, 武清 天津 36, "
    "天津 胜芳 36, 胜芳 霸州西 37, 霸州西 白沟 23, 白沟 白洋淀 19, 白洋淀 保定 40, 北京 霸州西 92"
)
# Thirteen patterns and 104 trains, as in the paper's plan. A station in brackets is passed.
CURRENT = {
    "北京 (武清) 天津": 12,
    "北京 武清 天津": 12,
    "北京 廊坊 天津": 16,
    "北京 涿州东 高碑店东 保定": 14,
    "北京 涿州东 (高碑店东) 保定": 8,
    "北京 (涿州东) 高碑店东 保定": 4,
    "天津 胜芳 霸州西 白沟 白洋淀 保定": 8,
    "天津 (胜芳) 霸州西 (白沟) 白洋淀 保定": 5,
    "天津 胜芳 (霸州西) 白沟 (白洋淀) 保定": 3,
    "北京 霸州西 白沟 白洋淀 保定": 9,
    "北京 霸州西 胜芳 天津": 4,
    "天津 武清 北京 涿州东 高碑店东 保定": 5,
    "天津 廊坊 北京 涿州东 (高碑店东) 保定": 4,
}
PASSENGER_KM = 12_156_035
"""What the paper's plan carries; the demand is scaled to it."""


def beijing_tianjin_baoding() -> LinePlanCase:
    import networkx as nx

    sections = [Section(from_=a, to=b, length_km=float(km)) for a, b, km in map(str.split, SECTIONS.split(","))]
    network: nx.Graph[str] = nx.Graph()
    network.add_weighted_edges_from((section.from_, section.to, section.length_km) for section in sections)
    km = dict(nx.all_pairs_dijkstra_path_length(network))
    pull = {(a, b): STATIONS[a][1] * STATIONS[b][1] / km[a][b] ** 0.5 for a, b in combinations(STATIONS, 2)}
    scale = PASSENGER_KM / sum(share * km[a][b] for (a, b), share in pull.items())
    return LinePlanCase(
        name="Beijing–Tianjin–Baoding (synthetic demand)",
        description=DESCRIPTION,
        settings=Settings(fleet=125, min_load_factor=0.3, stop_s=240, cost_per_stop=500, max_detour=1.7),
        stations=[
            Station(id=name, tracks=tracks, turns=name in TURNING, least_trains=8, x=x, y=y)
            for name, (tracks, _, x, y) in STATIONS.items()
        ],
        sections=sections,
        demand=[Demand(from_=a, to=b, passengers=round(scale * share)) for (a, b), share in pull.items()],
        current=Plan(
            lines=[
                Line(
                    id=f"C{number}",
                    route=[name.strip("()") for name in calls.split()],
                    stops=[name for name in calls.split() if name in STATIONS],
                    trains=trains,
                )
                for number, (calls, trains) in enumerate(CURRENT.items(), 1)
            ]
        ),
    )


def _write(path: Path, case: LinePlanCase) -> None:
    from app.formats.lineplan.writing import write_lineplan

    write_lineplan(path, case)


EXAMPLES: dict[str, Example[Any]] = {
    "lineplan": Example("lineplan", beijing_tianjin_baoding, _write, "11 stations; synthetic demand and 104 trains"),
}
