"""Seeded incidents of every kind on the real lines, none of which the engine was tuned on.

python -m benchmarks.incidents [--count N] [--seconds S]
"""

import argparse
import random
import statistics
from typing import Any

from app.formats.native import parse_case, plan_as_json
from app.railway.budget import Budget
from app.railway.clock import format_clock, parse_clock
from app.railway.errors import NoPlanError
from app.railway.plan import Plan
from app.railway.progress import Progress
from app.reschedule.search import load_kernels
from app.reschedule.solve import solve
from benchmarks.common import Json, load_case, print_table, referee_cost

LINES = ("zhou31-s1-0920-100", "xinmao-s5-0900-60-opposite", "jingjin-s1-0920-100", "jinghu-s6-1000-30")


def disruption(raw: Json, kind: str, now: int, draw: random.Random) -> Json:
    start = now + draw.choice([0, 0, 0, 600, 1800])
    period: Json = {
        "kind": kind,
        "start": format_clock(start),
        "end": format_clock(start + draw.choice([20, 45, 90, 180]) * 60),
    }
    if kind == "track_closure":
        station = draw.choice(raw["network"]["stations"])
        return period | {"station": station["id"], "track": draw.choice(station["tracks"])["id"]}
    if kind == "delay":
        due = [
            (train["id"], call["station"])
            for train in raw["timetable"]["trains"]
            for call in train["calls"]
            if "departure" in call
            and now <= parse_clock(call["departure"])
            and call.get("arrival") != call["departure"]
        ]
        train, station = draw.choice(due)
        return {
            "kind": kind,
            "train": train,
            "station": station,
            "event": "departure",
            "delay_s": draw.randint(5, 60) * 60,
        }
    section = draw.choice(raw["network"]["sections"])
    period |= {"section": [section["from"], section["to"]], "direction": draw.choice(["both", "both", "down", "up"])}
    return period | ({"speed_kmh": draw.choice([80, 120, 160])} if kind == "speed_restriction" else {})


def incident(line: str, seed: int) -> Json:
    raw, draw = load_case(line), random.Random(f"{line}/{seed}")
    now = draw.randrange(8 * 60, (12 if line.startswith("zhou") else 19) * 60) * 60
    kinds = [
        "blockage",
        *draw.choices(["blockage", "speed_restriction", "track_closure", "delay"], k=draw.randint(0, 3)),
    ]
    raw["incident"] = {"now": format_clock(now), "disruptions": [disruption(raw, kind, now, draw) for kind in kinds]}
    if draw.random() < 0.4:
        window = {"until": format_clock(now + 4 * 3600), "only_when_full": draw.random() < 0.5}
        raw["policy"] = raw["policy"] | {"opposite_tracks": window}
    else:
        raw["policy"].pop("opposite_tracks", None)
    return raw


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=20, help="incidents on each line")
    parser.add_argument("--seconds", type=float, default=3)
    options = parser.parse_args()
    load_kernels()
    rows: list[list[Any]] = []
    for line in LINES:
        accepted, firsts, ratios, gaps = 0, [], [], []
        for seed in range(options.count):
            raw = incident(line, seed)
            heard: list[Progress[Plan]] = []
            try:
                plan = solve(parse_case(raw), Budget(options.seconds), report=heard.append)
            except NoPlanError as error:
                print(f"{line}, seed {seed}: {error}", flush=True)
                continue
            accepted += referee_cost(raw, plan_as_json(plan)) is not None
            firsts.append(heard[0].elapsed_s)
            gaps.append(1 - (plan.lower_bound or 0) / plan.cost if plan.cost else 0)
            if plan.cost and plan.explanation and plan.explanation.fcfs:
                ratios.append(plan.cost / plan.explanation.fcfs.cost)
        rows.append(
            [
                line.split("-")[0],
                f"{accepted} of {options.count}",
                f"{max(firsts):.2f}",
                f"{statistics.geometric_mean(ratios):.2f}",
                len(ratios),
                gaps.count(0),
                f"{statistics.median(gaps):.1%}",
                f"{max(gaps):.1%}",
            ]
        )
    header = ["line", "accepted by the referee", "slowest first plan, s", "cost ÷ fcfs", "with a cost and an fcfs plan"]
    print_table([*header, "proved", "median gap", "worst gap"], rows)


if __name__ == "__main__":
    main()
