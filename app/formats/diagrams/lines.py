"""Trains laid on a diagram's lines. A diagram lists a train's whole journey, and draws only the part on its lines."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median

from app.formats.draft import Draft, DraftCall, DraftTrack, DraftTrain, require_within_limits, unused_name
from app.formats.plain_text import counted
from app.formats.report import Notes
from app.formats.text import folded
from app.formats.times import DAY_S, drop_outer_times, put_in_order
from app.railway.errors import BadInputError

DOWN, UP = 1, 2
_DETOUR_SLOWNESS = 2
_MOST_NAMES_LISTED = 8


@dataclass
class LineStation:
    name: str
    km: float
    directions: int = DOWN | UP
    single_before: bool = False
    tracks: list[str] = field(default_factory=list)


@dataclass
class Line:
    name: str
    place: str
    stations: list[LineStation]

    def index_stations(self) -> None:
        """Once their names have their final spelling."""
        self.indexes: dict[str, list[int]] = defaultdict(list)
        """Several where a ring names its first station again."""
        for index, station in enumerate(self.stations):
            self.indexes[station.name].append(index)

    def way(self, start: str, end: str) -> list[LineStation]:
        """Without the stations that lie only on the other direction's track."""
        pairs = ((first, last) for first in self.indexes[start] for last in self.indexes[end])
        first, last = min(pairs, key=lambda pair: abs(pair[0] - pair[1]))
        step, direction = (1, DOWN) if first < last else (-1, UP)
        between = (self.stations[index] for index in range(first + step, last, step))
        return [
            self.stations[first],
            *(found for found in between if found.directions & direction),
            self.stations[last],
        ]


@dataclass
class Journey:
    train: DraftTrain
    """With every row of the file as a call, at its time of day."""
    origin: str
    destination: str


def lay_on_lines(lines: list[Line], journeys: list[Journey], notes: Notes) -> tuple[Draft, dict[str, list[DraftTrain]]]:
    """Also gives the trains made of each journey: one for each time that it comes onto the lines."""
    require_within_limits(len(journeys), 0, sum(len(line.stations) for line in lines))
    layout = _Layout(lines, journeys, notes)
    draft = Draft()
    parts: dict[str, list[DraftTrain]] = defaultdict(list)
    taken, calls = {journey.train.id for journey in journeys}, 0
    laid = []
    for journey in journeys:
        for train in layout.trains_of(journey, taken):
            laid.append((journey.train.id, train))
            require_within_limits(len(laid), calls := calls + len(train.calls))
    drop_outer_times([train for _, train in laid], notes)
    for number, train in laid:
        if put_in_order(train, notes):
            parts[number].append(train)
            draft.trains.append(train)
    if not draft.trains:
        raise BadInputError("no train has times at two stations of a line in this diagram")
    layout.describe_network(draft)
    return draft, parts


def link_journeys(parts: dict[str, list[DraftTrain]], before: str, after: str, place: str, notes: Notes) -> None:
    """Two successive turns of a unit's circuit."""
    link = f"the link {before} → {after}"
    if absent := [name for name in (before, after) if not parts.get(name)]:
        notes.dropped("unit_link", f"{link}: {absent[0]} does not run in this diagram", place)
    elif (feeder := parts[before][-1]).next:
        notes.dropped("unit_link", f"{link}: {feeder.id} already goes on as {feeder.next}", place)
    else:
        feeder.next, feeder.link_place = parts[after][0].id, place


def _bare(name: str) -> str:
    """`站::场` names a yard of a station."""
    return folded(name).partition("::")[0]


def _is_at(named: str, station: str) -> bool:
    """A yard is also written without the colons, as 北京南高速场."""
    one, other = sorted((_bare(named), _bare(station)), key=len)
    return one == other or (other.startswith(one) and other.endswith("场"))


