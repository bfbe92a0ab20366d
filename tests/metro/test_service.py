import pytest

from tests.metro.cross import cross
from tests.service.processes import Server, wait_for

LATE = {"line": "A", "train": "A2", "station": "P", "departure": "08:00:00", "lost_s": 60}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("metro")) as started:
        started.await_solver()
        yield started


def test_advice_stage_after_stage(server):
    with server.client("dispatcher") as client:
        first = client.post("/metro/advice", json={"case": cross(), "state": {"now": "08:01:00", "trains": [LATE]}})
        assert first.status_code == 200, first.text
        # 100 s of running and 60 s lost bring A2 to X a minute late, so it takes the shortest dwell.
        order = next(order for order in first.json()["advice"]["orders"] if order["train"] == "A2")
        assert (order["station"], order["arrival"], order["dwell_s"], order["profile"]) == ("X", "08:02:40", 15, 1)
        second = client.post("/metro/advice", json={"job": first.json()["job"], "state": {"now": "08:03:00"}}).json()
        assert second["advice"]["now"] == "08:03:00"
        assert client.get(f"/jobs/{second['job']}/result").json()["method"] == "advise"


def test_refusals(server):
    unknown = {"now": "08:01:00", "trains": [LATE | {"train": "A9"}]}
    with server.client("dispatcher") as client:
        for request, words in (({"case": cross(), "state": unknown}, "train A9"), ({"state": unknown}, "case or job")):
            answer = client.post("/metro/advice", json=request)
            assert answer.status_code == 422 and words in answer.json()["detail"]
    with server.client("viewer") as client:
        assert client.post("/metro/advice", json={"case": cross(), "state": unknown}).status_code == 403


def test_a_simulation_as_a_job(server):
    with server.client("dispatcher") as client:
        job = client.post("/jobs", json={"kind": "regulate", "case": cross(), "time_limit_s": 600}).json()["id"]
        wait_for(lambda: client.get(f"/jobs/{job}").json()["state"] == "done")
        runs = client.get(f"/jobs/{job}/result").json()["runs"]
        assert [run["strategy"] for run in runs] == ["none", "rule", "optimised"]
        assert "stage,line,train" in client.get(f"/jobs/{job}/exports/csv").text
        assert client.get(f"/jobs/{job}/exports/xlsx").content.startswith(b"PK")
