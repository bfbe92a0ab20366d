"""A morning through the service: a blockage extended three times, actual times each minute, every proposal approved.

python -m benchmarks.replay [--case NAME] [--seconds S]

Trains run to the plan in force within 15 s, but for one departure in fifty, which is 40 to 59 s late.
"""

import argparse
import random
import statistics
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from app.formats.native import parse_case, parse_plan
from app.railway.checker import check_plan
from app.railway.clock import format_clock, parse_clock
from benchmarks.common import Json, load_case, print_table
from tests.service.desk import Desk, ok
from tests.service.processes import Server

FIRST_GUESS_MIN, EXTENSION_MIN, EXTENSIONS, WARNING_MIN, AFTERMATH_MIN = 30, 20, 3, 10, 60
LATE_SHARE = 0.02


class Trains:
    def __init__(self, runs: list[Json], start: int) -> None:
        self.runs, self._start, self._draw = runs, start, random.Random(0)
        self._offsets: dict[tuple[str, int], int] = {}
        self._reported: set[tuple[str, int, str]] = set()

    def _offset(self, train: str, index: int) -> int:
        if (train, index) not in self._offsets:
            late = self._draw.random() < LATE_SHARE
            self._offsets[train, index] = self._draw.randint(40, 59) if late else self._draw.randint(0, 15)
        return self._offsets[train, index]

    def actuals(self, now: int) -> Iterator[Json]:
        for run in self.runs:
            for index, call in enumerate(run.get("calls", [])):
                for event in ("arrival", "departure"):
                    due, key = parse_clock(call[event]) if event in call else -1, (run["id"], index, event)
                    if self._start <= due < now and key not in self._reported:
                        offset = self._offset(run["id"], index)
                        stands = call.get("arrival") != call.get("departure")
                        if (time := due + (0 if stands and event == "arrival" else offset)) <= now:
                            self._reported.add(key)
                            yield {"train": run["id"], "station": call["station"], event: format_clock(time)}


def replan(desk: Any) -> tuple[int, int, int, Json]:
    """Trains in conflict before; changed trains; those whose destination time moves over 2 min; the new plan."""
    in_conflict = {train for conflict in desk.get("/conflicts")["conflicts"] for train in conflict["trains"]}
    version = ok(desk.approve(desk.best()))
    case, plan, changes = (
        ok(desk.client.get(f"/plans/{version['id']}/{part}")) for part in ("case", "content", "changes")
    )
    if not check_plan(parse_case(case), parse_plan(plan)).valid:
        raise RuntimeError(f"plan {version['id']} is not valid")
    moved = sum(abs(change["destination_shift_s"]) > 120 for change in changes["trains"])
    return len(in_conflict), len(changes["trains"]), moved, plan


def replay(desk: Any, case: Json) -> dict[str, list[list[int]]]:
    blockage, start = case["incident"]["disruptions"][0], parse_clock(case["incident"]["now"])
    ends = [FIRST_GUESS_MIN + EXTENSION_MIN * number for number in range(EXTENSIONS + 1)]
    announced = dict(zip([0, *(end - WARNING_MIN for end in ends)], ends, strict=False))
    trains, found = Trains(case["timetable"]["trains"], start), defaultdict(list)
    for minute in range(ends[-1] + AFTERMATH_MIN):
        desk.set_clock(format_clock(now := start + 60 * minute))
        cause = "A train off plan" if desk.actuals(*trains.actuals(now))["off_plan"] else None
        if minute in announced:
            desk.report(blockage | {"end": format_clock(start + 60 * announced[minute])})
            cause = f"Blocked for {announced[minute]} min"
        if cause:
            *counts, plan = replan(desk)
            found[cause].append(counts)
            trains.runs = plan["trains"]
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--case", default="jingjin-s1-0920-100")
    parser.add_argument("--seconds", type=float, default=5, help="for each replan, with all its options")
    options = parser.parse_args()
    case = load_case(options.case)
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder)) as server:
        found = replay(Desk(server.await_solver(), case, case["incident"]["now"], time_limit_s=options.seconds), case)

    def cell(counts: tuple[int, ...]) -> str:
        return str(counts[0]) if len(counts) == 1 else f"{statistics.median(counts):g} ({max(counts)})"

    rows = ([cause, len(replans), *map(cell, zip(*replans, strict=True))] for cause, replans in sorted(found.items()))
    print_table(["cause", "replans", "trains in conflict", "trains changed", "moved over 2 min at their end"], rows)


if __name__ == "__main__":
    main()
