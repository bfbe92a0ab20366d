"""Things die in mid-job. Every accepted job still ends, once, and keeps what it had found."""

import json
import os
import signal
from pathlib import Path

import pytest

from app.dispatch.jobs.recovery import MOST_LOSSES
from app.formats.native import parse_case, parse_plan
from app.railway.checker import check_plan
from tests import tiny
from tests.service.desk import LINE, Desk, busy_case, ended, ok, refusal
from tests.service.processes import Server, wait_for, worker

LIMIT_S = 4


def under_way(client, seconds=LIMIT_S):
    """A job that is running, and has stored a plan."""
    job_id = ok(client.post("/jobs", json={"kind": "reschedule", "case": busy_case(), "time_limit_s": seconds}), 202)[
        "id"
    ]
    job = wait_for(lambda: (job := ok(client.get(f"/jobs/{job_id}")))["result_version"] and job, "a first plan")
    assert job["state"] == "running"
    return job


def survives(client, job):
    last = ended(client, job["id"])
    plan = parse_plan(ok(client.get(f"/jobs/{job['id']}/result")))
    assert last["state"] == "done"
    assert plan.cost == last["cost"] <= job["cost"]
    assert check_plan(parse_case(busy_case()), plan).valid
    return last


def solver_of(client, job):
    return wait_for(lambda: [w for w in ok(client.get("/workers"))["items"] if w["job_id"] == job["id"]])[0][
        "solver_pid"
    ]


def is_running(pid):
    status = Path(f"/proc/{pid}/stat")
    try:
        os.kill(pid, 0)
        return not status.exists() or status.read_text().rpartition(")")[2].split()[0] != "Z"
    except (ProcessLookupError, FileNotFoundError):
        return False


@pytest.fixture
def client(cluster):
    return cluster.server.client()


@pytest.fixture
def redis(cluster):
    if cluster.redis is None:
        pytest.skip("a Redis that the tests were pointed to is not theirs to stop or empty")
    return cluster.redis


def test_the_solver_is_killed(client):
    job = under_way(client)
    os.kill(solver_of(client, job), signal.SIGKILL)
    assert ok(client.get(f"/jobs/{job['id']}/result"))["cost"] <= job["cost"]
    assert survives(client, job)["attempt"] == 2


def test_a_job_that_kills_every_solver_is_given_up(cluster, client):
    job, killed = under_way(client, 600), set()
    while len(killed) < MOST_LOSSES:
        pid = wait_for(lambda: (found := solver_of(client, job)) not in killed and found)
        os.kill(pid, signal.SIGKILL)
        killed.add(pid)
    last = ended(client, job["id"])
    assert (last["state"], last["error"]["id"], last["attempt"]) == ("failed", "solver_lost", MOST_LOSSES)
    assert ok(client.get(f"/jobs/{job['id']}/result"))["cost"] <= job["cost"]


def test_the_worker_is_killed(cluster, client):
    job = under_way(client)
    solver = solver_of(client, job)
    cluster.worker.kill()
    cluster.worker.start()
    wait_for(lambda: not is_running(solver), "the orphaned solver to end")
    last = survives(client, job)
    assert (last["attempt"], last["worker"] != job["worker"]) == (2, True)


def test_a_frozen_worker_that_wakes_cannot_touch_the_job(cluster, client):
    job = under_way(client)
    cluster.worker.popen.send_signal(signal.SIGSTOP)
    try:
        with worker(cluster.folder, cluster.env, "second"):
            last = survives(client, job)
    finally:
        cluster.worker.popen.send_signal(signal.SIGCONT)
    # The first worker does the next job, so by then it has tried to store all that it had.
    after = ok(client.post("/jobs", json={"kind": "reschedule", "case": LINE}))
    assert ended(client, after["id"])["worker"] == job["worker"] != last["worker"]
    assert ok(client.get(f"/jobs/{job['id']}")) == last


def test_a_worker_that_is_stopped_hands_its_job_back(cluster, client):
    job = under_way(client, 600)
    assert cluster.worker.stop() == 0
    cluster.worker.start()
    assert ok(client.get(f"/jobs/{job['id']}"))["state"] == "queued"
    assert ok(client.post(f"/jobs/{job['id']}/stop"))["state"] == "done"


def test_redis_is_emptied_with_a_job_waiting(redis, client):
    job = under_way(client)
    waiting = ok(client.post("/jobs", json={"kind": "reschedule", "case": LINE}))
    redis.client.flushall()
    assert survives(client, job)["attempt"] == 1
    assert (ended(client, waiting["id"])["state"], ended(client, waiting["id"])["attempt"]) == ("done", 1)


def test_redis_is_down_and_comes_back(cluster, redis, client):
    desk, job = Desk(cluster.server), under_way(client)
    redis.kill()
    try:
        assert desk.report(tiny.blockage("AB", "07:55", "08:10"))["outcome"] == "applied"
        assert desk.best()["cost"] == 40
    finally:
        redis.start()
    survives(client, job)

    def is_announced():
        job_id = ended(client, ok(client.post("/jobs", json={"kind": "reschedule", "case": LINE}))["id"])["id"]
        logged = [json.loads(line) for line in cluster.worker.log.read_text().splitlines() if "job announced" in line]
        return any(entry["job"] == job_id for entry in logged)

    wait_for(is_announced, "Celery to carry messages again")


def test_the_api_is_killed(cluster, client):
    job = under_way(client)
    cluster.server.kill()
    cluster.server.start()
    assert survives(client, job)["attempt"] == 1


def test_the_database_drops_its_connections_and_refuses_new_ones(cluster, client):
    job = under_way(client)
    cluster.database.drop_connections()
    assert ok(client.get(f"/jobs/{job['id']}"))["id"] == job["id"]
    with cluster.database.away():
        assert refusal(client.get(f"/jobs/{job['id']}")) == "database_unavailable"
        assert refusal(client.get(f"{cluster.server.url}/readyz")) == "database_unavailable"
        assert client.get(f"{cluster.server.url}/healthz").is_success
        wait_for(lambda: "database cannot be reached" in cluster.worker.log.read_text())
    survives(client, job)


def test_a_lone_server_is_killed(tmp_path):
    with Server(tmp_path) as server:
        job = under_way(server.client())
        server.kill()
        server.start()
        assert survives(server.client(), job)["attempt"] == 2
