"""A synthetic network: double-track lines between the hubs of a grid, with through trains and unit diagrams."""

from collections import defaultdict
from itertools import pairwise

from app.railway.clock import format_clock
from benchmarks.common import Json

STATIONS_BETWEEN_HUBS = 11
SLOT_S, SLOTS, FIRST_SLOT_S = 420, 150, 5 * 3600
RUN_S, LEAST_RUN_S, EXTRA_S, DWELL_S, TURN_S = 300, 280, 60, 120, 1200
PLATFORMS = 3
"""At each end of a line, for arrivals, and as many for departures."""
THROUGH_EVERY = 4
LINES_OF_A_CORRIDOR = 3
"""Through trains go no further, so that a larger grid has more trains rather than longer ones."""
RULES = {
    "departure_headway_s": 180,
    "arrival_headway_s": 180,
    "track_clearance_s": 120,
    "min_dwell_s": DWELL_S,
    "start_extra_s": EXTRA_S,
    "stop_extra_s": EXTRA_S,
    "turnaround_s": 900,
    "origin_occupation_s": 300,
    "terminus_occupation_s": 300,
}
_TRACKS = [
    {"id": f"{side}{number}", "direction": side, "uses": ["pass", "hold"] if number == 1 else ["stop", "hold"]}
    for side in ("down", "up")
    for number in (1, 2, 3)
]


def grid_network(rows: int, columns: int) -> Json:
    """A 4 by 4 grid has 24 lines and 6,000 trains; 1 by 4 is its first row, with 750."""
    hubs = [[f"H{row}{column}" for column in range(columns)] for row in range(rows)]
    corridors = [
        across[first : first + LINES_OF_A_CORRIDOR + 1]
        for across in (*hubs, *map(list, zip(*hubs, strict=True)))
        for first in range(0, len(across) - 1, LINES_OF_A_CORRIDOR)
    ]
    stations: dict[str, Json] = {
        hub: {"id": hub, "spare_units": {"8-car": 2}, "tracks": []} for row in hubs for hub in row
    }
    sections, trains = [], []
    for corridor in corridors:
        for start, end in pairwise(corridor):
            line = _line(start, end)
            stations |= {name: {"id": name, "tracks": _TRACKS} for name in line[1:-1]}
            least = {"down": LEAST_RUN_S, "up": LEAST_RUN_S}
            sections += [{"from": a, "to": b, "length_km": 20, "min_run_s": least} for a, b in pairwise(line)]
        trains += _trains(corridor, "down") + _trains(corridor[::-1], "up")
    platforms = defaultdict(set)
    for call in (call for train in trains for call in train["calls"] if "-" not in call["station"]):
        platforms[call["station"]].add(call["track"])
    for hub, names in platforms.items():
        stations[hub]["tracks"] = [
            {"id": name, "direction": "both", "uses": ["stop", "hold"]} for name in sorted(names)
        ]
    _link_units(trains)
    for call in (call for train in trains for call in train["calls"]):
        call.update({event: format_clock(call[event]) for event in ("arrival", "departure") if event in call})
    return {
        "format": "railmend-case/1",
        "name": f"A synthetic grid of {rows} by {columns} hubs",
        "network": {"rules": RULES, "stations": list(stations.values()), "sections": sections},
        "timetable": {"trains": trains},
        "incident": {"now": "00:00"},
        "policy": {"max_extra_run_s": 300},
    }


def _line(start: str, end: str) -> list[str]:
    low, high = sorted((start, end))
    line = [low, *(f"{low}-{high}.{number}" for number in range(1, STATIONS_BETWEEN_HUBS + 1)), high]
    return line if start == low else line[::-1]


def _trains(hubs: list[str], side: str) -> list[Json]:
    """Every fourth slot is a through train. It waits two minutes at each hub."""
    line_s = (STATIONS_BETWEEN_HUBS + 1) * RUN_S + 2 * EXTRA_S + DWELL_S
    trains = []
    for slot in range(SLOTS):
        legs = [
            _calls(*ends, side, slot, FIRST_SLOT_S + slot * SLOT_S + leg * line_s)
            for leg, ends in enumerate(pairwise(hubs))
        ]
        if slot % THROUGH_EVERY == 0:
            for leg, onward in pairwise(legs):
                leg[-1]["departure"] = onward.pop(0)["departure"]
            legs = [[call for leg in legs for call in leg]]
        trains += [
            {"id": f"{leg[0]['station']}{leg[-1]['station']}/{slot}", "unit_type": "8-car", "calls": leg}
            for leg in legs
        ]
    return trains


def _calls(start: str, end: str, side: str, slot: int, leaves: int) -> list[Json]:
    """Every other train stops once on the way."""
    line, stop = _line(start, end), slot % 2 * (1 + slot % STATIONS_BETWEEN_HUBS)
    calls: list[Json] = [{"station": start, "departure": leaves, "track": f"to {end} {slot % PLATFORMS + 1}"}]
    time = leaves + EXTRA_S
    for position, station in enumerate(line[1:-1], 1):
        stops = position == stop
        arrival = time + RUN_S + EXTRA_S * stops
        calls.append(
            {
                "station": station,
                "arrival": arrival,
                "departure": arrival + DWELL_S * stops,
                "track": f"{side}{1 + stops}",
            }
        )
        time = arrival + (DWELL_S + EXTRA_S) * stops
    return [
        *calls,
        {"station": end, "arrival": time + RUN_S + EXTRA_S, "track": f"from {start} {slot % PLATFORMS + 1}"},
    ]


def _link_units(trains: list[Json]) -> None:
    """First in, first out, at each hub."""
    waiting: dict[str, list[Json]] = defaultdict(list)
    for train in sorted(trains, key=lambda train: train["calls"][-1]["arrival"]):
        waiting[train["calls"][-1]["station"]].append(train)
    for train in sorted(trains, key=lambda train: train["calls"][0]["departure"]):
        origin = train["calls"][0]
        if (units := waiting[origin["station"]]) and units[0]["calls"][-1]["arrival"] + TURN_S <= origin["departure"]:
            units.pop(0)["next"] = train["id"]
