"""One-off jobs, and the order in which jobs run."""

import json
import shlex
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from app.dispatch.jobs import attempt, queue, recovery
from app.dispatch.jobs.solving import carry_out
from app.dispatch.kinds import KINDS
from tests import tiny
from tests.service.desk import LINE, Desk, busy_case, ended, ok, refusal
from tests.service.installations import InProcess
from tests.service.processes import events, wait_for

BLOCKED = LINE | {"incident": {"now": "07:50", "disruptions": [tiny.blockage("AB", "07:55", "08:10")]}}


def submit(client, case=BLOCKED, headers=None, **fields):
    return client.post("/jobs", json={"kind": "reschedule", "case": case} | fields, headers=headers)


def running(client, **fields):
    job = ok(submit(client, busy_case(), time_limit_s=600, **fields), 202)
    return wait_for(lambda: (found := ok(client.get(f"/jobs/{job['id']}")))["result_version"] and found)


def test_a_job_is_followed_to_its_end_and_replayed(server, railmend, tmp_path, monkeypatch):
    client = server.client("dispatcher")
    job = ok(submit(client, BLOCKED | {"colour": "red"}, time_limit_s=10), 202)
    assert job["warnings"] == ["colour: unknown field, ignored"]
    assert list(events(client, f"/jobs/{job['id']}/events"))[-1]["state"] == "done"
    assert ok(client.get(f"/jobs/{job['id']}/result", headers={"accept-encoding": "identity"}))["cost"] == 40
    assert "T1" in client.get(f"/jobs/{job['id']}/exports/txt").text
    monkeypatch.chdir(tmp_path)
    (tmp_path / f"job-{job['id']}.json").write_bytes(client.get(f"/jobs/{job['id']}/input").content)
    assert railmend(*shlex.split(job["replay"])[1:])[0] == 0
    assert json.loads((tmp_path / "result.json").read_text())["cost"] == 40


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_solves_its_example_and_replays(local, kind, railmend, tmp_path, monkeypatch):
    client = local.client("dispatcher")
    name = next(entry["name"] for entry in ok(client.get("/examples"))["items"] if entry["kind"] == kind)
    converted = ok(
        client.post(f"/cases/{kind}", files={"file": ("case.json", client.get(f"/examples/{name}").content)})
    )
    job = ended(client, ok(submit(client, converted["case"], kind=kind, time_limit_s=2))["id"])
    assert (job["state"], job["error"]) == ("done", None)
    for ending in job["exports"]:
        assert client.get(f"/jobs/{job['id']}/exports/{ending}").is_success
    monkeypatch.chdir(tmp_path)
    (tmp_path / f"job-{job['id']}.json").write_bytes(client.get(f"/jobs/{job['id']}/input").content)
    assert railmend(*shlex.split(job["replay"])[1:])[0] == 0
    assert (
        json.loads((tmp_path / "result.json").read_text())["format"]
        == ok(client.get(f"/jobs/{job['id']}/result"))["format"]
    )


def test_one_key_gives_one_job_even_at_once(server):
    client, key = server.client("dispatcher"), {"idempotency-key": "the-same"}
    with ThreadPoolExecutor(6) as pool:
        ids = {ok(answer, 202)["id"] for answer in pool.map(lambda _: submit(client, headers=key), range(6))}
    assert len(ids) == 1
    assert refusal(submit(client, LINE, headers=key)) == "idempotency_key_reused"
    assert ok(submit(server.client(), headers=key))["id"] not in ids


def test_a_bad_case_is_refused_with_its_place(local):
    client, case = local.client("dispatcher"), json.loads(json.dumps(BLOCKED))
    case["timetable"]["trains"][1]["calls"][0]["departure"] = 820
    assert submit(client, case).json()["problems"] == [
        'case: timetable.trains[1] (T2).calls[0] (A).departure: a time must be text, such as "09:30" or "09:30:15"'
    ]
    assert submit(client, method="magic").json()["detail"] == "method: magic is none of hybrid, fcfs, two-stage, whole"


