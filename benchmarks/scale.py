"""How time and result follow the network's size for one blockage, and the blockage's length on one network.

python -m benchmarks.scale [--seconds S]
"""

import argparse
import gc
import json
import tempfile
import time
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from app.formats.native import parse_case
from app.railway.budget import Budget
from app.railway.case import Case
from app.railway.checker import Checker
from app.railway.clock import format_clock
from app.railway.plan import Plan
from app.railway.progress import Progress
from app.reschedule.opening import open_case
from app.reschedule.search import Search, load_kernels
from app.reschedule.solve import solve
from benchmarks.common import Json, print_table, railmend, referee_cost
from benchmarks.network import grid_network

ROWS, USUAL_ROWS, COLUMNS = (2, 4, 10), 4, 4
"""From two rows on, the hubs of the blocked row have the same lines; from four, the same trains too."""
MINUTES, USUAL_MINUTES = (15, 60, 120), 60
SECTION, NOW_S = ["H00-H01.5", "H00-H01.6"], 10 * 3600
NEAR = 1.05
LABELS = 500_000
"""A fixed amount of search, whose time shows what the rest of the network adds to each move."""


class Figures(NamedTuple):
    trains: int
    late_trains: int
    reading_s: float
    first_plan_s: float
    search_s: float
    near_final_s: float
    first_cost: float
    final_cost: float


HEADER = [
    "trains",
    "late trains",
    "reading, s",
    "first plan, s",
    f"{LABELS:,} labels, s",
    f"within {NEAR - 1:.0%} of final, s",
    "first cost",
    "final cost",
]


def blocked(rows: int, minutes: int) -> Json:
    start, end = format_clock(NOW_S), format_clock(NOW_S + 60 * minutes)
    blockage = {"kind": "blockage", "section": SECTION, "start": start, "end": end}
    return grid_network(rows, COLUMNS) | {"incident": {"now": start, "disruptions": [blockage]}}


def search_seconds(case: Case) -> float:
    opening = open_case(case, Checker(case), Budget(0))
    search = Search(opening.tables, seed=0)
    search.load(opening.first.solution, opening.deadlines)
    began = time.thread_time()
    search.anneal(0.1 * search.mean_late_cost, LABELS)
    return time.thread_time() - began


@cache
def measured(rows: int, minutes: int, seconds: float) -> Figures:
    raw, began = blocked(rows, minutes), time.thread_time()
    case = parse_case(raw)
    reading_s = time.thread_time() - began
    heard: list[Progress[Plan]] = []
    plan = solve(case, Budget(seconds), report=heard.append)
    final_cost = plan.cost or 0
    return Figures(
        trains=len(plan.trains),
        late_trains=len(plan.explanation.late_trains) if plan.explanation else 0,
        reading_s=reading_s,
        first_plan_s=heard[0].elapsed_s,
        search_s=search_seconds(case),
        near_final_s=next(news.elapsed_s for news in heard if (news.result.cost or 0) <= NEAR * final_cost),
        first_cost=heard[0].result.cost or 0,
        final_cost=final_cost,
    )


def with_ratios(cases: Iterable[tuple[int, int]], seconds: float) -> Iterator[list[str]]:
    """Each figure is also given as a multiple of the usual case's."""
    usual = measured(USUAL_ROWS, USUAL_MINUTES, seconds)
    for rows, minutes in cases:
        cells = [
            f"{value:,.{2 if field.endswith('_s') else 0}f} ({value / base:.2f}×)"
            for field, value, base in zip(Figures._fields, measured(rows, minutes, seconds), usual, strict=True)
        ]
        yield [f"{rows} × {COLUMNS} hubs, {minutes} min", *cells]


def whole_command(seconds: float) -> list[str]:
    case = blocked(USUAL_ROWS, USUAL_MINUTES)
    with tempfile.TemporaryDirectory() as folder:
        path, output = Path(folder, "case.json"), Path(folder, "plan.json")
        path.write_text(json.dumps(case))
        process = railmend("solve", path, "-o", output, "--time-limit", seconds)
        plan = json.loads(output.read_bytes())
    cost = referee_cost(case, plan)
    return [
        f"{len(plan['trains']):,} trains, {USUAL_MINUTES} min",
        f"{process.seconds:.1f}",
        f"{process.megabytes:.0f}",
        "refused" if cost is None else f"{cost:,.0f}",
        f"{plan['lower_bound']:,.0f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=15)
    seconds = parser.parse_args().seconds
    gc.set_threshold(200_000, 30, 30)  # As the command and the solver process do.
    load_kernels()
    print_table(["one blockage", *HEADER], with_ratios(((rows, USUAL_MINUTES) for rows in ROWS), seconds))
    print_table(["one network", *HEADER], with_ratios(((USUAL_ROWS, minutes) for minutes in MINUTES), seconds))
    print_table(["`railmend solve`", "s", "MB", "the referee's cost", "bound"], [whole_command(seconds)])


if __name__ == "__main__":
    main()
