"""A day of the tiny line in a running service, and a receiver of webhooks."""

import datetime as dt
import itertools
import json
import threading
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from app.examples import EXAMPLES
from app.formats.native import case_as_json
from tests import tiny
from tests.service.processes import wait_for

# Three trains that stop at B for 2 min: A at :00, :20 and :40 past eight, B 12 min later, and C after 26.
LINE = tiny.railway(*(tiny.train(f"T{n}", f"08:{20 * n - 20:02}", stop_min=2) for n in (1, 2, 3)))
_DATES = (dt.date(2025, 1, 1) + dt.timedelta(days) for days in itertools.count())


def ok(answer, status=None):
    assert answer.status_code == status if status else answer.is_success, answer.text
    return answer.json() if answer.content else None


def refusal(answer):
    """The problem's id."""
    assert answer.headers["content-type"] == "application/problem+json", answer.text
    assert answer.json()["status"] == answer.status_code
    return answer.json()["id"]


@cache
def busy_case():
    """250 trains and a blockage: no proof ends its search early."""
    return case_as_json(EXAMPLES["beijing-tianjin-day"].load())


def ended(client, job_id, seconds=120):
    def has_ended():
        job = client.get(f"/jobs/{job_id}").json()
        return job.get("state") in ("done", "failed", "cancelled") and job

    return wait_for(has_ended, f"the end of job {job_id}", seconds)


@cache
def _uploaded(server, text):
    with server.client() as admin:
        return ok(admin.post("/timetables", files={"file": ("line.json", text)}))["id"]


class Desk:
    """Its clock stands still until a test sets it."""

    def __init__(self, server, railway=LINE, time="07:50", timetable_id=None, **settings):
        self.admin, self.client, self.date = server.client(), server.client("dispatcher"), next(_DATES)
        wanted = {
            "timetable_id": timetable_id or _uploaded(server, json.dumps(railway)),
            "date": str(self.date),
            "time_zone": "UTC",
            "clock": {"time": time, "running": False},
            "settings": {"policy": railway.get("policy", {}) | {"lead_time_s": 180}} | settings,
        }
        self.id = ok(self.admin.post("/days", json=wanted))["id"]
        self.path = f"/days/{self.id}"

    def get(self, path=""):
        return ok(self.client.get(self.path + path))

    def moment(self, clock):
        return f"{self.date}T{clock}Z"

    def report(self, disruption, name="one", at=None):
        message = {"disruption": disruption} | ({"reported_at": self.moment(at)} if at else {})
        return ok(self.client.put(f"{self.path}/disruptions/{name}", json=message))

    def clear(self, name="one", at=None):
        params = {"reported_at": self.moment(at)} if at else {}
        return ok(self.client.delete(f"{self.path}/disruptions/{name}", params=params))

    def actuals(self, *actuals, at=None, **fields):
        message = {"actuals": actuals} | fields | ({"reported_at": self.moment(at)} if at else {})
        return ok(self.client.post(f"{self.path}/actuals", json=message))

    def set_clock(self, time):
        ok(self.client.put(f"{self.path}/clock", json={"time": time}))

    def options(self):
        """Of the latest job, once it is done."""
        job = ended(self.client, self.get()["job"]["id"])
        assert job["state"] == "done", job
        return {plan["option"]: plan for plan in job["options"]}

    def best(self):
        return self.options()["least_delay"]

    def approve(self, plan, *edits):
        return self.client.post(f"/plans/{plan['id']}/approval", json={"edits": edits})

    def times(self, plan, train):
        run = next(run for run in ok(self.client.get(f"/plans/{plan['id']}/content"))["trains"] if run["id"] == train)
        return [
            call[event].removesuffix(":00")
            for call in run["calls"]
            for event in ("arrival", "departure")
            if event in call
        ]


def departure(train, station, time):
    """As an edit or a pin."""
    return {"kind": "time", "train": train, "station": station, "event": "departure", "time": time}


class Receiver(ThreadingHTTPServer):
    """Answers with each of `statuses` in turn, and then with 204."""

    def __init__(self, *statuses):
        self.heard, waiting = [], list(statuses)
        heard = self.heard

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                heard.append((self.path, self.headers, self.rfile.read(int(self.headers["content-length"]))))
                self.send_response(waiting.pop(0) if waiting else 204)
                self.send_header("location", "/elsewhere")
                self.end_headers()

            def log_message(self, *_):
                pass

        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/hook"

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()
