"""From an upload to a published plan, on SQLite and on PostgreSQL."""

import io
import json
from concurrent.futures import ThreadPoolExecutor

from google.transit.gtfs_realtime_pb2 import FeedMessage
from openpyxl import load_workbook
from standardwebhooks import Webhook

from app.formats.workbook.writer import write_case_workbook
from tests import tiny
from tests.service.desk import LINE, Desk, Receiver, departure, ended, ok, refusal
from tests.service.processes import events, wait_for


def test_a_working_day(server, railmend, tmp_path):
    admin, viewer = server.client(), server.client("viewer")

    # 1. Uploads are versioned, and the report says what became of the file.
    workbook = write_case_workbook(tiny.case_of(LINE))
    first, second = (
        ok(admin.post("/timetables", data={"area": "valley"}, files={"file": ("谷.xlsx", workbook)}), 201) for _ in "12"
    )
    assert [(found["version"], found["trains"]) for found in (first, second)] == [(1, 3), (2, 3)]
    assert ok(viewer.get(f"/timetables/{first['id']}/report"))["source_format"] == "table"
    assert admin.get(f"/timetables/{first['id']}/source").content == workbook
    desk = Desk(server, timetable_id=second["id"])
    client = desk.client
    assert (desk.get()["job"], desk.get("/conflicts")["conflicts"]) == (None, [])

    # 2 and 3. A report starts a job, and its plans arrive as events. An extension overtakes the first report.
    stream = events(viewer, f"{desk.path}/events")
    assert next(stream)["disruptions"] == []
    assert desk.report(tiny.blockage("AB", "07:55", "08:10"), at="07:50:30")["outcome"] == "applied"
    assert desk.report(tiny.blockage("AB", "07:55", "08:05"), at="07:50:00")["outcome"] == "outdated"
    assert desk.report(tiny.blockage("AB", "07:55", "08:10"), at="07:50:30")["outcome"] == "repeated"
    job = next(day["job"] for day in stream if day["job"] and day["job"]["state"] == "done")
    stream.close()
    assert [(found["rule"], found["trains"]) for found in desk.get("/conflicts")["conflicts"]] == [("R6", ["T1"])]

    # 4. T1 leaves 10 min late, and has no slack: four events of 10 min. A what-if of 30 min more touches nothing.
    options = {plan["option"]: plan for plan in job["options"]}
    assert {name: plan["cost"] for name, plan in options.items()} == {"least_delay": 40, "fcfs": 40}
    best, before = options["least_delay"], desk.get()
    longer = {"disruptions": {"one": tiny.blockage("AB", "07:55", "08:40")}}
    supposed = ended(client, ok(client.post(f"{desk.path}/what-ifs", json=longer), 202)["id"])["options"][0]
    assert supposed["cost"] > 4 * (40 + 20)
    assert refusal(desk.approve(supposed)) == "plan_is_what_if"
    assert desk.get() == before

    # 5. Leaving at 08:19 is 1 min ahead of T2; at 08:12 it is 12 min late at four events. A pin gives the same.
    clash = ok(client.post(f"/plans/{best['id']}/check", json={"edits": [departure("T1", "A", "08:19")]}))
    assert "departure_headway" in {conflict["kind"] for conflict in clash["conflicts"]}
    fine = ok(client.post(f"/plans/{best['id']}/check", json={"edits": [departure("T1", "A", "08:12")]}))
    assert (fine["valid"], fine["cost"]) == (True, 48)
    ok(client.put(f"{desk.path}/pins", json={"pins": [departure("T1", "A", "08:12")]}), 202)
    pinned = desk.best()
    assert (pinned["cost"], desk.times(pinned, "T1")) == (48, ["08:12", "08:24", "08:26", "08:38"])

    # 6. A stale plan and one with conflicts are refused. Of six approvals at once, one wins.
    stale = desk.approve(best)
    assert (refusal(stale), "set 1 pin" in stale.json()["detail"]) == ("plan_stale", True)
    conflicting = desk.approve(pinned, departure("T1", "A", "08:19"))
    assert (refusal(conflicting), bool(conflicting.json()["conflicts"])) == ("plan_has_conflicts", True)
    with Receiver(503) as receiver:
        hook = ok(admin.post("/webhooks", json={"url": receiver.url}), 201)
        rivals = [pinned, desk.options()["fcfs"]] * 3
        with ThreadPoolExecutor(len(rivals)) as pool:
            answers = list(pool.map(desk.approve, rivals))
        assert sorted(answer.status_code for answer in answers) == [200] + [409] * 5
        approved = next(answer.json() for answer in answers if answer.is_success)
        assert (desk.get()["plan_in_force"], approved["in_force"]) == (approved, True)

        # 7. The webhook is sent again after a failure, under the same id, and a standard library verifies it.
        deliveries = f"/webhooks/{hook['id']}/deliveries"
        wait_for(lambda: [found["state"] for found in ok(admin.get(deliveries))["items"]] == ["delivered"])
        ok(admin.delete(f"/webhooks/{hook['id']}"))
    assert len(receiver.heard) == 2 and len({headers["webhook-id"] for _, headers, _ in receiver.heard}) == 1
    _, headers, body = receiver.heard[1]
    assert Webhook(hook["secret"]).verify(body, dict(headers))["data"]["plan"]["id"] == approved["id"]

    published = viewer.get(f"{desk.path}/plan")
    assert (published.headers["railmend-plan"], published.json()["cost"]) == (str(approved["id"]), 48)
    feed = FeedMessage.FromString(viewer.get(f"{desk.path}/trip-updates").content)
    assert [entity.trip_update.stop_time_update[0].departure.delay for entity in feed.entity] == [720, 0, 0]
    exports = f"/plans/{approved['id']}/exports"
    orders = viewer.get(f"{exports}/txt").text
    assert "08:12" in orders and f"#{approved['id']} (approved)" in orders
    assert "NOT approved" in viewer.get(f"/plans/{best['id']}/exports/txt").text
    assert load_workbook(io.BytesIO(viewer.get(f"{exports}/xlsx").content)).sheetnames
    assert "<svg" in viewer.get(f"{exports}/svg").text

    # The next replan starts from the approved plan: T1 has left as approved, and only T2 changes.
    desk.set_clock("08:25")
    assert desk.actuals({"train": "T1", "station": "A", "departure": "08:12:10"})["off_plan"] == []
    assert desk.actuals({"train": "T2", "station": "A", "departure": "08:24"})["off_plan"] == ["T2"]
    again = desk.best()
    assert (desk.times(again, "T1"), desk.times(again, "T2")[-1]) == (desk.times(approved, "T1"), "08:50")
    changes = ok(viewer.get(f"/plans/{again['id']}/changes"))
    assert (changes["against_id"], [change["train"] for change in changes["trains"]]) == (approved["id"], ["T2"])
    ok(desk.approve(again))

    # The job's input gives the same cost on the command line.
    case, plan = tmp_path / "case.json", tmp_path / "plan.json"
    case.write_bytes(viewer.get(f"/jobs/{again['job_id']}/input").content)
    assert railmend("solve", case, "-o", plan)[0] == 0
    assert json.loads(plan.read_text())["cost"] == again["cost"]

    log = ok(viewer.get("/audit", params={"day": desk.id}))["items"][::-1]
    assert [entry["action"] for entry in log if entry["action"] != "plan.refused"] == [
        "day.activated",
        "disruption.reported",
        "what_if.tried",
        "pins.set",
        "plan.approved",
        "clock.set",
        "running.reported",
        "plan.approved",
    ]
    assert log[1]["actor"].startswith("key:dispatcher#")
