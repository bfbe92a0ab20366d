"""Fronts for the station example and for synthetic days of 400 trains, against the whale algorithm."""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path

from app.examples.station import station
from app.formats.platforming.reading import read_front
from app.formats.platforming.writing import write_station_case
from app.platforming.case import StationCase
from app.platforming.checker import faults_of
from app.platforming.result import Front
from benchmarks.common import print_table, railmend
from benchmarks.synthetic_station import synthetic_day

WHALE_SEEDS = range(5)


def solved(case: StationCase, *flags: object) -> tuple[Front, float]:
    """With the seconds that the whole command took."""
    with tempfile.TemporaryDirectory() as folder:
        source, result = Path(folder, "case.json"), Path(folder, "front.json")
        write_station_case(source, case)
        taken = railmend("platform", source, "-o", result, *flags)
        front = read_front(result)
    if faults := faults_of(case, front):
        raise RuntimeError(faults[0])
    return front, taken.seconds


def points(front: Front) -> list[tuple[int, int]]:
    return [(point.penalty, point.knock_on_s) for point in front.points]


def dominating(challenger: Front, holder: Front) -> int:
    """How many of the challenger's points beat one of the holder's."""
    return sum(
        any(own != other and own[0] <= other[0] and own[1] <= other[1] for other in points(holder))
        for own in points(challenger)
    )


def example_rows() -> Iterator[list[object]]:
    case = station()
    rules = case.station.rules.model_copy(update={"release": "whole"})
    whole = case.model_copy(update={"station": case.station.model_copy(update={"rules": rules})})
    exact, seconds = solved(case)

    def row(title: str, front: Front, seconds: float) -> list[object]:
        told = ", ".join(f"{penalty}: {delay / 60:g}" for penalty, delay in points(front))
        return [title, told, "yes" if front.complete else "no", dominating(front, exact), f"{seconds:.1f}"]

    yield row("Exact", exact, seconds)
    yield row("Exact, whole-route release", *solved(whole))
    for seed in WHALE_SEEDS:
        yield row(f"Whale, seed {seed}", *solved(case, "--method", "whale", "--seed", seed))


def day_rows(days: list[str], seconds: float) -> Iterator[list[object]]:
    for day in days:
        late, closure = int(day.removesuffix("c")), day.endswith("c")
        case = synthetic_day(late, seed=1, closure=closure)
        _, first_seconds = solved(case, "--time-limit", 0)
        front, taken = solved(case, "--time-limit", seconds)
        ends = [f"{point.penalty}: {point.knock_on_s / 60:.0f}" for point in (front.points[0], front.points[-1])]
        gap = max(1 - point.least_delay_s / point.delay_s for point in front.points)
        proved = "all" if front.complete else sum(point.proved for point in front.points)
        yield [
            f"{late} late" + ", a track closed" * closure,
            f"{first_seconds:.1f}",
            f"{taken:.1f}",
            len(front.points),
            proved,
            f"{gap:.1%}",
            *ends,
        ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", nargs="*", default=["20", "40", "40c", "100c"], help="late trains; c adds a closure")
    parser.add_argument("--seconds", type=float, default=55, help="the time limit for a day")
    options = parser.parse_args()
    print_table(
        ["Method", "Penalty: knock-on (min)", "Proved", "Points beating the exact front", "Time (s)"], example_rows()
    )
    print_table(
        [
            "Day",
            "First plan (s)",
            "Front (s)",
            "Points",
            "Proved",
            "Widest gap",
            "Fewest changes",
            "Least delay",
        ],
        day_rows(options.days, options.seconds),
    )


if __name__ == "__main__":
    main()