def test_a_case_with_no_plan_fails_with_the_reason(local):
    client = local.client("dispatcher")
    pin = {"kind": "time", "train": "T1", "station": "A", "event": "departure", "time": "08:00"}
    job = ended(client, ok(submit(client, BLOCKED | {"pins": [pin]}))["id"])
    assert (job["state"], job["error"]["id"]) == ("failed", "no_plan")
    assert "T1" in " ".join(job["error"]["problems"])
    assert refusal(client.get(f"/jobs/{job['id']}/result")) == "no_result_yet"


def test_stopping_keeps_the_best_and_cancelling_ends_at_once(local):
    client = local.client("dispatcher")
    job, waiting = running(client), ok(submit(client))
    assert ok(client.post(f"/jobs/{waiting['id']}/cancel"))["state"] == "cancelled"
    ok(client.post(f"/jobs/{job['id']}/stop"))
    assert ended(client, job["id"])["state"] == "done"
    assert "explanation" in ok(client.get(f"/jobs/{job['id']}/result"))
    assert ok(client.get(f"/jobs/{waiting['id']}"))["attempt"] == 0


def test_a_live_incident_goes_ahead_of_planning_jobs(cluster):
    desk = Desk(cluster.server)
    planning, queued = running(desk.client), ok(submit(desk.client))
    desk.report(tiny.blockage("AB", "07:55", "08:10"))
    assert desk.best()["cost"] == 40
    resumed = wait_for(lambda: (job := ok(desk.client.get(f"/jobs/{planning['id']}")))["attempt"] == 2 and job)
    assert resumed["cost"] <= planning["cost"] and "interrupted" in resumed["warnings"][0]
    assert ok(desk.client.get(f"/jobs/{queued['id']}"))["state"] == "queued"
    ok(desk.client.post(f"/jobs/{planning['id']}/cancel"))
    assert ended(desk.client, queued["id"])["state"] == "done"


def test_a_report_supersedes_the_running_job_and_another_day_gets_its_turn(cluster):
    case, server = busy_case(), cluster.server
    busy, other = Desk(server, case, case["incident"]["now"], time_limit_s=600), Desk(server)
    first = busy.report(case["incident"]["disruptions"][0])["job_id"]
    wait_for(lambda: busy.get()["job"]["options"])
    second = busy.report(case["incident"]["disruptions"][0] | {"end": "11:45"})["job_id"]
    stale = ok(busy.client.get(f"/jobs/{first}"))
    assert (stale["state"], stale["superseded_by"], stale["options"][0]["stale"]) == ("cancelled", second, True)
    other.report(tiny.blockage("AB", "07:55", "08:10"))
    assert other.best()["cost"] == 40
    assert busy.best()["job_id"] == second


def test_a_stale_job_gets_as_far_as_its_first_plan_and_a_lost_attempt_writes_nothing(tmp_path):
    site = InProcess(tmp_path)
    desk, service = Desk(site), site.service
    first = desk.report(tiny.blockage("AB", "07:55", "08:10"))["job_id"]
    held = wait_for(lambda: queue.claim(service, "one"))
    order, news = attempt.begin(service, held), []
    second = desk.report(tiny.blockage("AB", "07:55", "08:15"))["job_id"]
    assert ok(desk.client.get(f"/jobs/{first}"))["state"] == "running"
    news.append(carry_out(order, threading.Event(), news.append))
    for item in news:
        attempt.take(service, held, item)
    stale = ok(desk.client.get(f"/jobs/{first}"))
    assert (stale["state"], stale["superseded_by"], stale["result_version"]) == ("cancelled", second, 1)

    lost = wait_for(lambda: queue.claim(service, "one"))
    recovery.release(service, lost, "it was lost")
    assert queue.claim(service, "two").attempt == 2
    attempt.take(service, lost, news[-1])
    assert desk.get()["job"]["state"] == "running"


def test_lists_are_paged(local):
    client = local.client("dispatcher")
    made = [ok(submit(client, LINE))["id"] for _ in range(3)]
    first = ok(client.get("/jobs", params={"limit": 2}))
    second = ok(client.get("/jobs", params={"limit": 1, "before": first["next"]}))
    assert [job["id"] for job in first["items"] + second["items"]] == made[::-1]
