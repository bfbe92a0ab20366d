"""Imports: time and memory on real files and on synthetic ones of two sizes, and whether the cases can be solved.

    RAILMEND_DATA=... python -m benchmarks.imports [real] [growth] [solve]

But for the times under `growth`, every figure is of a whole `railmend` process.
"""

import io
import json
import os
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import redirect_stdout
from itertools import pairwise
from pathlib import Path
from typing import Any

from app.cli.main import main as command
from app.railway.clock import parse_clock
from benchmarks.common import Measure, data_folder, railmend, referee_cost
from benchmarks.imports_cases import WRITERS, synthetic_rows

ROUTES = {"spec-sample-feed-1.zip": ["AB", "BFC", "STBA", "CITY", "AAMV"]}
TRAINS_PER_STRETCH = 400


def real_imports(data: Path, folder: Path) -> Iterator[tuple[str, Path, Measure]]:
    for source in sorted(file for kind in ("diagrams", "gtfs", "tables") for file in (data / kind).iterdir()):
        routes = [word for route in ROUTES.get(source.name, []) for word in ("--route", route)]
        case = folder / f"{source.stem}.json"
        yield source.name, case, railmend("import", source, "-o", case, *routes)


def real(data: Path, folder: Path) -> None:
    print("| file | trains | calls | unit links | seconds | MB |\n|---|--:|--:|--:|--:|--:|")
    for name, case, measure in real_imports(data, folder):
        trains = json.loads(case.read_bytes())["timetable"]["trains"]
        calls, links = sum(len(train["calls"]) for train in trains), sum("next" in train for train in trains)
        print(f"| `{name}` | {len(trains):,} | {calls:,} | {links} | {measure.seconds:.1f} | {measure.megabytes:.0f} |")


def block_busiest_section(case: dict[str, Any]) -> None:
    """For the hour in which most trains enter it, from the moment at which that hour starts."""
    entries = [
        (tuple(sorted((start["station"], end["station"]))), parse_clock(start["departure"]) // 3600)
        for train in case["timetable"]["trains"]
        for start, end in pairwise(train["calls"])
    ]
    section = Counter(section for section, _ in entries).most_common(1)[0][0]
    hour = Counter(hour for found, hour in entries if found == section).most_common(1)[0][0]
    blockage = {"kind": "blockage", "section": section, "start": f"{hour}:00", "end": f"{hour + 1}:00"}
    case["incident"] = {"now": f"{hour}:00", "disruptions": [blockage]}


def solve(data: Path, folder: Path) -> None:
    print("| case | valid plan | cost | cancelled | seconds |\n|---|---|--:|--:|--:|")
    cases = {}
    for name, path, _ in real_imports(data, folder):
        case = json.loads(path.read_bytes())
        block_busiest_section(case)
        path.write_text(json.dumps(case))
        cases[f"`{name}`, blocked"] = path
    for name, year in (("caltrain", 2023), ("bart", 2019)):
        path = cases[f"`{name}-trip-updates.pb`"] = folder / f"{name}-realtime.json"
        updates = data / f"realtime/{name}-trip-updates.pb"
        railmend("import", data / f"gtfs/{name}-{year}.zip", "--realtime", updates, "-o", path)
    for name, path in cases.items():
        output = path.with_suffix(".plan")
        measure = railmend("solve", path, "-o", output, "--time-limit", 3)
        # The referee knows nothing of actual times, so a case with them is for the product's own checker.
        refereed = not measure.status and (
            "updates" in name
            or referee_cost(json.loads(path.read_bytes()), json.loads(output.read_bytes())) is not None
        )
        if not refereed or railmend("check", path, output).status:
            print(f"| {name} | no | | | {measure.seconds:.1f} |")
            continue
        plan = json.loads(output.read_bytes())
        cancelled = sum(train.get("cancelled", False) for train in plan["trains"])
        print(f"| {name} | yes | {plan['cost']:,.0f} | {cancelled} | {measure.seconds:.1f} |")


def import_seconds(path: Path, repeats: int) -> float:
    """In this process, since the cost of starting one varies by as much as a small import takes."""
    seconds = []
    for _ in range(repeats):
        started = time.process_time()
        command(["import", str(path), "-o", f"{path}.json", "--report", f"{path}.txt"])
        seconds.append(time.process_time() - started)
    return min(seconds)


def growth(_: Path, folder: Path) -> None:
    """The ratio of memory leaves out what a file of two trains takes, which is the cost of starting."""
    print("| format | CPU s | at ten times | ratio | MB | at ten times | ratio |\n|---|--:|--:|--:|--:|--:|--:|")
    sizes = [synthetic_rows(1, 2), synthetic_rows(1, TRAINS_PER_STRETCH), synthetic_rows(10, TRAINS_PER_STRETCH)]
    for name, write in WRITERS.items():
        paths = [folder / f"input-{number}" for number in range(len(sizes))]
        for path, rows in zip(paths, sizes, strict=True):
            path.write_bytes(write(rows))
        start, small, large = measures = [railmend("import", path, "-o", folder / "case") for path in paths]
        if any(measure.status for measure in measures):
            sys.exit(f"{name} did not import")
        with redirect_stdout(io.StringIO()):
            short, long = import_seconds(paths[1], 3), import_seconds(paths[2], 1)
        memory_ratio = (large.megabytes - start.megabytes) / (small.megabytes - start.megabytes)
        figures = f"{short:.2f} | {long:.1f} | {long / short:.1f}"
        print(f"| {name} | {figures} | {small.megabytes:.0f} | {large.megabytes:.0f} | {memory_ratio:.1f} |")


def main() -> None:
    parts = {part.__name__: part for part in (real, growth, solve)}
    if not os.environ.get("RAILMEND_DATA") or not parts.keys() >= set(sys.argv[1:]):
        sys.exit(__doc__)
    for name in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as folder:
            parts[name](data_folder(), Path(folder))
        print()


if __name__ == "__main__":
    main()
