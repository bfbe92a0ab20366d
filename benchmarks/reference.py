"""Every reference case by `hybrid`, `fcfs` and the outside baseline, each judged by the outside referee.

python -m benchmarks.reference [--seconds S] [--seeds N] [--no-baseline] [PART_OF_NAME ...]
"""

import argparse
import csv
import json
import statistics
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from app.formats.native import read_case
from app.railway.budget import Budget
from app.railway.plan import Plan
from app.railway.progress import Progress
from app.reschedule.search import load_kernels
from app.reschedule.solve import solve
from benchmarks.common import (
    Json,
    Measure,
    case_path,
    data_folder,
    load_case,
    measure,
    print_table,
    railmend,
    referee_cost,
    tool,
)


@dataclass
class Result:
    name: str
    best_known: float
    plan: Json
    hybrid: float | None
    fcfs: float | None
    baseline: float | None
    first_plan_s: float
    process: Measure


def first_plan_seconds(name: str) -> float:
    """From the call to the first checked plan, in this warm process: the median of three."""
    case, seconds = read_case(case_path(name)), []
    for _ in range(3):
        heard: list[Progress[Plan]] = []
        solve(case, Budget(0), report=heard.append)
        seconds.append(heard[0].elapsed_s)
    return statistics.median(seconds)


def run_case(name: str, best_known: float, seconds: float, seeds: int, *, with_baseline: bool) -> Result:
    case, path = load_case(name), case_path(name)
    with tempfile.TemporaryDirectory() as folder:
        outputs = {method: Path(folder, method) for method in ("hybrid", "fcfs", "baseline")}
        runs = []
        for seed in range(seeds):
            process = railmend("solve", path, "-o", outputs["hybrid"], "--time-limit", seconds, "--seed", seed)
            plan = json.loads(outputs["hybrid"].read_bytes())
            runs.append((referee_cost(case, plan) or -1, plan, process))
            if [run[0] for run in runs].count(runs[-1][0]) > seeds / 2:
                break  # Most seeds agree, so the others cannot move the median.
        # The median, unless the referee has refused a plan.
        runs.sort(key=lambda run: run[0])
        _, plan, process = runs[0 if runs[0][0] < 0 else len(runs) // 2]
        outputs["hybrid"].write_text(json.dumps(plan))
        railmend("solve", path, "-o", outputs["fcfs"], "--method", "fcfs")
        if with_baseline:
            measure(sys.executable, tool("baseline.py"), path, outputs["baseline"], seconds)
        plans: list[Json] = [json.loads(output.read_bytes()) if output.exists() else {} for output in outputs.values()]
    hybrid, fcfs, baseline = (referee_cost(case, plan) if "trains" in plan else None for plan in plans)
    return Result(name, best_known, plans[0], hybrid, fcfs, baseline, first_plan_seconds(name), process)


def as_row(result: Result, *, with_baseline: bool) -> list[str]:
    def cost(value: float | None) -> str:
        return "no plan" if value is None else f"{value:,.2f}"

    gap = (
        "proved"
        if result.plan["status"] == "optimal"
        else f"{1 - result.plan['lower_bound'] / result.plan['cost']:.1%}"
    )
    ratio = f"{result.hybrid / result.best_known:.3f}" if result.hybrid else "-"
    costs = [cost(result.hybrid), ratio, gap, cost(result.fcfs), cost(result.baseline) if with_baseline else "-"]
    return [
        result.name,
        *costs,
        f"{result.first_plan_s:.2f}",
        f"{result.process.seconds:.1f}",
        f"{result.process.megabytes:.0f}",
    ]


def summarise(results: list[Result]) -> None:
    accepted = [(result, result.hybrid) for result in results if result.hybrid]
    ratios = [cost / result.best_known for result, cost in accepted]
    against_fcfs = [cost / result.fcfs for result, cost in accepted if result.fcfs]
    print(f"\nAccepted by the referee at the stated cost: {len(accepted)} of {len(results)}")
    print(f"hybrid ÷ best known: geometric mean {statistics.geometric_mean(ratios):.4f}, worst {max(ratios):.4f}")
    for title, on_jinghu in (("jinghu", True), ("the others", False)):
        if part := [cost / r.best_known for r, cost in accepted if r.name.startswith("jinghu") == on_jinghu]:
            print(f"  on {title}: geometric mean {statistics.geometric_mean(part):.4f}, worst {max(part):.4f}")
    print(f"hybrid ÷ fcfs: geometric mean {statistics.geometric_mean(against_fcfs):.3f}")
    print(f"Worse than the baseline: {[r.name for r, cost in accepted if r.baseline and cost > r.baseline] or 'none'}")
    print(f"Slowest first plan: {max(result.first_plan_s for result in results):.2f} s")
    print(f"Longest command: {max(result.process.seconds for result in results):.1f} s")
    print(f"Most memory: {max(result.process.megabytes for result in results):.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=[""])
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--no-baseline", action="store_true")
    options = parser.parse_args()
    load_kernels()
    with (data_folder() / "cases" / "reference.tsv").open() as file:
        known = {row["case"]: float(row["lowest_known"]) for row in csv.DictReader(file, delimiter="\t")}
    results: list[Result] = []

    def rows() -> Iterator[list[str]]:
        for name, best_known in known.items():
            if any(part in name for part in options.names):
                results.append(
                    run_case(name, best_known, options.seconds, options.seeds, with_baseline=not options.no_baseline)
                )
                yield as_row(results[-1], with_baseline=not options.no_baseline)

    print_table(
        ["case", "hybrid", "÷ best known", "gap", "fcfs", "baseline", "first plan, s", "command, s", "MB"], rows()
    )
    summarise(results)


if __name__ == "__main__":
    main()
