"""What the benchmarks share: the data, the outside referee, whole-process measurement and tables."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

Json = dict[str, Any]
RAILMEND = Path(sys.executable).with_name("railmend")


def data_folder() -> Path:
    if not os.environ.get("RAILMEND_DATA"):
        sys.exit("Set RAILMEND_DATA to the folder of real timetables; see docs/benchmarks.md.")
    return Path(os.environ["RAILMEND_DATA"])


def tool(name: str) -> Path:
    return data_folder().parent / "tools" / name


def case_path(name: str) -> Path:
    return data_folder() / "cases" / f"{name}.json"


def load_case(name: str) -> Json:
    raw: Json = json.loads(case_path(name).read_bytes())
    return raw


def referee_cost(case: Json, plan: Json) -> float | None:
    """None unless the referee accepts the plan, at the cost that the plan states."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in ("case.json", "plan.json")]
        for path, content in zip(paths, (case, plan), strict=True):
            path.write_text(json.dumps(content))
        judged = subprocess.run(
            [sys.executable, tool("referee.py"), *paths], capture_output=True, text=True, check=False
        )
    if judged.returncode:
        return None
    cost = float(json.loads(judged.stdout.splitlines()[-1])["cost"])
    return cost if abs(cost - plan["cost"]) < 0.011 else None


class Measure(NamedTuple):
    status: int
    cpu_seconds: float
    seconds: float
    megabytes: float


def measure(*command: object) -> Measure:
    # A process's peak memory counts that of the one it was forked from, so a small one stands in between.
    launcher = (
        "import resource, subprocess, sys, time; started = time.perf_counter();"
        "status = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL);"
        "used = resource.getrusage(resource.RUSAGE_CHILDREN);"
        "print(status, used.ru_utime + used.ru_stime, time.perf_counter() - started, used.ru_maxrss / 1024)"
    )
    printed = subprocess.check_output([sys.executable, "-S", "-c", launcher, *map(str, command)]).split()
    return Measure(int(printed[0]), *map(float, printed[1:]))


def railmend(*arguments: object) -> Measure:
    return measure(RAILMEND, *arguments)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """In Markdown, a row at a time, since each may take a minute."""
    print(f"\n| {' | '.join(header)} |\n|---|{'--:|' * (len(header) - 1)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
