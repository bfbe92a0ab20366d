"""The 36 trains and three delays of Zhang, Li and Wang (2025), on a reconstruction of their station.

The paper's drawings of the layout and of the planned tracks were not to hand. These keep what its text says: 15 tracks
in two yards, a depot, lines to A, B and C, G7 and G19 on track 11, G13 on track 9, and G8 and G12 on one track.
"""

from pathlib import Path
from typing import Any

from app.examples.example import Example
from app.platforming.case import Delay, Policy, StationCase, Train, TrainKind
from app.platforming.station import Line, Separation, Station, Throat, Track
from app.railway.clock import parse_clock

_WEST = """
    W2 W4 W6 V, W4 W8 3, W8 4, W4 W10 1, W10 2, W1 W3 W5 VI, W3 W4, W3 W7 7, W7 8,
    D1 W3, D1 W9 W7, W9 W13 9, W13 10, D2 W9, D2 W11 W13, W11 W15 11, W15 12, W11 W17 13, W17 14, W17 15
"""
_EAST = """
    E2 E6 E10 V, E6 E12 3, E12 4, E6 E14 1, E14 2, E1 E5 E9 VI, E2 E1, E5 E6, E5 E11 7, E11 8, E5 E13 9, E13 10,
    E3 E7 E11, E7 E13, E7 E15 11, E15 12, E4 E7, E4 E8 E15, E3 E8, E8 E17 13, E17 14, E17 15
"""
_TRAINS = """
    G1 originating 06:13 07:20 depot B 7;    G2 turning 06:32 07:06 A A 1
    G3 originating 06:35 08:00 depot B 10;   G4 turning 07:28 08:23 A A 2
    G5 originating 07:03 07:32 depot B 8;    G6 stopping 08:02 08:07 A C 4
    G7 originating 07:03 08:13 depot B 11;   G8 turning 08:50 09:19 B B 10
    G9 originating 07:28 07:48 depot B 12;   G10 terminating 09:15 09:47 A depot 3
    G11 through 07:36 07:36 C A VI;          G12 turning 09:27 09:53 B B 10
    G13 originating 07:45 08:29 depot B 9;   G14 through 09:32 09:32 A C V
    G15 originating 08:16 08:38 depot B 8;   G16 turning 09:45 10:22 B B 11
    G17 originating 08:19 09:13 depot B 12;  G18 turning 10:06 11:09 B B 12 water
    G19 originating 08:26 08:53 depot B 11;  G20 through 10:10 10:10 A C V
    G21 through 08:49 08:49 C A VI;          G22 stopping 10:27 10:30 A C 4
    G23 through 09:31 09:31 C A VI;          G24 turning 10:36 11:02 B B 9
    G25 originating 09:42 10:13 depot B 8;   G26 through 10:58 10:58 A C V
    G27 through 10:38 10:38 C A VI;          G28 through 11:06 11:06 A C V
    G29 originating 10:50 11:17 depot B 8;   G30 terminating 11:31 11:50 A depot 3
    G31 through 10:56 10:56 C A VI;          G32 turning 11:48 12:10 A A 1 water
    G33 through 11:26 11:26 C A VI;          G34 turning 11:53 12:38 B B 10
    G35 through 11:48 11:48 C A VI;          G36 turning 12:00 12:29 A A 2
"""
_KINDS: dict[str, TrainKind] = {kind: kind for kind in ("through", "stopping", "originating", "terminating", "turning")}


def _station() -> Station:
    names = ["1", "2", "3", "4", "V", "VI", *map(str, range(7, 16))]
    tracks = [
        Track(
            id=name, yard="A" if place < 12 else "B", main=main, platform=not main, water=name in ("1", "2", "11", "12")
        )
        for place, name in enumerate(names)
        for main in [name in ("V", "VI")]
    ]
    return Station(
        id="Reconstructed station",
        tracks=tracks,
        throats=[
            Throat(id="west", end="up", leads=[lead.split() for lead in _WEST.split(",")]),
            Throat(id="east", end="down", leads=[lead.split() for lead in _EAST.split(",")]),
        ],
        lines=[
            Line(id="C", throat="west", entry=["W1"], exit=["W2"]),
            Line(id="depot", throat="west", depot=True, entry=["D1", "D2"], exit=["D1", "D2"]),
            Line(id="A", throat="east", entry=["E2"], exit=["E1"]),
            Line(id="B", throat="east", entry=["E4"], exit=["E3"]),
        ],
        separations=[Separation(shunts=["9", "10", "11", "12", "B"], trains=["1", "2", "3", "4", "V"])],
    )


def _train(row: str) -> Train:
    name, kind, arrival, departure, origin, destination, track, *needs = row.split()
    return Train(
        id=name,
        kind=_KINDS[kind],
        arrival=parse_clock(arrival),
        departure=parse_clock(departure),
        from_=origin,
        to=destination,
        track=track,
        water=bool(needs),
    )


def station() -> StationCase:
    trains = [_train(row) for row in _TRAINS.strip().replace("\n", ";").split(";")]
    return StationCase(
        name="A 15-track station with a depot (reconstruction)",
        description=(
            "Times, kinds of train, rules and the three delays are from Zhang, Li and Wang, Journal of Shenzhen"
            " University Science and Engineering 42(4), 2025. The layout, each train's lines and most planned tracks"
            " are a reconstruction, so the figures differ from the paper's."
        ),
        station=_station(),
        trains=sorted(trains, key=lambda train: train.arrival or 0),
        now=parse_clock("07:00"),
        delays=[Delay(train=name, delay_s=60 * minutes) for name, minutes in (("G7", 40), ("G13", 70), ("G8", 30))],
        policy=Policy(dwell="planned"),
    )


def _write(path: Path, case: StationCase) -> None:
    from app.formats.platforming.writing import write_station_case

    write_station_case(path, case)


EXAMPLES: dict[str, Example[Any]] = {
    "station": Example("platform", station, _write, "36 trains, three late, on a reconstructed 15-track station"),
}
