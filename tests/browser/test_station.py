"""The station page: picking from the front, reasons, pins, and the way from the desk and back."""

from playwright.sync_api import expect

from tests import tiny as line
from tests.browser.harness import assert_accessible
from tests.platforming.test_line import LATE, TRAINS
from tests.service.desk import Desk


def test_a_plan_is_picked_explained_and_pinned(screens):
    page = screens.open("dispatcher", "station?example=station")
    page.get_by_label("Time limit (s)").fill("300")
    page.get_by_role("button", name="Solve").click()
    expect(page.get_by_text("All proved best")).to_be_visible()
    front = page.get_by_role("slider", name="Plans on the front")
    front.press("Home")
    expect(front).to_have_attribute("aria-valuetext", "Plan 1 of 5: Knock-on 136 min, Track changes 0, Proved")

    changes = page.get_by_role("list", name="Changes and reasons")
    changes.get_by_role("button").filter(has_text="to clear track").first.click()
    expect(page.get_by_role("button", name="Next lock or release")).to_be_enabled()
    page.get_by_role("button", name="Next lock or release").click()
    expect(page.get_by_role("img", name="Locked:")).to_be_visible()
    assert_accessible(page)

    changes.get_by_role("button", name="G13 Track").click()
    page.get_by_label("Pin to track").select_option("8")
    expect(changes.get_by_role("button", name="G13 Track 9 → 8")).to_be_visible()


def test_a_plan_of_the_desk_comes_in_and_pins_go_back(screens, server):
    desk = Desk(server, line.railway(*TRAINS))
    desk.report(LATE)
    page = screens.open("dispatcher", f"station?plan={desk.best()['id']}&station=C")
    expect(page.get_by_text("Plan 3 of 3", exact=True)).to_be_visible()
    expect(page.get_by_text("Assumed Plain throats")).to_be_visible()
    page.get_by_role("button", name="Send to the desk").click()
    expect(page.get_by_role("dialog").get_by_role("row", name="T Track 3")).to_be_visible()
    page.get_by_role("button", name="Set 1 pin").click()
    page.wait_for_url("**/#/desk?*")
    assert [(pin["train"], pin["track"]) for pin in desk.get()["pins"]] == [("T", "3")]
