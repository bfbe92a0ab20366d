import json

from playwright.sync_api import expect

from tests.browser.harness import HOSTILE, assert_accessible
from tests.lineplan.networks import fork, line, plan


def solve(page, seconds="1"):
    before = page.url
    page.get_by_label("Time limit (s)").fill(seconds)
    page.get_by_role("button", name="Solve").click()
    page.wait_for_url(lambda url: url != before)
    expect(page.get_by_role("status").filter(has_text="Done")).to_be_visible()


def test_a_planner_weighs_the_aims_and_compares_plans(screens, server):
    page = screens.open("dispatcher", "lineplan?example=lineplan")
    page.get_by_role("spinbutton", name="Load balance").fill("2")
    solve(page)
    job = page.url.rpartition("job=")[2]
    with server.client("viewer") as client:
        assert client.get(f"/jobs/{job}/input").json()["weights"]["balance"] == 2
        assert client.get(f"/jobs/{job}/exports/xlsx").content.startswith(b"PK")
    trains = page.get_by_role("table", name="Indicators").get_by_role("row").filter(has_text="Trains").first
    expect(trains.get_by_role("cell").nth(1)).to_have_text("104")
    page.get_by_role("button", name="Current", exact=True).click()
    page.get_by_role("button", name="C1", exact=True).click()
    expect(page.locator("circle:not([data-aside])")).to_have_count(2)  # C1 runs non-stop.
    assert_accessible(page)
    page.get_by_role("tab", name="Stations").click()
    expect(page.get_by_role("table", name="Stations").get_by_role("row").nth(1)).to_contain_text("武清")


def test_own_files_and_a_stored_timetable_are_evaluated(screens):
    page = screens.open("dispatcher", "lineplan")
    text = fork({}, current=plan([line("x", "ABC")])).model_dump_json().replace('"D"', json.dumps(HOSTILE))
    page.locator("input[type=file]").set_input_files({"name": "a.json", "mimeType": "", "buffer": text.encode()})
    expect(page.get_by_text("This case has no demand")).to_be_visible()
    demand = f"from,to,passengers\nA,{HOSTILE},70\n".encode()
    page.locator("input[name=more]").set_input_files({"name": "od.csv", "mimeType": "text/csv", "buffer": demand})
    expect(page.get_by_text("No plan yet")).to_be_visible()
    page.get_by_label("Method").select_option("evaluate")
    solve(page)
    page.get_by_role("tab", name="Not carried").click()
    expect(page.get_by_role("row").filter(has_text=f"A–{HOSTILE}")).to_contain_text("No service")

    page.get_by_role("button", name="Add data").click()
    page.get_by_role("button", name="Take from a stored timetable").click()
    page.get_by_role("button", name="Take", exact=True).click()
    expect(page.get_by_role("dialog")).to_contain_text("busier direction")
    page.keyboard.press("Escape")
    solve(page)
    page.get_by_role("tab", name="Stopping patterns").click()
    expect(page.locator(".lineplan-call").first).to_be_visible()
