"""A synthetic day at a station of 24 tracks in two yards, whose timetable has no conflict."""

from random import Random

from app.platforming.board import Board
from app.platforming.case import Closure, Delay, StationCase, Train, TrainKind
from app.platforming.problem import Problem
from app.platforming.station import Line, Rules, Separation, Station, Throat, Track
from app.platforming.validation import require_sound

OPENS, CLOSES = 5 * 3600 + 1800, 23 * 3600 + 1800
MIX: dict[TrainKind, tuple[int, int, int]] = {
    "through": (20, 0, 0),
    "stopping": (40, 2, 8),
    "turning": (16, 18, 35),
    "originating": (12, 15, 30),
    "terminating": (12, 8, 20),
}
"""Each kind's share in percent, and its shortest and longest dwell in minutes."""


def _leads(side: str, yard: str, tracks: list[str]) -> list[list[str]]:
    """Two main lines with a crossover each way, and outside each a fan of three tracks and one of two."""
    chains = [
        ["up1", "up2", "up3", tracks[5]],
        ["down1", "down2", "down3", tracks[6]],
        ["up1", "down1"] if side == "E" else ["down1", "up1"],
        ["down2", "up2"] if side == "E" else ["up2", "down2"],
        *(["up2", "far up" if place < 3 else "near up", tracks[place]] for place in range(5)),
        *(["down2", "near down" if place < 9 else "far down", tracks[place]] for place in range(7, 12)),
    ]
    if side == "W":
        chains += [["depot", "down1"], ["depot", "lead", "near down"], ["lead", "far down"]]
    return [[name if name in tracks else f"{yard}{side} {name}" for name in chain] for chain in chains]


def layout() -> Station:
    tracks, throats, lines, separations = [], [], [], []
    for yard, first in (("A", 1), ("B", 13)):
        names = [str(number) for number in range(first, first + 12)]
        tracks += [
            Track(id=name, yard=yard, main=place in (5, 6), platform=place not in (5, 6), water=place in (0, 1, 10, 11))
            for place, name in enumerate(names)
        ]
        west, east = f"{yard}W", f"{yard}E"
        throats += [
            Throat(id=west, end="up", leads=_leads("W", yard, names), run_s=90, through_run_s=45),
            Throat(id=east, end="down", leads=_leads("E", yard, names), run_s=90, through_run_s=45),
        ]
        lines += [
            Line(id=west, throat=west, entry=[f"{west} down1"], exit=[f"{west} up1"]),
            Line(id=east, throat=east, entry=[f"{east} up1"], exit=[f"{east} down1"]),
            Line(id=f"{yard} depot", throat=west, depot=True, entry=[f"{west} depot"], exit=[f"{west} depot"]),
        ]
        separations.append(Separation(shunts=names[7:], trains=names[:6]))
    rules = Rules(headway_s=180, track_clearance_s=240, arrival_lock_ahead_s=90, departure_lock_ahead_s=60)
    return Station(id="Synthetic", tracks=tracks, throats=throats, lines=lines, separations=separations, rules=rules)


def _wished(number: int, random: Random) -> Train:
    kind = random.choices(list(MIX), [share for share, _, _ in MIX.values()])[0]
    yard = random.choice("AB")
    origin, destination = random.sample([f"{yard}W", f"{yard}E"], 2)
    arrival, dwell = 60 * random.randrange(OPENS // 60, CLOSES // 60), 60 * random.randint(*MIX[kind][1:])
    return Train(
        id=f"G{number}",
        kind=kind,
        arrival=arrival,
        departure=arrival + dwell,
        from_=f"{yard} depot" if kind == "originating" else origin,
        to={"terminating": f"{yard} depot", "turning": origin}.get(kind, destination),
        water=kind == "turning" and random.random() < 0.3,
        min_dwell_s=dwell,
        max_dwell_s=dwell + 300,
    )


def timetable(station: Station, count: int, random: Random) -> list[Train]:
    """Each train takes the first free slot from a random time on, by a route that crosses as little as it can."""
    wishes = StationCase(station=station, trains=[_wished(number + 1, random) for number in range(count)])
    problem = Problem(wishes, require_sound(wishes))
    board, trains = Board(problem), []
    for index, (wish, visit) in enumerate(zip(wishes.trains, problem.visits, strict=True)):
        options = random.sample(visit.options, len(visit.options))
        options.sort(key=lambda option: sum(len(ways[0].locks) for ways in option.ways))
        if slot := board.best(index, options, 0):
            board.place(index, slot)
            booked = {"arrival": slot.times[0], "departure": slot.times[1], "track": slot.option.track}
            trains.append(wish.model_copy(update=booked | {"min_dwell_s": None, "max_dwell_s": None}))
    return sorted(trains, key=lambda train: train.arrival or 0)


def synthetic_day(late: int, seed: int, count: int = 400, closure: bool = True) -> StationCase:
    """`late` trains, anywhere in the day, are 5 to 40 minutes late. `closure` shuts a platform track for two hours."""
    random, station = Random(seed), layout()
    trains = timetable(station, count, random)
    closed = 3600 * random.randint(8, 18)
    return StationCase(
        name=f"Synthetic day, {late} trains late",
        station=station,
        trains=trains,
        delays=[Delay(train=train.id, delay_s=60 * random.randint(5, 40)) for train in random.sample(trains, late)],
        closures=[
            Closure(track=random.choice([t.id for t in station.tracks if t.platform]), start=closed, end=closed + 7200)
        ]
        * closure,
    )
