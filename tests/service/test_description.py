"""The OpenAPI file is current, and no request that it inspires breaks the service."""

import json
import os
import subprocess
import sys
from pathlib import Path

from tests import tiny
from tests.cli.test_docs import blocks
from tests.service.desk import Desk, ended, ok, refusal
from tests.service.installations import Cluster
from tests.service.processes import environment

DESCRIPTION = Path(__file__).parents[2] / "docs" / "openapi.json"


def test_the_file_is_current(railmend):
    assert railmend("schema", "openapi")[1] == DESCRIPTION.read_text(), (
        "run: railmend schema openapi > docs/openapi.json"
    )


def test_every_json_body_has_an_example():
    description = json.loads(DESCRIPTION.read_text())
    for path, operations in description["paths"].items():
        for operation in operations.values():
            if body := operation.get("requestBody", {}).get("content", {}).get("application/json"):
                schema = body["schema"].get("anyOf", [body["schema"]])[0]
                model = description["components"]["schemas"].get(schema.get("$ref", "").rpartition("/")[2], schema)
                assert model.get("examples"), path


def test_errors_of_the_framework_are_problems_too(local):
    client, as_json = local.client(), {"content-type": "application/json"}
    assert (
        refusal(client.get("/nothing"))
        == refusal(client.get("/jobs/first"))
        == refusal(client.get(f"/jobs/{2**70}"))
        == "not_found"
    )
    assert refusal(client.put("/keys")) == "method_not_allowed"
    assert (
        client.post("/keys", content=b'{"name": "x",\n}', headers=as_json).json()["detail"].startswith("body: line 2")
    )
    assert client.get("/jobs?limit=0").json()["detail"].startswith("limit: input should be greater")
    assert client.post("/timetables", files={"file": ("a.csv", b"")}).json()["detail"].startswith("a.csv")


def test_metrics_and_logs_name_routes_and_no_secret(local):
    client = local.client()
    request_id = client.get("/jobs/999999").headers["x-request-id"]
    metrics = client.get(f"{local.url}/metrics").text
    assert 'railmend_request_seconds_count{method="GET",route="/api/v1/jobs/{job_id}",status="404"}' in metrics
    assert 'railmend_jobs{state="queued"}' in metrics
    log = local.log.read_text()
    entry = json.loads(next(line for line in log.splitlines() if request_id in line))
    assert (entry["path"], entry["status"], entry["actor"][:9]) == ("/api/v1/jobs/999999", 404, "key:tests")
    assert local.key() not in log


def test_schemathesis_finds_no_server_error(postgresql, tmp_path):
    with Cluster(tmp_path, postgresql) as cluster:
        desk = Desk(cluster.server)
        desk.report(tiny.blockage("AB", "07:55", "08:10"))
        plan = desk.best()
        # With no worker, the jobs and webhooks that it makes up are stored, and never run or called.
        cluster.worker.stop()
        (tmp_path / "schemathesis.toml").write_text(
            f'[parameters]\n"path.day" = "{desk.id}"\nplan_id = {plan["id"]}\nkey_id = 999\n'
        )
        flags = "--checks not_a_server_error,response_schema_conformance --phases examples,fuzzing"
        flags += " --max-examples 3 --request-timeout 120 --seed 1 --no-color --suppress-health-check all"
        command = [
            Path(sys.executable).with_name("schemathesis"),
            "run",
            DESCRIPTION,
            "--url",
            cluster.server.url,
            *flags.split(),
        ]
        # Streams never end, and advice and readiness wait for a worker.
        command += [
            "--exclude-path-regex",
            "/(events|advice|readyz)$",
            "-H",
            f"Authorization: Bearer {cluster.server.key()}",
        ]
        done = subprocess.run(command, cwd=tmp_path, env=environment(), capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stdout[-6000:]
        assert len(ok(desk.admin.get("/audit"))["items"]) > 20


def test_the_manuals_incident_runs_as_printed(local, tmp_path):
    (script,) = blocks("docs/api.md", "sh")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    env = environment({"URL": local.url, "KEY": local.key(), "PATH": path, "no_proxy": "*"})
    done = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", script], cwd=tmp_path, env=env, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr
    assert "(approved)" in done.stdout and (tmp_path / "trip-updates.pb").stat().st_size > 1000
    ended(local.client(), ok(local.client().get("/days/jingjin-2026-03-02"))["job"]["id"])
