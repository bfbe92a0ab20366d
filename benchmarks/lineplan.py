"""Line planning: what balance costs, the two methods at equal time, and a network of 100 stations.

Each run is the real command on one thread, two at a time, and each plan is evaluated again here.
"""

import argparse
import re
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from app.examples.lineplan import beijing_tianjin_baoding
from app.formats.lineplan.writing import write_lineplan
from app.lineplan.case import LinePlanCase, Weights
from app.lineplan.evaluator import assess
from app.lineplan.result import Assessment, LinePlanResult
from benchmarks.common import RAILMEND, print_table
from benchmarks.lineplan_bound import bound_without_balance
from benchmarks.lineplan_cases import athens, dutch, generated

Row = Sequence[object]


class Run(NamedTuple):
    plan: Assessment
    current: Assessment | None
    first_objective: float
    first_s: float
    whole_s: float


def run(case: LinePlanCase, seconds: float, method: str = "hybrid", seed: int = 0) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        write_lineplan(given := Path(folder, "case.json"), case)
        command = [RAILMEND, "lineplan", given, "-o", output := Path(folder, "result.json"), "--threads", 1]
        command += ["--time-limit", seconds, "--method", method, "--seed", seed]
        began = time.perf_counter()
        log = subprocess.run([*map(str, command)], capture_output=True, text=True, check=True).stderr
        whole_s = time.perf_counter() - began
        result = LinePlanResult.model_validate_json(output.read_bytes())
    if (plan := assess(case, result.plan.as_plan())).broken_rules:
        raise SystemExit(f"{method} broke rules: {plan.broken_rules[0]}")
    first_s, first_objective = map(float, re.findall(r"([\d.]+) s +objective ([\d.]+)", log)[0])
    return Run(plan, result.current, first_objective, first_s, whole_s)


def balance(pool: ThreadPoolExecutor, seconds: float) -> None:
    case = beijing_tianjin_baoding()
    weights = {f"Balance {weight:g}": Weights(balance=weight) for weight in (0, 0.1, 0.25, 1, 3)}
    weights["Balance 1, the paper's figure"] = Weights(balance_figure="paper")
    runs = list(pool.map(lambda chosen: run(case.model_copy(update={"weights": chosen}), seconds), weights.values()))
    current, unbalanced = runs[0].current, runs[0].plan
    assert current

    def row(name: str, plan: Assessment) -> Row:
        scores, free = plan.scores, unbalanced.scores
        return [
            name,
            f"{scores.load_spread:.3f}",
            *(f"{scores.load_spread / other.scores.load_spread - 1:+.0%}" for other in (current, unbalanced)),
            f"{scores.paper_balance:.3f}",
            f"{scores.carried:,.0f}",
            f"{scores.profit:,.0f} ({scores.profit / free.profit - 1:+.1%})",
            f"{scores.passenger_hours:,.0f} ({scores.passenger_hours / free.passenger_hours - 1:+.1%})",
            plan.indicators.trains,
        ]

    header = "Plan|Spread|Against current|Against balance 0|Paper's figure|Carried|Profit|Passenger hours|Trains"
    print_table(header.split("|"), map(row, ["Current", *weights], [current, *(found.plan for found in runs)]))
    objective, bound = unbalanced.scores.objective, bound_without_balance(case, seconds / 2)
    print(f"\nBalance 0: objective {objective:.4f}, {objective / bound - 1:.1%} above a lower bound of {bound:.4f}.")


def methods(pool: ThreadPoolExecutor, seconds: float) -> None:
    def row(name: str, case: LinePlanCase) -> Row:
        started = [
            [pool.submit(run, case, seconds, method, seed) for method in ("hybrid", "genetic")] for seed in range(5)
        ]
        pairs = [[future.result().plan.scores.objective for future in pair] for pair in started]
        spans = [f"{mean(found):.4f} ({min(found):.4f} to {max(found):.4f})" for found in zip(*pairs, strict=True)]
        gain = sum(ours for ours, _ in pairs) / sum(theirs for _, theirs in pairs) - 1
        return [name, *spans, f"{gain:+.1%}", f"{sum(ours < theirs for ours, theirs in pairs)} of 5"]

    cases = {"Example": beijing_tianjin_baoding(), "Dutch intercity": dutch(), "Athens metro": athens()}
    print_table(["Case", "Hybrid", "Genetic", "Difference", "Seeds won"], map(row, cases, cases.values()))


def size(seconds: float) -> None:
    def rows() -> Iterator[Row]:
        found = run(case := generated(100), seconds)
        scores = found.plan.scores
        first, last = f"{found.first_objective:.3f} at {found.first_s:.0f} s", f"{scores.objective:.3f}"
        carried = f"{scores.carried / scores.demand:.2%}"
        yield [
            100,
            f"{len(case.pairs()):,}",
            first,
            last,
            carried,
            found.plan.indicators.trains,
            f"{found.whole_s:.0f} s",
        ]

    print_table(["Stations", "Pairs", "First valid plan", "Last", "Carried", "Trains", "Whole command"], rows())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("balance", "methods", "size"))
    parser.add_argument("--seconds", type=float, help="for each run; by default 30, 15 and 50 in the three parts")
    options = parser.parse_args()
    with ThreadPoolExecutor(2) as pool:
        if options.only in (None, "balance"):
            balance(pool, options.seconds or 30)
        if options.only in (None, "methods"):
            methods(pool, options.seconds or 15)
    if options.only in (None, "size"):
        size(options.seconds or 50)


if __name__ == "__main__":
    main()
