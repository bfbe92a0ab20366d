"""The service on the 601-train day, with real PostgreSQL, Redis and worker processes that this starts.

python -m benchmarks.service [latency] [faults] [throughput]
"""

import argparse
import asyncio
import json
import os
import random
import signal
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from benchmarks.common import Json, load_case, print_table
from tests.service import backends
from tests.service.desk import Desk, departure, ended, ok
from tests.service.installations import Cluster
from tests.service.processes import events, wait_for, worker

CASES = ("jinghu-s6-1000-30", "jinghu-s14-1300-60", "jinghu-s10-1500-120")
CLIENTS = 50
READING_S = 10
FAULT_LIMIT_S = 5


def spread(seconds: list[float]) -> list[str]:
    ordered = sorted(seconds)
    marks = (statistics.median(ordered), ordered[min(len(ordered) - 1, int(0.95 * len(ordered)))], ordered[-1])
    return [f"{len(seconds):,}", *(f"{1000 * mark:,.0f}" for mark in marks)]


def new_day(cluster: Any, name: str, time_limit_s: float) -> tuple[Any, Json]:
    case = load_case(name)
    timetable = load_case(CASES[0]) | {"incident": {"now": "00:00"}}
    return Desk(cluster.server, timetable, case["incident"]["now"], time_limit_s=time_limit_s), case["incident"][
        "disruptions"
    ][0]


def first_plan(desk: Any, disruption: Json) -> tuple[float, Json]:
    """From sending the report until the event stream has named a plan and that plan is downloaded."""
    stream = events(desk.client, f"{desk.path}/events")
    next(stream)
    began = time.perf_counter()
    desk.report(disruption)
    plan = next(day["job"]["options"][0] for day in stream if day["job"] and day["job"]["options"])
    desk.client.get(f"/plans/{plan['id']}/content").raise_for_status()
    seconds = time.perf_counter() - began
    stream.close()
    return seconds, plan


def edit_seconds(desk: Any, plan: Json) -> list[float]:
    content, draw, seconds = ok(desk.client.get(f"/plans/{plan['id']}/content")), random.Random(0), []
    starts = [(run["id"], run["calls"][0]) for run in content["trains"] if "calls" in run]
    for train, call in draw.sample([start for start in starts if plan["now"] < start[1]["departure"] < "22"], 30):
        later = f"{int(call['departure'][:2]) + 1}{call['departure'][2:]}"
        began = time.perf_counter()
        ok(desk.client.post(f"/plans/{plan['id']}/check", json={"edits": [departure(train, call["station"], later)]}))
        seconds.append(time.perf_counter() - began)
    return seconds


async def read_seconds(server: Any, paths: list[str], pause_s: float) -> list[float]:
    """Over bare sockets, since an HTTP library would take more of the two cores than the service does."""
    seconds: list[float] = []
    keys = [ok(server.client().post("/keys", json={"name": "desk", "role": "viewer"}))["key"] for _ in range(CLIENTS)]
    end = time.monotonic() + READING_S

    async def client(draw: random.Random, key: str) -> None:
        head = f"HTTP/1.1\r\nHost: x\r\nAccept-Encoding: gzip\r\nAuthorization: Bearer {key}\r\n\r\n"
        reader, writer = await asyncio.open_connection("127.0.0.1", server.port)
        await asyncio.sleep(draw.random() * pause_s)
        while time.monotonic() < end:
            began = time.perf_counter()
            writer.write(f"GET /api/v1{draw.choice(paths)} {head}".encode())
            headers = await reader.readuntil(b"\r\n\r\n")
            if not headers.startswith(b"HTTP/1.1 200"):
                raise RuntimeError(headers)
            await reader.readexactly(int(headers.partition(b"content-length: ")[2].split()[0]))
            seconds.append(time.perf_counter() - began)
            await asyncio.sleep(pause_s and draw.expovariate(1 / pause_s))
        writer.close()

    await asyncio.gather(*(client(random.Random(number), key) for number, key in enumerate(keys)))
    return seconds


