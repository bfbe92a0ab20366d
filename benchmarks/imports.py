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
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any, NamedTuple

from app.cli.main import main as command
from app.formats.cells import csv_bytes
from app.formats.workbook.saving import workbook_bytes
from app.railway.clock import format_clock, parse_clock
from benchmarks.common import Measure, data_folder, railmend, referee_cost

ROUTES = {"spec-sample-feed-1.zip": ["AB", "BFC", "STBA", "CITY", "AAMV"]}
STATIONS_PER_STRETCH = 20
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


class Row(NamedTuple):
    train: str
    station: int
    arrival: str
    departure: str


def synthetic_rows(stretches: int, trains: int) -> list[Row]:
    """A line of several stretches, each with its own locals and expresses in both directions."""
    rows = []
    for stretch in range(stretches):
        first = stretch * STATIONS_PER_STRETCH
        for number in range(trains):
            express = number % 8 >= 6
            stations = range(first, first + STATIONS_PER_STRETCH + 1, 5 if express else 1)
            clock = 4 * 3600 + number // 2 * 300
            for station in stations[:: -1 if number % 2 else 1]:
                rows.append(Row(f"T{stretch}-{number}", station, format_clock(clock), format_clock(clock + 60)))
                clock += 1320 if express else 300
    return rows


def by_train(rows: list[Row]) -> list[tuple[str, list[Row]]]:
    return [(train, list(calls)) for train, calls in groupby(rows, key=lambda row: row.train)]


def stations_of(rows: list[Row]) -> list[int]:
    return sorted({row.station for row in rows})


def call_list(rows: list[Row]) -> list[list[Any]]:
    return [["train", "station", "arrival", "departure"], *([row.train, f"S{row.station}", *row[2:]] for row in rows)]


def as_grid(rows: list[Row]) -> bytes:
    lines = []
    for _, found in groupby(rows, key=lambda row: row.train.split("-")[0]):
        stretch = list(found)
        trains, times = [name for name, _ in by_train(stretch)], {row[:2]: row[2:] for row in stretch}
        lines.append(["station", *trains])
        for station in stations_of(stretch):
            lines.append([f"S{station}", *("/".join(times.get((train, station), ())) for train in trains)])
    return csv_bytes(lines)


def as_qetrc(rows: list[Row]) -> bytes:
    line = {"stations": [{"zhanming": f"S{station}", "licheng": 5 * station} for station in stations_of(rows)]}
    trains = [
        {
            "checi": [name],
            "timetable": [{"zhanming": f"S{row.station}", "ddsj": row.arrival, "cfsj": row.departure} for row in calls],
        }
        for name, calls in by_train(rows)
    ]
    return json.dumps({"line": line, "trains": trains}).encode()


def as_etrc(rows: list[Row]) -> bytes:
    lines = ["***Circuit***", "Synthetic", "0", *(f"S{station},{5 * station},1,false" for station in stations_of(rows))]
    for name, calls in by_train(rows):
        lines += ["===Train===", f"trf2,{name},,", *(f"S{row.station},{row.arrival},{row.departure}" for row in calls)]
    return "\n".join(lines).encode()


def as_gtfs(rows: list[Row]) -> bytes:
    tables: dict[str, list[Any]] = {
        "routes": [["route_id", "route_type"], ["R", 2]],
        "calendar_dates": [["service_id", "date", "exception_type"], ["day", 20240305, 1]],
        "stops": [
            ["stop_id", "stop_lat", "stop_lon"],
            *([number, 10 + number / 20, 8] for number in stations_of(rows)),
        ],
        "trips": [["route_id", "service_id", "trip_id"], *(["R", "day", name] for name, _ in by_train(rows))],
        "stop_times": [
            ["stop_sequence", "trip_id", "stop_id", "arrival_time", "departure_time"],
            *([number, *row] for number, row in enumerate(rows)),
        ],
    }
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, table in tables.items():
            archive.writestr(f"{name}.txt", csv_bytes(table))
    return packed.getvalue()


WRITERS: dict[str, Callable[[list[Row]], bytes]] = {
    "CSV list": lambda rows: csv_bytes(call_list(rows)),
    "CSV grid": as_grid,
    "XLSX list": lambda rows: workbook_bytes({"Calls": call_list(rows)}),
    "qETRC": as_qetrc,
    "ETRC": as_etrc,
    "GTFS": as_gtfs,
}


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