class _Layout:
    def __init__(self, lines: list[Line], journeys: list[Journey], notes: Notes) -> None:
        self._lines, self._notes = lines, notes
        self._used: set[int] = set()
        self._lines_at: dict[str, set[int]] = defaultdict(set)
        self._exact: dict[str, str] = {}
        self._yards: dict[str, str] = {}
        for number, line in enumerate(lines):
            for station in line.stations:
                station.name = self._exact.setdefault(folded(station.name), station.name)
                self._yards.setdefault(_bare(station.name), station.name)
                self._lines_at[station.name].add(number)
            line.index_stations()
        speeds = [speed for journey in journeys for speed in self._speeds(journey.train.calls)]
        self._usual_kmh = median(speeds) if speeds else 0

    def _station(self, name: str) -> str | None:
        return self._exact.get(folded(name)) or self._exact.get(_bare(name)) or self._yards.get(folded(name))

    def _speeds(self, calls: list[DraftCall]) -> Iterator[float]:
        for start, end in pairwise(calls):
            one, other = self._station(start.station), self._station(end.station)
            if one and other and (shared := self._lines_at[one] & self._lines_at[other]):
                yield self._speed_kmh(self._lines[min(shared)].way(one, other), start, end)

    @staticmethod
    def _speed_kmh(way: list[LineStation], start: DraftCall, end: DraftCall) -> float:
        return 3600 * abs(way[-1].km - way[0].km) / max(1, (end.arrival - start.departure) % DAY_S)

    def trains_of(self, journey: Journey, taken: set[str]) -> Iterator[DraftTrain]:
        whole = journey.train
        runs = [run for run in self._runs(whole.calls) if len({call.station for call in run}) > 1]
        if not runs:
            self._notes.dropped("train", f"train {whole.id} runs on no section of the diagram's lines", whole.place)
            return
        kept = {id(call) for run in runs for call in run}
        if off := [call.station for call in whole.calls if id(call) not in kept]:
            listed = ", ".join(off if len(off) <= _MOST_NAMES_LISTED else [*off[:3], "…", *off[-3:]])
            text = f"{counted(len(off), 'call')} of train {whole.id} off the lines: {listed}"
            self._notes.dropped("off_line", text, whole.place)
        for number, run in enumerate(runs):
            name = whole.id
            if number:
                taken.add(name := unused_name(whole.id, taken))
                text = f"train {whole.id} leaves the lines and comes back at {run[0].station}, from where it is {name}"
                self._notes.repaired("train_id", text, whole.place)
            for call, row, named in (
                (run[0], whole.calls[0], journey.origin),
                (run[-1], whole.calls[-1], journey.destination),
            ):
                ends_here = call is row and (not named or call.stop or _is_at(named, call.station))
                call.border = call.arrival == call.departure and not ends_here
            for call in run:
                call.stop = False  # In a diagram only a dwell makes a stop.
            yield DraftTrain(name, whole.place, run)

    def _runs(self, calls: list[DraftCall]) -> list[list[DraftCall]]:
        rows = [(index, call, name) for index, call in enumerate(calls) if (name := self._station(call.station))]
        shares: dict[int, int] = defaultdict(int)
        for _, call, name in rows:
            call.station = name
            for number in self._lines_at[name]:
                shares[number] += 1
        runs = [[call] for _, call, _ in rows[:1]]
        for (left, start, _), (reached, end, _) in pairwise(rows):
            between = self._between(start, end, shares, went_off=reached > left + 1)
            if between is None:
                runs.append([end])
            else:
                runs[-1] += [*map(DraftCall, between), end]
        return runs

    def _between(self, start: DraftCall, end: DraftCall, shares: dict[int, int], went_off: bool) -> list[str] | None:
        """The stations that a train runs through from one call to the next; None if it goes by some other line."""
        if start.station == end.station:
            return None if went_off else []
        from_lines, to_lines = self._lines_at[start.station], self._lines_at[end.station]
        if shared := from_lines & to_lines:
            ways = [(max(sorted(shared), key=lambda number: shares[number]), start.station, end.station)]
        elif went_off or not (ways := self._by_a_junction(start.station, end.station)):
            return None
        way = [self._lines[ways[0][0]].way(*ways[0][1:])[0]]
        for number, one, other in ways:
            way += self._lines[number].way(one, other)[1:]
        # Rows off the line may be halts that it does not list; far too slow a run shows that they are not.
        if went_off and len(way) > 2 and self._speed_kmh(way, start, end) * _DETOUR_SLOWNESS < self._usual_kmh:
            return None
        self._used.update(number for number, _, _ in ways)
        return [station.name for station in way[1:-1]]

    def _by_a_junction(self, start: str, end: str) -> list[tuple[int, str, str]]:
        options = [
            [(first, start, junction), (second, junction, end)]
            for first in sorted(self._lines_at[start])
            for junction in self._lines[first].indexes
            for second in sorted(self._lines_at[junction] & self._lines_at[end])
        ]
        return min(options, key=lambda ways: sum(len(self._lines[n].way(a, b)) for n, a, b in ways), default=[])

    def describe_network(self, draft: Draft) -> None:
        called = {call.station for train in draft.trains for call in train.calls}
        runs = {(start.station, end.station) for train in draft.trains for start, end in pairwise(train.calls)}
        for number, line in enumerate(self._lines):
            if number not in self._used:
                self._notes.dropped("line", f"no train runs on the line {line.name}", line.place)
                continue
            stations = [found for found in line.stations if found.directions or found.name in called]
            for found in stations:
                station = draft.station(found.name)
                station.tracks |= {name: DraftTrack() for name in found.tracks}
                if len(self._used) == 1 and station.km is None:
                    station.km = found.km
            # Both programs write "not single" by default, so only a line that marks some section says anything.
            marked = any(found.single_before for found in stations)
            for before, after in _neighbours(stations, runs):
                section = draft.section(before.name, after.name, line.place)
                section.length_km = round(abs(after.km - before.km), 3)
                if marked:
                    section.tracks = 1 if after.single_before else 2


def _neighbours(stations: list[LineStation], runs: set[tuple[str, str]]) -> Iterator[tuple[LineStation, LineStation]]:
    """Along the down track and along the up track, and wherever a train calls at the other direction's station."""
    for index, after in enumerate(stations):
        open_ways = DOWN | UP
        while index and open_ways:
            before = stations[index := index - 1]
            run = (before.name, after.name) in runs or (after.name, before.name) in runs
            if before.name != after.name and (run or before.directions & after.directions & open_ways):
                yield before, after
            open_ways &= ~before.directions