def latency(cluster: Any) -> Iterator[list[str]]:
    firsts = []
    for name in CASES * 3:
        desk, disruption = new_day(cluster, name, 600)
        seconds, plan = first_plan(desk, disruption)
        firsts.append(seconds)
        if len(firsts) < 3 * len(CASES):
            desk.client.post(f"/jobs/{plan['job_id']}/cancel")
            time.sleep(1.5)
    yield ["Report to first plan", *spread(firsts)]
    yield ["An edit checked, while a solve runs", *spread(edit_seconds(desk, plan))]
    paths = [desk.path, f"/jobs/{plan['job_id']}", f"/plans/{plan['id']}", f"/plans/{plan['id']}/content", "/days"]
    for title, pause_s in (("each once a second", 1), ("each twice a second", 0.5), ("with no pause", 0)):
        yield [
            f"Reads by {CLIENTS} clients, {title}, while a solve runs",
            *spread(asyncio.run(read_seconds(cluster.server, paths, pause_s))),
        ]
    if ok(desk.client.post(f"/jobs/{plan['job_id']}/stop"))["state"] != "running":
        raise RuntimeError("the solve ended too soon")
    ended(desk.client, plan["job_id"])
    yield ["An edit checked, at rest", *spread(edit_seconds(desk, plan))]


def faults(cluster: Any) -> Iterator[list[str]]:
    client = cluster.server.client()

    def restart(process: Any) -> None:
        process.kill()
        process.start()

    def shut_out() -> None:
        with cluster.database.away():
            time.sleep(15)

    kinds: dict[str, Callable[[], object]] = {
        "Solver killed": lambda: os.kill(cluster.ready_workers()[0]["solver_pid"], signal.SIGKILL),
        "Worker killed": lambda: restart(cluster.worker),
        "Redis restarted": lambda: restart(cluster.redis),
        "Redis emptied": cluster.redis.client.flushall,
        "API killed": lambda: restart(cluster.server),
        "Database connections dropped": cluster.database.drop_connections,
        "Database away for 15 s": shut_out,
    }
    for title, fault in kinds.items():
        wanted = {"kind": "reschedule", "case": load_case(CASES[0]), "time_limit_s": FAULT_LIMIT_S}
        job_id = ok(client.post("/jobs", json=wanted))["id"]
        wait_for(lambda job_id=job_id: client.get(f"/jobs/{job_id}/result").is_success)
        fault()
        cleared = time.monotonic()
        job = ended(client, job_id)
        yield [title, job["state"], job["attempt"], f"{time.monotonic() - cleared:.1f}"]


def throughput(cluster: Any) -> Iterator[list[str]]:
    client = cluster.server.client()
    loads = {
        "31 trains, to a proof": ("zhou31-s3-1100-30", 30, 30),
        "601 trains, first plan only": (CASES[0], 0, 10),
        "601 trains, 3 s": (CASES[0], 3, 4),
    }

    def per_minute(name: str, seconds: int, count: int) -> str:
        body, began = (
            json.dumps({"kind": "reschedule", "case": load_case(name), "time_limit_s": seconds}),
            time.monotonic(),
        )
        jobs = [
            ok(client.post("/jobs", content=body, headers={"content-type": "application/json"})) for _ in range(count)
        ]
        if any(ended(client, job["id"])["state"] != "done" for job in jobs):
            raise RuntimeError("a job failed")
        return f"{60 * count / (time.monotonic() - began):.0f}"

    alone = [per_minute(*load) for load in loads.values()]
    with worker(cluster.folder, cluster.env, "second"):
        wait_for(lambda: len(cluster.ready_workers()) == 2)
        yield from ([title, one, per_minute(*load)] for (title, load), one in zip(loads.items(), alone, strict=True))


TABLES = {
    "latency": (["", "samples", "median, ms", "95th percentile, ms", "worst, ms"], latency),
    "faults": (["fault", "the job", "attempts", "ended after the fault cleared, s"], faults),
    "throughput": (["jobs a minute", "one worker", "two workers"], throughput),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="TABLE")
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        wanted = parser.parse_args().tables or TABLES
        cluster = stack.enter_context(Cluster(folder, stack.enter_context(backends.postgresql_server())))
        for name in wanted:
            header, rows = TABLES[name]
            print_table(header, rows(cluster))


if __name__ == "__main__":
    main()
