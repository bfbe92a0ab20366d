"""The papers' experiments on our cases: Gao's table 5 and section 5.3, and Zhou's tables 5 to 7.

python -m benchmarks.papers [--seconds S] [gao] [zhou]
"""

import argparse
import json
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from app.formats.native import parse_case, plan_as_json
from app.railway.budget import Budget
from app.railway.clock import format_clock, parse_clock
from app.railway.explanation import Figures
from app.railway.plan import Plan
from app.railway.progress import Progress
from app.reschedule.search import load_kernels
from app.reschedule.solve import solve
from benchmarks.common import Json, load_case, print_table, referee_cost

GAO_CASES = [f"xinmao-{place}-{minutes}" for place in ("s5-0900", "s7-1300", "s9-1600") for minutes in (60, 120, 180)]
GAO_OPEN_MINUTES = (0, 30, 60, 90)
ZHOU_CASES = ["zhou31-s1-0920-100", "zhou31-s2-0900-90", "zhou31-s4-1000-60", "zhou31-s3-1100-30"]
ZHOU_WEIGHTS = [(1, 1, 1)] + [
    tuple(factor if place == varied else 1 for place in range(3)) for varied in (1, 0, 2) for factor in (10, 100, 1000)
]


class Run(NamedTuple):
    figures: Figures
    found_s: float
    ended_s: float

    @property
    def delay_min(self) -> float:
        return self.figures.total_delay_s / 60


@cache
def _run(case_text: str, method: str, seconds: float) -> Run:
    heard: list[Progress[Plan]] = []
    case = parse_case(json.loads(case_text))
    budget = Budget(seconds)
    plan = solve(case, budget, method, heard.append)
    ended_s = budget.elapsed
    if referee_cost(json.loads(case_text), plan_as_json(plan)) is None or not plan.explanation or not plan.cost:
        raise SystemExit("The referee refused a plan.")
    found_s = next(progress.elapsed_s for progress in heard if progress.result.cost == plan.cost)
    return Run(plan.explanation.figures, found_s, ended_s)


def run(raw: Json, seconds: float, method: str = "hybrid") -> Run:
    return _run(json.dumps(raw), method, seconds)


def opened(name: str, minutes: int, *, only_when_full: bool = True) -> Json:
    """Gao's rule: opposite tracks until some time after the blockage ends, and only when a train's own are full."""
    raw = load_case(name)
    until = format_clock(parse_clock(raw["incident"]["disruptions"][0]["end"]) + 60 * minutes)
    raw["policy"]["opposite_tracks"] = {"until": until, "only_when_full": only_when_full}
    return raw


def gao_table_5(seconds: float) -> Iterator[list[object]]:
    for name in GAO_CASES:
        own, both = run(load_case(name), seconds), run(opened(name, 60), seconds)
        free = run(opened(name, 60, only_when_full=False), seconds)
        saved, saved_freely = (f"{1 - other.delay_min / own.delay_min:.1%}" for other in (both, free))
        columns = [[f"{each.delay_min:,.0f}", f"{each.found_s:.1f}"] for each in (own, both)]
        yield [name, *columns[0], *columns[1], both.figures.opposite_tracks, saved, saved_freely]


def gao_sweep(seconds: float) -> Iterator[list[object]]:
    for name in GAO_CASES:
        shortest, *longer = (run(opened(name, minutes), seconds).delay_min for minutes in GAO_OPEN_MINUTES)
        yield [name, f"{shortest:,.0f}", *(f"{delay - shortest:+,.0f}" for delay in longer)]


def zhou_tables_5_and_6(seconds: float) -> Iterator[list[object]]:
    for name in ZHOU_CASES:
        fcfs = run(load_case(name), seconds, "fcfs")
        for method in ("fcfs", "two-stage", "whole", "hybrid"):
            each = run(load_case(name), seconds, method)
            cost, delay = f"{each.figures.cost:,.2f}", f"{each.delay_min:,.0f}"
            less_cost, less_delay = 1 - each.figures.cost / fcfs.figures.cost, 1 - each.delay_min / fcfs.delay_min
            times = f"{each.found_s:.1f}", f"{each.ended_s:.1f}"
            yield [
                name,
                method,
                cost,
                f"{less_cost:.1%}",
                delay,
                f"{less_delay:.1%}",
                each.figures.cancelled_trains,
                *times,
            ]


def zhou_table_7(seconds: float) -> Iterator[list[object]]:
    for weights in ZHOU_WEIGHTS:
        raw = load_case(ZHOU_CASES[0])
        raw["policy"]["weights"] = dict(zip(("cancelled_call", "delay_minute", "unit_link"), weights, strict=True))
        each = run(raw, seconds)
        counts = each.figures.cancelled_trains, each.figures.unit_changes
        yield [*weights, f"{each.figures.cost:,.2f}", *counts, f"{each.delay_min:,.0f}", f"{each.found_s:.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("papers", nargs="*", default=["gao", "zhou"])
    parser.add_argument("--seconds", type=float, default=8)
    options = parser.parse_args()
    load_kernels()
    if "gao" in options.papers:
        columns = ["own tracks: delay", "found, s", "opposite tracks: delay", "found, s", "uses", "saved"]
        print_table(["case", *columns, "saved without `only_when_full`"], gao_table_5(options.seconds))
        print_table(["case", "delay, open to the end", "+30 min", "+60 min", "+90 min"], gao_sweep(options.seconds))
    if "zhou" in options.papers:
        columns = ["cost", "below fcfs", "delay", "below fcfs", "cancelled", "found, s", "ended, s"]
        print_table(["case", "method", *columns], zhou_tables_5_and_6(options.seconds))
        columns = ["cost", "cancelled", "unit changes", "delay", "found, s"]
        print_table(["`cancelled_call`", "`delay_minute`", "`unit_link`", *columns], zhou_table_7(options.seconds))


if __name__ == "__main__":
    main()
