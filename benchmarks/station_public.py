"""The public in-station dispatching instances, each in a process of its own and judged by the outside referee."""

import argparse
import json
import subprocess
import sys
import tempfile
from fnmatch import fnmatch
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.common import data_folder, measure, print_table, tool

SIZES = ((1, 10), (11, 19), (20, 30), (31, 50))


class Run(NamedTuple):
    name: str
    trains: int
    valid: bool
    above_best: float
    proved: bool
    proved_before: bool
    seconds: float


def run(path: Path, seconds: float, answer: Path) -> Run:
    instance = json.loads(path.read_bytes())
    taken = measure(sys.executable, "-m", "benchmarks.station", path, answer, seconds)
    if taken.status:
        return Run(path.stem, len(instance["trains"]), False, float("inf"), False, instance["proved"], taken.seconds)
    judged = subprocess.run(
        [sys.executable, tool("station_referee.py"), path, answer], capture_output=True, check=False
    )
    verdict, proved = json.loads(judged.stdout.splitlines()[-1]), json.loads(answer.read_bytes())["proved"]
    above = verdict["sum_of_ends"] / instance["best_known"] - 1
    return Run(path.stem, len(instance["trains"]), verdict["valid"], above, proved, instance["proved"], taken.seconds)


def row(title: str, runs: list[Run]) -> list[object]:
    return [
        title,
        len(runs),
        sum(run.valid for run in runs),
        sum(run.valid and run.above_best <= 0 for run in runs),
        f"{max(run.above_best for run in runs):.2%}",
        sum(run.proved for run in runs),
        sum(run.proved_before for run in runs),
        f"{median(run.seconds for run in runs):.1f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("patterns", nargs="*", default=["*"], metavar="PATTERN", help="a subset, such as 't02*'")
    parser.add_argument("--seconds", type=float, default=30)
    options = parser.parse_args()
    paths = sorted((data_folder() / "station").glob("*.json"))
    paths = [path for path in paths if any(fnmatch(path.stem, pattern) for pattern in options.patterns)]
    if not paths:
        sys.exit("No instance has such a name.")
    with tempfile.TemporaryDirectory() as folder:
        runs = [run(path, options.seconds, Path(folder, "answer.json")) for path in paths]
    groups = {f"{low} to {high}": [run for run in runs if low <= run.trains <= high] for low, high in SIZES}
    print_table(
        [
            "Trains",
            "Instances",
            "Valid",
            "At the published best",
            "Worst above it",
            "Proved",
            "Published as proved",
            "Median (s)",
        ],
        [row(title, own) for title, own in (groups | {"All": runs}).items() if own],
    )
    print("\nNot proved:", ", ".join(run.name for run in runs if not run.proved) or "none")
    print("Off the published best:", ", ".join(f"{r.name} {r.above_best:+.3%}" for r in runs if r.above_best) or "none")


if __name__ == "__main__":
    main()
