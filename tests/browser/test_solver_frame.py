"""What the station, metro and line-plan pages share, tried on the first."""

import json
import re

from playwright.sync_api import expect

from tests.browser.harness import HOSTILE, assert_accessible


def drop(page, name, content):
    page.locator("input[type=file]").set_input_files({"name": name, "mimeType": "application/json", "buffer": content})


def test_a_file_is_solved_and_its_link_shows_a_viewer_the_result(screens, server):
    screens.allow("status of 422")
    page = screens.open("dispatcher", "station")
    expect(page.get_by_role("heading", name="Try an example")).to_be_visible()
    assert_accessible(page)
    drop(page, "cut short.json", b'{"format": ')
    expect(page.get_by_role("alert")).to_contain_text("cut short.json")

    drop(page, f"{HOSTILE}.json", json.dumps(server.client().get("/examples/station").json()).encode())
    expect(page.get_by_text(f"{HOSTILE}.json", exact=True)).to_be_visible()
    expect(page.get_by_role("alert")).to_have_count(0)
    page.get_by_label("Time limit (s)").fill("100")
    page.get_by_role("button", name="Solve", exact=True).click()
    expect(page).to_have_url(re.compile(r"job=\d+"))

    shared = screens.open("viewer", page.url.partition("#/")[2])
    expect(shared.get_by_role("status").filter(has_text="Done")).to_be_visible()
    expect(shared.get_by_role("button", name="Solve", exact=True)).to_have_count(0)
    shared.get_by_role("button", name="Download").click()
    with shared.expect_download() as download:
        shared.get_by_role("link", name="Result (JSON)").click()
    job = re.search(r"job=(\d+)", page.url)[1]
    assert json.loads(download.value.path().read_bytes()) == server.client().get(f"/jobs/{job}/result").json()


def test_a_link_to_another_solvers_case_leads_back_to_the_start(screens):
    page = screens.open("viewer", "station?example=metro")
    expect(page.get_by_text("This belongs to another solver's page.")).to_be_visible()
    page.get_by_role("link", name="Start page").click()
    expect(page.get_by_role("heading", name="Try an example")).to_be_visible()
    expect(page.locator("input[type=file]")).to_have_count(0)
