"""The administration, jobs and audit pages."""

import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from playwright.sync_api import expect

from tests.browser.harness import HOSTILE, PASSWORD, assert_accessible

TIMETABLE = f"""train,station,arrival,departure
{HOSTILE},Avon,,08:00
{HOSTILE},Brook,08:10,08:12
{HOSTILE},Castle,08:25,
103,Avon,,08:00
103,Brook,08:15,08:17
103,Castle,08:30,
"""


def button(within, name):
    return within.get_by_role("button", name=name, exact=True)


def upload(page, name, text):
    page.locator("input[type=file]").set_input_files({"name": name, "mimeType": "text/csv", "buffer": text.encode()})
    button(page, "Upload").click()


def test_a_timetable_is_uploaded_read_and_activated(screens, server):
    page = screens.open("admin", "admin")
    upload(page, "Avon line.csv", TIMETABLE)
    expect(page.get_by_text("avon-line · version 1 · 2 trains, 3 stations")).to_be_visible()
    # Both trains leave Avon at 08:00, so the report names them.
    expect(page.get_by_role("row").filter(has_text="Repaired").first).to_contain_text(HOSTILE)
    expect(page.locator("main img")).to_have_count(0)
    expect(page.locator("canvas").first).to_be_visible()

    button(page, "Activate…").click()
    page.get_by_label("Date", exact=True).fill("2032-02-28")
    page.get_by_label("Repeat until").fill("2032-02-01")
    page.get_by_label("Time zone").select_option("Asia/Shanghai")
    page.get_by_label("Training day").check()
    page.get_by_label("The clock starts at").fill("７：４５")  # As a Chinese keyboard types it.
    button(page, "Activate").click()
    expect(page.get_by_role("alert")).to_contain_text("The last date must follow the first")
    assert_accessible(page)
    page.get_by_label("Repeat until").fill("2032-03-01")
    button(page, "Activate").click()
    expect(page.get_by_text("Active on 2032-02-28 and 2 more")).to_be_visible()  # 2032 is a leap year.
    day = server.client().get("/days/avon-line-2032-02-29").json()
    assert (day["time_zone"], day["clock"]["training"], day["clock"]["now"][:4]) == ("Asia/Shanghai", True, "07:4")

    upload(page, "Avon line.csv", TIMETABLE)
    expect(page.get_by_text("avon-line · version 2 · 2 trains")).to_be_visible()
    expect(page.get_by_text("Not active")).to_be_visible()

    page.get_by_role("link", name="Audit log").click()
    page.get_by_label("Day", exact=True).select_option("avon-line-2032-02-29")
    expect(page.locator("tbody tr")).to_have_count(1)
    expect(page.locator("tbody tr")).to_contain_text("Day activated")


def test_a_bad_file_is_refused_with_its_place(screens):
    screens.allow("status of 422")
    page = screens.open("admin", "admin")
    upload(page, "broken.csv", TIMETABLE.replace("08:15", "08:75"))
    expect(page.get_by_role("dialog").get_by_role("alert")).to_contain_text("broken.csv, line 6")

    page.get_by_text("More options").click()
    page.get_by_label("Routes (GTFS)").fill("R1")
    button(page, "Upload").click()
    expect(page.get_by_role("dialog").get_by_role("alert")).to_contain_text("the upload's “Routes (GTFS)” chooses")


def test_a_user_is_added_and_disabled(screens, server):
    page = screens.open("admin", "admin?tab=users")
    button(page, "Add a user").click()
    page.get_by_label("Name").fill(HOSTILE)
    page.get_by_label("Role").select_option("Viewer")
    page.get_by_label("Password").fill(PASSWORD)
    button(page, "Add").click()
    row = page.get_by_role("row").filter(has_text=HOSTILE)
    expect(row).to_contain_text("Viewer")
    credentials = {"name": HOSTILE, "password": PASSWORD}
    assert server.client(None).post("/session", json=credentials).status_code == 200

    button(row, "Change").click()
    page.get_by_label("Disabled").check()
    button(page, "Save").click()
    expect(row).to_contain_text("Disabled")
    expect(button(row, "Change")).to_be_focused()
    assert server.client(None).post("/session", json=credentials).status_code == 401


def test_a_key_is_shown_once_and_works_until_revoked(screens, server):
    page = screens.open("admin", "admin?tab=keys")
    button(page, "Create a key").click()
    page.get_by_label("Name").fill("ctc-north")
    button(page, "Create").click()
    key = page.get_by_role("dialog", name="The new key").locator("code").inner_text()
    page.keyboard.press("Escape")
    expect(page.get_by_text(key)).to_have_count(0)
    assert server.client(key=key).get("/days").status_code == 200

    row = page.get_by_role("row").filter(has_text="ctc-north")
    button(row, "Revoke").click()
    button(page.get_by_role("dialog"), "Revoke").click()
    expect(row).to_contain_text("Revoked")
    assert server.client(key=key).get("/days").status_code == 401


@pytest.fixture
def receiver():
    class Accepting(BaseHTTPRequestHandler):
        def do_POST(self):
            self.rfile.read(int(self.headers["content-length"]))
            self.send_response(204)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Accepting) as listening:
        threading.Thread(target=listening.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{listening.server_port}/plans"
        listening.shutdown()


def test_a_webhook_is_added_tested_and_removed(screens, receiver):
    page = screens.open("admin", "admin?tab=webhooks")
    button(page, "Add a webhook").click()
    page.get_by_role("textbox", name="Address").fill(receiver)
    button(page, "Add").click()
    expect(page.get_by_role("dialog")).to_contain_text("whsec_")
    button(page, "Close").click()

    button(page, "Deliveries").click()
    button(page, "Send a test").click()
    expect(page.get_by_role("dialog")).to_contain_text("Delivered")
    button(page, "Close").click()
    button(page, "Remove").click()
    button(page.get_by_role("dialog"), "Remove").click()
    expect(page.get_by_text("No webhooks yet")).to_be_visible()


def test_a_dispatcher_can_stop_a_job_and_a_viewer_cannot(screens, server):
    client = server.client()
    case = client.get("/examples/beijing-tianjin-day").json()
    wanted = {"kind": "reschedule", "case": case, "name": HOSTILE, "time_limit_s": 3600}
    watching, page = screens.open("viewer", "jobs"), screens.open("dispatcher", "jobs")
    job = client.post("/jobs", json=wanted).json()["id"]
    try:
        for each in watching, page:
            each.get_by_role("row").filter(has_text=HOSTILE).click()
            expect(each.get_by_role("link", name="Result")).to_be_visible()
        expect(watching.get_by_role("dialog").get_by_role("button")).to_have_text(["Copy", "Close"])
        button(page, "Stop and keep the best").click()
        expect(watching.get_by_role("dialog")).to_contain_text("Done")
        assert client.get(f"/jobs/{job}").json()["stop_asked"]
    finally:
        client.post(f"/jobs/{job}/cancel")


@pytest.mark.parametrize(("language", "theme"), [("en", "light"), ("zh", "dark")])
def test_every_view_is_accessible_and_fits_the_smallest_screen(screens, language, theme):
    page = screens.open("admin", "jobs", language=language, theme=theme)
    for address in ["jobs", "admin", "audit", *(f"admin?tab={tab}" for tab in ("days", "users", "keys", "webhooks"))]:
        page.goto(f"/#/{address}")
        expect(page.locator("main .panel").first).to_be_visible()
        expect(page.locator(".spinner")).to_have_count(0)
        assert_accessible(page)
        assert page.locator("main").evaluate("main => main.scrollWidth <= main.clientWidth"), address
