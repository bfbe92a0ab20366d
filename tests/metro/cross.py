"""Two lines that cross at X, small enough to work out on paper. Only down trains run, every 300 s.

Line A: P, X, Q.  A2 leaves them at 08:00:00, 08:02:10 and 08:04:20.
Line B: R, X, S.  B2 leaves them at 08:00:20, 08:02:30 and 08:04:40.
Runs take 100 s (or 90, or 110) and dwells 30 s. A train weighs 100 t and holds 100 people of 100 kg.
"""

from app.formats.metro.native import parse_metro
from app.railway.budget import Budget
from app.railway.clock import format_clock, parse_clock

PROFILES = [
    {"run_s": 90, "kwh_per_tonne": 0.05},
    {"run_s": 100, "kwh_per_tonne": 0.04},
    {"run_s": 110, "kwh_per_tonne": 0.035},
]


def line(name, stations, first, trains=3):
    return {
        "id": name,
        "capacity": 100,
        "dwell_s": 30,
        "stations": [{"id": stop} | ({"metres_from_previous": 1000} if at else {}) for at, stop in enumerate(stations)],
        "sections": [
            {"from": stations[at], "to": stations[at + 1], "profiles": [dict(profile) for profile in PROFILES]}
            for at in range(len(stations) - 1)
        ],
        "trips": [
            {
                "id": f"{name}{train + 1}",
                "direction": "down",
                "from": stations[0],
                "departures": [
                    format_clock(parse_clock(first) + 300 * train + 130 * at) for at in range(len(stations))
                ],
            }
            for train in range(trains)
        ],
    }


def at(line, station, **fields):
    return {"line": line, "station": station, "direction": "down", **fields}


def cross(**changes):
    return {
        "lines": [line("A", "PXQ", "07:55:00"), line("B", "RXS", "07:55:20")],
        "transfers": [{"station": "X", "from": "A", "to": "B", "walk_s": 60}],
        "train": {"mass_kg": 100_000, "passenger_kg": 100, "auxiliary_kw": 36, "auxiliary_w_per_passenger": 100},
        "demand": {
            "platforms": [
                at("A", "P", arrivals_per_hour=1440),
                at("A", "X", alighting_share=0.5),
                at("B", "R", arrivals_per_hour=720),
                at("B", "X", arrivals_per_hour=360),
            ],
            "transfers": [at("A", "X", to_line="B", to_direction="down", share=0.6)],
        },
        "disturbances": {"rate": 0},
        "control": {"horizon_s": 900, "stage_limit_s": 900},
        "period": {"start": "08:00", "duration_s": 600},
    } | changes


def solved(raw, method="auto", seed=0, threads=1):
    from app.metro.solve import solve

    return solve(parse_metro(raw), Budget(3600, seed, threads), method)
