"""The Xinhui–Maoming line of Gao, Ou and Dong, with a synthetic timetable."""

from collections.abc import Iterator
from itertools import accumulate, cycle, pairwise

from app.railway.case import Case
from app.railway.clock import parse_clock
from app.railway.fields import Direction
from app.railway.incident import Blockage, Incident
from app.railway.network import Network, Rules, RunningTimes, Section, Station, Track
from app.railway.policy import OppositeTracks, Policy, Weights
from app.railway.timetable import Call, Timetable, Train

DESCRIPTION = (
    "Stations, track counts, running times, headways, dwell, start and stop extras and the blockage are from Gao, Ou "
    "and Dong, 'Optimization of Bi-directional Arrival-departure Track Utilization on High-speed Railway Under "
    "Complete Segment Blockages' (tables 2 to 4 and section 5.1). The timetable is synthetic: the paper does not "
    "print its 29 pairs of trains, so these are generated, and none is a real train. Also assumed: distances, from "
    "the running times at 170 km/h; two minutes on the platform at each end of a run; and the costs of track changes."
)

# Table 2: each station's tracks, up and down.
TRACKS = {
    "新会": (2, 2), "江门深茂场": (1, 1), "双水镇": (2, 2), "台山": (3, 3), "开平南": (2, 2), "恩平": (2, 3),
    "大槐": (1, 1), "阳东": (2, 2), "阳江": (4, 3), "阳西": (3, 2), "马踏": (2, 2), "电白": (2, 2), "茂名": (3, 3),
}  # fmt: skip
# Table 3: each section's least running time in minutes, up and down.
RUN_MINUTES = [(5, 4), (8, 8), (7, 7), (5, 5), (10, 10), (6, 6), (6, 6), (9, 8), (14, 14), (10, 11), (7, 7), (11, 11)]
RULES = Rules(
    departure_headway_s=120,
    arrival_headway_s=180,
    track_clearance_s=180,
    min_dwell_s=120,
    start_extra_s=60,
    stop_extra_s=60,
    turnaround_s=900,
    origin_occupation_s=120,
    terminus_occupation_s=120,
)
ASSUMED_SPEED_KMH = 170

# 29 trains each way, with a morning and an afternoon peak.
TRAINS_BY_HOUR = {6: 1, 7: 2, 8: 3, 9: 2, 10: 2, 11: 1, 12: 1, 13: 2, 14: 2, 15: 3, 16: 3, 17: 3, 18: 2, 19: 1, 20: 1}
FIRST_MINUTE: dict[Direction, int] = {"down": 4, "up": 13}
# Taken in turn. A train that does not stop at an end of the line runs on beyond it.
STOPPING_PATTERNS = (
    ("新会", "台山", "开平南", "恩平", "阳江", "阳西", "电白", "茂名"),
    ("阳江", "茂名"),
    ("新会", "双水镇", "开平南", "阳东", "阳江", "马踏", "茂名"),
    ("台山", "恩平", "阳江", "阳西", "茂名"),
    ("开平南", "阳江", "电白", "茂名"),
)
LONGER_DWELL_S = {"阳江": 180}
RECOVERY_S = 30
"""Added to each run, so that a late train can make up time."""
PLANNED_GAP_S = 300
"""Wider than every headway and clearance, so that trains which keep it cannot conflict."""


def xinhui_maoming() -> Case:
    network = _network()
    start, end = parse_clock("16:00"), parse_clock("19:00")
    return Case(
        name="Xinhui–Maoming (synthetic timetable)",
        description=DESCRIPTION,
        network=network,
        timetable=Timetable(trains=[*_trains(network, "down"), *_trains(network, "up")]),
        incident=Incident(now=start, disruptions=[Blockage(section=("阳江", "阳西"), start=start, end=end)]),
        policy=Policy(
            cancel=False,
            max_extra_run_s=0,
            opposite_tracks=OppositeTracks(until=end + 3600, only_when_full=True),
            weights=Weights(track_change=0, opposite_track=1),
        ),
    )


def _network() -> Network:
    lengths = [round((up + down) / 2 * ASSUMED_SPEED_KMH / 60, 1) for up, down in RUN_MINUTES]
    stations = [
        Station(id=name, km=round(km, 1), tracks=[*_tracks("down", down), *_tracks("up", up)])
        for (name, (up, down)), km in zip(TRACKS.items(), accumulate(lengths, initial=0.0), strict=True)
    ]
    sections = [
        Section(from_=start, to=end, length_km=length, min_run_s=RunningTimes(down=down * 60, up=up * 60))
        for (start, end), (up, down), length in zip(pairwise(TRACKS), RUN_MINUTES, lengths, strict=True)
    ]
    return Network(rules=RULES, stations=stations, sections=sections)


def _number(direction: Direction, position: int) -> int:
    """Tracks and trains alike are odd going down and even going up."""
    return 2 * position + (1 if direction == "down" else 2)


def _tracks(direction: Direction, count: int) -> list[Track]:
    return [
        Track(id=str(_number(direction, n)), direction=direction, uses=["pass", "stop", "hold"]) for n in range(count)
    ]


def _trains(network: Network, direction: Direction) -> Iterator[Train]:
    """Each leaves at its wished time, or as much later as keeps it clear of the train before it."""
    wished = [
        hour * 3600 + (FIRST_MINUTE[direction] + 60 * n // count) * 60
        for hour, count in TRAINS_BY_HOUR.items()
        for n in range(count)
    ]
    ahead: list[Call] = []
    for position, (start, stops) in enumerate(zip(wished, cycle(STOPPING_PATTERNS))):
        calls = _calls(network, direction, stops, start)
        while ahead and any(a.last_time + PLANNED_GAP_S > b.first_time for a, b in zip(ahead, calls, strict=True)):
            start += 60
            calls = _calls(network, direction, stops, start)
        ahead = calls
        yield Train(id=f"D{100 + _number(direction, position)}", calls=calls)


def _calls(network: Network, direction: Direction, stops: tuple[str, ...], start: int) -> list[Call]:
    route = list(TRACKS) if direction == "down" else list(reversed(TRACKS))
    sections = network.sections_by_ends()

    def track(station: str) -> str:
        """A stopping train leaves the main track free."""
        return str(_number(direction, 1 if station in stops else 0))

    calls = [Call(station=route[0], departure=start, track=track(route[0]), border=route[0] not in stops)]
    for previous, station in pairwise(route):
        extras = RULES.start_extra_s * (previous in stops) + RULES.stop_extra_s * (station in stops)
        arrival = calls[-1].last_time + getattr(sections[previous, station][0].min_run_s, direction) + extras
        arrival += RECOVERY_S
        if station == route[-1]:
            calls.append(Call(station=station, arrival=arrival, track=track(station), border=station not in stops))
        else:
            dwell = LONGER_DWELL_S.get(station, RULES.min_dwell_s) if station in stops else 0
            calls.append(Call(station=station, arrival=arrival, departure=arrival + dwell, track=track(station)))
    return calls
