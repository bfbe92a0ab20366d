"""The case as numbered platforms: one for each line, station and direction."""

from collections import defaultdict
from dataclasses import dataclass, field

from app.metro.case import AtPlatform, MetroCase
from app.metro.lines import MetroLine, RollingStock
from app.metro.profiles import DIRECTIONS, Profiles, line_profiles
from app.railway.fields import Direction


@dataclass(slots=True)
class Platform:
    line: MetroLine
    line_number: int
    train: RollingStock
    station: str
    direction: Direction
    dwell_s: int
    onward: int | None
    """The next platform; None at the end of a line."""
    profiles: Profiles | None
    """To the next platform."""

    def __str__(self) -> str:
        return f"{self.station} on line {self.line.id} {self.direction}"


@dataclass
class Network:
    platforms: list[Platform] = field(default_factory=list)
    numbers: dict[tuple[str, str, Direction], int] = field(default_factory=dict)
    """By line, station and direction."""
    at_station: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))
    walks: dict[tuple[str, str, str], int] = field(default_factory=dict)
    usual_walk_s: int = 0

    def number(self, place: AtPlatform) -> int:
        return self.numbers[place.line, place.station, place.direction]

    def walk_s(self, start: int, end: int) -> int:
        station, one, other = self.platforms[start].station, self.platforms[start].line.id, self.platforms[end].line.id
        return self.walks.get((station, one, other), self.walks.get((station, other, one), self.usual_walk_s))


def build_network(case: MetroCase) -> Network:
    walks = {(way.station, way.from_, way.to): way.walk_s for way in case.transfers if way.walk_s is not None}
    network = Network(walks=walks, usual_walk_s=case.rules.walk_s)
    for line_number, line in enumerate(case.lines):
        profiles, train = line_profiles(line, case.train), line.train or case.train
        for direction in DIRECTIONS:
            first, order = len(network.platforms), line.order(direction)
            for position, station in enumerate(order):
                following = (position + 1) % len(order)
                goes_on = line.loop or following > 0
                network.numbers[line.id, station.id, direction] = first + position
                network.at_station[station.id].append(first + position)
                network.platforms.append(
                    Platform(
                        line,
                        line_number,
                        train,
                        station.id,
                        direction,
                        station.dwell_s or line.dwell_s,
                        first + following if goes_on else None,
                        profiles[station.id, order[following].id] if goes_on else None,
                    )
                )
    return network
