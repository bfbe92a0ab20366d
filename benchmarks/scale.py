"""One blockage on synthetic networks of growing size, and a small delay beside it.

python -m benchmarks.scale [--seconds S]
"""

import argparse
import gc
import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

from app.formats.native import read_case
from app.railway.budget import Budget
from app.railway.plan import Plan
from app.railway.progress import Progress
from app.reschedule.search import load_kernels
from app.reschedule.solve import solve
from benchmarks.common import print_table, railmend, referee_cost
from benchmarks.network import grid_network

GRIDS = ((1, 4), (2, 4), (4, 4))
SECTION = ["H00-H01.5", "H00-H01.6"]


def rows(seconds: float, folder: Path) -> Iterator[list[object]]:
    path, output = folder / "case.json", folder / "plan.json"
    for grid, minutes in [*((grid, 60) for grid in GRIDS), (GRIDS[-1], 10)]:
        blockage = {
            "kind": "blockage",
            "section": SECTION,
            "start": "10:00",
            "end": f"{10 + minutes // 60}:{minutes % 60:02}",
        }
        case = grid_network(*grid) | {"incident": {"now": "10:00", "disruptions": [blockage]}}
        path.write_text(json.dumps(case))
        heard: list[Progress[Plan]] = []
        solve(read_case(path), Budget(0), "fcfs", heard.append)
        process = railmend("solve", path, "-o", output, "--time-limit", seconds)
        plan = json.loads(output.read_bytes())
        cost = referee_cost(case, plan)
        yield [
            f"{len(case['timetable']['trains']):,} trains, {minutes} min",
            f"{heard[0].elapsed_s:.1f}",
            len(plan["explanation"]["late_trains"]),
            f"{heard[0].result.cost:,.0f}",
            "refused" if cost is None else f"{cost:,.0f}",
            f"{plan['lower_bound']:,.0f}",
            f"{process.seconds:.1f}",
            f"{process.megabytes:.0f}",
        ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=20)
    gc.set_threshold(200_000, 30, 30)  # As the command and the solver process do.
    load_kernels()
    with tempfile.TemporaryDirectory() as folder:
        header = [
            "network, blockage",
            "first plan, s",
            "late trains",
            "first cost",
            "final cost",
            "bound",
            "command, s",
            "MB",
        ]
        print_table(header, rows(parser.parse_args().seconds, Path(folder)))


if __name__ == "__main__":
    main()
