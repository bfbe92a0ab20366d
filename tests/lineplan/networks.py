"""Networks small enough to work out on paper, and seeded random ones."""

import random
from itertools import combinations

from app.lineplan.case import LinePlanCase, Plan


def line(name, calls, trains=1):
    """`AbC` runs from A to C, and passes B."""
    stops = [station for station in calls if station.isupper()]
    return {"id": name, "route": list(calls.upper()), "stops": stops, "trains": trains}


def flow(ends, passengers, *lines):
    """`ABC` changes at B."""
    return {"from": ends[0], "to": ends[-1], "passengers": passengers, "lines": lines, "change_at": ends[1:-1] or None}


def plan(lines, flows=None):
    return Plan.model_validate({"lines": lines, "flows": flows})


def fork(demand=None, stations=None, sections=None, weights=None, current=None, **settings):
    """A --60-- B --40-- C, and B --20-- D, at 1 km a minute. B has 4 tracks and turns no trains; the others have 2.

    A train seats 100. A stop takes 6 minutes, a change 30. A fare is 1 a km; a train costs 10 a km and 50 a stop.
    """
    usual = {"seats": 100, "speed_kmh": 60, "stop_s": 360, "change_s": 1800}
    prices = {"fare_per_km": 1, "cost_per_train_km": 10, "cost_per_stop": 50}
    demand = {"AB": 50, "AC": 150, "BC": 20, "CD": 30} if demand is None else demand
    return LinePlanCase.model_validate(
        {
            "settings": usual | prices | settings,
            "weights": weights or {},
            "stations": [
                {"id": name, "tracks": 4 if name == "B" else 2, "turns": name != "B"} | (stations or {}).get(name, {})
                for name in "ABCD"
            ],
            "sections": [
                {"from": ends[0], "to": ends[1], "length_km": km} | (sections or {}).get(ends, {})
                for ends, km in {"AB": 60, "BC": 40, "BD": 20}.items()
            ],
            "demand": [{"from": ends[0], "to": ends[1], "passengers": people} for ends, people in demand.items()],
            "current": current,
        }
    )


def random_case(seed):
    """A tree with a few more sections, and every kind of limit now and then."""
    chance = random.Random(seed)
    size = chance.randint(3, 9)
    joined = {(chance.randrange(there), there) for there in range(1, size)}
    joined |= set(chance.sample(list(combinations(range(size), 2)), 2))
    leaves = {station for station in range(size) if sum(station in ends for ends in joined) == 1}
    turning = leaves | set(chance.sample(range(size), 2))
    floor = chance.choice([0, 0, 0.3])
    return LinePlanCase.model_validate(
        {
            "settings": {
                "fleet": chance.randint(size, 25),
                "seats": 200,
                "min_load_factor": floor,
                "max_load_factor": chance.choice([1, 0.8]),
                "cost_per_train_km": 20,
                "cost_per_stop": chance.choice([0, 100]),
                "cost_per_line": chance.choice([0, 500]),
                "failure_samples": 3,
            },
            "weights": {aim: chance.choice([0, 0.5, 2]) for aim in ("profit", "time", "balance")}
            | {"balance_figure": chance.choice(["spread", "paper"])},
            "stations": [
                {
                    "id": f"S{station}",
                    "tracks": chance.randint(1, 8),
                    "turns": station in turning,
                    "least_trains": int(not floor and station in turning and chance.random() < 0.5),
                }
                for station in range(size)
            ],
            "sections": [
                {
                    "from": f"S{here}",
                    "to": f"S{there}",
                    "length_km": chance.randint(5, 90),
                    "most_trains": chance.choice([None, size]),
                }
                for here, there in sorted(joined)
            ],
            "demand": [
                {"from": f"S{here}", "to": f"S{there}", "passengers": chance.uniform(1, 300)}
                for here, there in combinations(range(size), 2)
                if here == 0 or chance.random() < 0.7
            ],
        }
    )
