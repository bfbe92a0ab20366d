"""The cases of the line-planning benchmarks."""

import csv

import networkx as nx
import numpy as np

from app.formats.lineplan.reading import read_lineplan
from app.formats.report import Notes
from app.formats.sources import Unpacker
from app.lineplan.case import Demand, LinePlanCase, Section, Settings, Station
from benchmarks.common import data_folder


def dutch() -> LinePlanCase:
    """Real running times, least frequencies and demand. Speed and seats are assumed, and two tracks a section."""
    folder = data_folder() / "lineplan" / "ns-intercity"
    sources = [source for name in ("rt.csv", "od.csv") for source in Unpacker().from_path(folder / name)]
    case = read_lineplan(sources, Notes(), [("speed_kmh", "90"), ("seats", "1000"), ("stop_s", "180")])
    with (folder / "lfr.csv").open(newline="") as file:
        least = {frozenset((row["from"], row["to"])): int(row["lfr"]) for row in csv.DictReader(file)}
    stations = [
        station.model_copy(update={"tracks": 2 * sum(station.id in ends for ends in least)})
        for station in case.stations
    ]
    sections = [section.model_copy(update={"least_trains": least[section.ends]}) for section in case.sections]
    return case.model_copy(update={"stations": stations, "sections": sections})


def athens() -> LinePlanCase:
    """As the command reads it: the pool's routes, and the least and most trains of each section."""
    return read_lineplan(Unpacker().from_path(data_folder() / "lineplan" / "athens"), Notes())


def generated(size: int, seed: int = 0) -> LinePlanCase:
    """Synthetic: towns at random, the shortest tree of lines and a fifth more, and demand by a gravity model."""
    chance = np.random.default_rng(seed)
    spots, people = chance.uniform(0, 60 * size**0.5, (size, 2)), chance.lognormal(0, 1, size)
    km = np.linalg.norm(spots[:, None] - spots, axis=2).round(1) + 1 - np.eye(size)
    network = nx.minimum_spanning_tree(nx.from_numpy_array(km))
    for _ in range(size // 5):
        saving = nx.floyd_warshall_numpy(network) / (km + 40) ** 1.5
        here, there = map(int, np.unravel_index(saving.argmax(), km.shape))
        network.add_edge(here, there, weight=km[here, there])
    pull = np.triu(np.outer(people, people) / (nx.floyd_warshall_numpy(network) + 50) ** 1.5, 1)
    demand = np.round(pull * 3000 * size / pull.sum())
    large = np.quantile(people, 0.8)
    return LinePlanCase(
        name=f"{size} synthetic stations",
        settings=Settings(fleet=4 * size, min_load_factor=0.2, cost_per_stop=500),
        stations=[
            Station(
                id=f"S{town}",
                tracks=int(min(20, 2 + 2 * np.sqrt(people[town]) * len(network[town]))),
                turns=bool(people[town] > large or len(network[town]) == 1),
                least_trains=1,
                x=round(spots[town, 0], 1),
                y=round(spots[town, 1], 1),
            )
            for town in range(size)
        ],
        sections=[Section(from_=f"S{a}", to=f"S{b}", length_km=round(km[a, b], 1)) for a, b in network.edges],
        demand=[Demand(from_=f"S{a}", to=f"S{b}", passengers=demand[a, b]) for a, b in np.argwhere(demand)],
    )
