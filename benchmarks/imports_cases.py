"""Synthetic timetables of any size, in each format that can be imported."""

import io
import json
import zipfile
from collections.abc import Callable
from itertools import groupby
from typing import Any, NamedTuple

from app.formats.cells import csv_bytes
from app.formats.workbook.saving import workbook_bytes
from app.railway.clock import format_clock

STATIONS_PER_STRETCH = 20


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
