"""What a diagram needs of the lines and of a run."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate

from app.metro.result import Approach, DrawnLine, TrainPath
from app.metro.simulator import Log
from app.metro.snapshot import Snapshot
from app.metro.system import System
from app.metro.timetable import NONE


def drawn_lines(system: System) -> list[DrawnLine]:
    return [
        DrawnLine(
            id=line.id,
            colour=line.colour,
            loop=line.loop,
            capacity=line.capacity,
            stations=[station.id for station in line.stations],
            metres=list(accumulate((metres for *_, metres in line.hops("down")), initial=0.0)),
            interchanges=[
                position
                for position, station in enumerate(line.stations)
                if any(system.network.platforms[n].line.id != line.id for n in system.network.at_station[station.id])
            ],
        )
        for line in system.case.lines
    ]


def train_paths(system: System, start: Snapshot, log: Log, numbers: Sequence[int]) -> list[TrainPath]:
    positions = {(line.id, stop.id): at for line in system.case.lines for at, stop in enumerate(line.stations)}
    trains: dict[tuple[int, str], list[int]] = defaultdict(list)
    for number in numbers:
        trains[system.platform_of(number).line_number, system.calls[number].train].append(number)

    def approach(first: int) -> Approach | None:
        if (before := system.calls[first].previous) == NONE:
            return None
        platform = system.platform_of(before)
        return Approach(
            station=positions[platform.line.id, platform.station],
            planned=system.calls[before].departure,
            departure=log.departure[before] or 0,
            load=round(log.boarding[before].load if before in log.boarding else start.passengers.on_board[first]),
        )

    return [
        TrainPath(
            line=system.case.lines[line].id,
            train=train,
            direction=system.platform_of(calls[0]).direction,
            stations=[positions[system.case.lines[line].id, system.platform_of(call).station] for call in calls],
            planned=[system.calls[call].departure for call in calls],
            arrival=[log.arrival[call] or 0 for call in calls],
            departure=[log.departure[call] or 0 for call in calls],
            load=[round(log.boarding[call].load) for call in calls],
            waiting=[round(log.boarding[call].waiting) for call in calls],
            left_behind=[round(log.boarding[call].left_behind) for call in calls],
            approach=None if start.arrival[calls[0]] is not None else approach(calls[0]),
        )
        for (line, train), calls in sorted(trains.items(), key=lambda item: item[0][0])
    ]
