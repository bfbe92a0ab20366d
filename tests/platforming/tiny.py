"""A station small enough to work out by hand. Everything is in whole minutes.

    W ── w1 ─┬─ w2 ─┬─ 1 (water) ─┬─ e2 ─┬─ e1 ── E      A move through a throat takes 2 and a route locks 1 ahead,
    D ── d1 ─┤      ├─ 2 ─────────┤      │               so an arrival at t locks from t-3 and frees its two circuits
             └─ w3 ─┴─ III (main) ┴─ e3 ─┴─ f1 ── F      at t-1 and t, and a departure from t-1 until t+1 and t+2.

Track 2 can be reached by either inner circuit. The headway is 2, the clearance 3, and the shunt margins 4 and 2.
"""

from app.platforming.case import StationCase
from app.platforming.solve import solve
from app.railway.budget import Budget

RULES = {
    "headway_s": 120,
    "track_clearance_s": 180,
    "arrival_lock_ahead_s": 60,
    "departure_lock_ahead_s": 60,
    "shunt_s": 120,
    "arrival_margin_s": 240,
    "departure_margin_s": 120,
}


def _leads(side, gates):
    inner = [[f"{side}2", "1"], [f"{side}2", "2"], [f"{side}3", "2"], [f"{side}3", "III"]]
    return [[gate, f"{side}{number}"] for gate in gates for number in (2, 3)] + inner


def station(rules=None, **changes):
    return {
        "id": "Tiny",
        "tracks": [{"id": "1", "water": True}, {"id": "2"}, {"id": "III", "main": True}],
        "throats": [
            {"id": "west", "end": "up", "run_s": 120, "leads": _leads("w", ["w1", "d1"])},
            {"id": "east", "end": "down", "run_s": 120, "leads": _leads("e", ["e1", "f1"])},
        ],
        "lines": [
            {"id": "W", "throat": "west", "entry": ["w1"], "exit": ["w1"]},
            {"id": "D", "throat": "west", "entry": ["d1"], "exit": ["d1"], "depot": True},
            {"id": "E", "throat": "east", "entry": ["e1"], "exit": ["e1"]},
            {"id": "F", "throat": "east", "entry": ["f1"], "exit": ["f1"]},
        ],
        "rules": RULES | (rules or {}),
    } | changes


def train(name, way, arrival, departure, track, kind="stopping", **more):
    """`way` is two lines, such as "WE"."""
    ends = {"from": way[0], "to": way[1]}
    return (
        {"id": name, "kind": kind, "arrival": 60 * arrival, "departure": 60 * departure, "track": track} | ends | more
    )


def case(*trains, layout=None, **more):
    return StationCase.model_validate({"station": layout or station(), "trains": list(trains)} | more)


def solved(problem, method="exact"):
    """The limit is never reached: these solves end by themselves."""
    return solve(problem, Budget(120, threads=1), method)


def measures(front):
    """Penalty, and delay in minutes."""
    return [(point.penalty, point.delay_s / 60) for point in front.points]


def stay_of(front, name, index=0):
    return next(stay for stay in front.plan(index) if stay.train == name)
