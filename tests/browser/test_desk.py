"""From a disruption to an approved plan, and who may do what."""

import json

import pytest
from playwright.sync_api import expect

from tests.browser.desk import BLOCKAGE, Desk, new_day, tiny_case
from tests.browser.harness import HOSTILE, assert_accessible
from tests.service.processes import Server


@pytest.fixture
def client(server):
    with server.client() as opened:
        yield opened


@pytest.fixture
def day(client):
    return new_day(client, json.dumps(tiny_case()))


@pytest.fixture
def blocked(client, day):
    client.put(f"/days/{day}/disruptions/rockfall", json={"disruption": BLOCKAGE}).raise_for_status()
    return day


def open_desk(screens, day, role="dispatcher", view="", **look):
    return Desk(screens.open(role, f"desk?day={day}&time=08:00-11:00{view}", **look))


def test_a_drawn_blockage_is_compared_supposed_approved_and_exported(screens, client, day):
    desk = open_desk(screens, day)
    page = desk.page
    page.keyboard.down("Shift")
    desk.drag(*(desk.point(desk.diagram, time, "Birch", "Cedar") for time in ("08:30", "08:44")))
    page.keyboard.up("Shift")
    expect(page.get_by_label("Expected end")).to_have_value("08:44")
    assert_accessible(page)
    desk.button("Report and solve").click()
    desk.await_options()
    (reported,) = client.get(f"/days/{day}").json()["disruptions"]
    assert (reported["disruption"]["section"], reported["disruption"]["start"]) == (["Birch", "Cedar"], "08:30:00")

    page.get_by_text("1 conflict if nothing is done").click()
    page.get_by_role("button", name="Runs into the blockage").click()
    expect(desk.caption).to_contain_text("In force")
    desk.tab("Compare")
    expect(desk.lower.get_by_role("row", name="First come, first served 20 10")).to_be_visible()
    desk.lower.get_by_role("row", name="Lowest cost 20 10").click()
    expect(desk.caption).to_contain_text("ProposalLowest cost")

    revision = client.get(f"/days/{day}").json()["revision"]
    desk.button("What if +30?").click()
    expect(desk.caption).to_contain_text("What-if")
    expect(desk.lower.get_by_role("row", name="What-if")).to_be_visible()
    expect(desk.button("Review and approve…")).to_have_count(0)
    assert client.get(f"/days/{day}").json()["revision"] == revision
    assert_accessible(page)

    desk.button("Back to the proposal").click()
    desk.button("Review and approve…").click()
    expect(page.get_by_role("dialog")).to_contain_text("depart 08:44")
    assert_accessible(page)
    desk.button("Approve").click()
    expect(desk.caption).to_contain_text("In forceLowest cost")
    expect(desk.lower).to_contain_text("(approved)")
    assert client.get(f"/days/{day}").json()["plan_in_force"]["approved_by"] == "user:dispatcher"

    for name, mark in (("Orders (text)", b"depart 08:44"), ("Diagram (SVG)", b"<svg"), ("Workbook (Excel)", b"PK")):
        desk.button("Download").click()
        with page.expect_download() as download:
            page.get_by_role("link", name=name).click()
        assert mark in download.value.path().read_bytes()
    page.evaluate("addEventListener('beforeprint', () => { window.printed = document.body.lastChild.textContent })")
    desk.lower.get_by_label("Orders for").select_option("Birch")
    desk.button("Print").click()
    desk.lower.get_by_role("button", name="Orders").click()
    page.wait_for_function("() => window.printed?.includes('depart 08:44')")
    for orders in (page.evaluate("window.printed"), desk.lower.locator("pre").inner_text()):
        assert "(approved)" in orders
        assert "terminate" not in orders, "that order is for Cedar"

    desk.button("Clear").click()
    expect(desk.caption).to_contain_text("Proposal")
    desk.tab("History")
    desk.lower.get_by_role("row", name="In force").click()
    expect(desk.caption).to_contain_text("In force")


def test_an_edit_is_priced_at_once_undone_and_approved(screens, client, blocked):
    desk = open_desk(screens, blocked)
    desk.await_options()
    desk.page.mouse.click(*desk.point(desk.diagram, "08:46", "Ash", "Birch"))
    expect(desk.page.get_by_role("table", name="Calls of D2")).to_be_visible()

    # 19 minutes later at each of its 4 events, and a minute ahead of the next train.
    desk.drag(desk.point(desk.diagram, "08:40", "Ash"), desk.point(desk.diagram, "08:59", "Ash"))
    expect(desk.decision).to_contain_text("Cost +76")
    expect(desk.side).to_contain_text("They leave Ash 1 min apart")
    expect(desk.button("Approve…")).to_be_disabled()
    assert_accessible(desk.page)
    desk.page.keyboard.press("Control+z")
    expect(desk.button("Review and approve…")).to_be_enabled()

    desk.diagram.get_by_text("Birch").click()
    desk.drag(desk.point(desk.gantt, "08:53", "Track 1"), desk.point(desk.gantt, "08:53", "Track 3"))
    expect(desk.decision).to_contain_text("Cost +1No conflicts")

    # U1 and U2 each drop a link and make one.
    desk.find("U1")
    desk.tab("Units")
    desk.drag(desk.point(desk.gantt, "10:00", "D1"), desk.point(desk.gantt, "10:00", "D2"))
    expect(desk.decision).to_contain_text("2 editsCost +5No conflicts")

    desk.button("Approve…").click()
    desk.button("Approve").click()
    expect(desk.caption).to_contain_text("In force")
    trains = {train["id"]: train for train in client.get(f"/days/{blocked}/plan").json()["trains"]}
    assert (trains["D2"]["calls"][1]["track"], trains["U2"]["unit"]["train"]) == ("3", "D1")

    desk.find("B1")
    desk.button("Cancel train").click()
    expect(desk.caption).to_contain_text("Proposal")
    desk.button("Approve…").click()
    desk.button("Approve").click()
    expect(desk.lower).to_contain_text("Changes to the plan in force")
    expect(desk.caption).to_contain_text("In force")
    amended = {train["id"]: train for train in client.get(f"/days/{blocked}/plan").json()["trains"]}
    assert amended == trains | {"B1": {"id": "B1", "cancelled": True}}

    desk.tab("Situation")
    desk.button("Solve again").click()
    desk.await_options()
    desk.button("Review and approve…").click()
    expect(desk.page.get_by_role("dialog")).to_contain_text("B1 runs again")


def test_edits_and_the_selection_outlive_a_new_solve_and_a_reload_and_become_pins(screens, client, blocked):
    desk = open_desk(screens, blocked, view="&train=U2")
    expect(desk.caption).to_contain_text("Proposal")
    desk.button("Cedar").click()
    desk.side.get_by_label("Departure").fill("10:15")
    desk.page.keyboard.press("Enter")
    expect(desk.decision).to_contain_text("Cost +20")

    before = desk.caption.inner_text()
    client.put(f"/days/{blocked}/disruptions/rockfall", json={"disruption": BLOCKAGE | {"end": "08:46"}})
    expect(desk.caption).not_to_have_text(before, use_inner_text=True)
    expect(desk.button("Pin and solve")).to_be_enabled()
    desk.page.reload()
    expect(desk.side.get_by_role("row", name="Cedar")).to_contain_text("10:15 +5")

    desk.button("Pin and solve").click()
    desk.tab("Situation")
    expect(desk.side).to_contain_text("Pinned in every planU2 leaves Cedar 10:15")
    # D1 is 12 minutes late twice, and U2 5 minutes four times.
    expect(desk.side.get_by_role("button", name="Lowest cost")).to_contain_text("44")
    desk.page.mouse.move(*desk.point(desk.diagram, "10:21", "Birch", "Cedar"))
    expect(desk.page.get_by_role("tooltip")).to_contain_text("Pinned · U2 leaves Cedar 10:15")


def test_a_train_is_cancelled_with_no_disruption_reported(screens, day):
    desk = open_desk(screens, day)
    desk.find("B1")
    expect(desk.diagram.get_by_text("Dale")).to_be_visible()
    desk.button("Cancel train").click()
    expect(desk.decision).to_contain_text("Cost +2,000No conflicts")


def test_a_viewer_sees_the_proposal_in_chinese_and_can_change_nothing(screens, client, blocked):
    desk = open_desk(screens, blocked, "viewer", language="zh", theme="dark")
    page = desk.page
    desk.await_options()
    page.get_by_text("若不调整，将有 1 处冲突").click()
    expect(desk.side).to_contain_text("进入封锁区间")
    for name in ("报告干扰", "解除", "重新求解", "批准"):
        expect(page.get_by_role("button", name=name)).to_have_count(0)
    assert_accessible(page)

    page.mouse.click(*desk.point(desk.diagram, "08:50", "Birch", "Cedar"))
    expect(desk.side).to_contain_text("D1 等待区间开通")
    expect(page.get_by_role("button", name="停运")).to_have_count(0)
    desk.drag(desk.point(desk.diagram, "08:20", "Ash"), desk.point(desk.diagram, "08:30", "Ash"))
    assert desk.window()[0] < 8 * 3600, "the drag should only have panned"
    assert_accessible(page)

    plan = client.get(f"/days/{blocked}").json()["job"]["options"][0]["id"]
    token = page.request.get("/api/v1/session").json()["csrf_token"]
    refused = page.request.post(f"/api/v1/plans/{plan}/approval", data={"edits": []}, headers={"x-csrf-token": token})
    assert refused.json()["id"] == "role_too_low"


def test_a_blockage_is_dragged_longer_and_a_plan_that_goes_stale_under_review_is_stopped(screens, client, blocked):
    desk = open_desk(screens, blocked)
    desk.await_options()
    desk.drag(*(desk.point(desk.diagram, time, "Birch", "Cedar") for time in ("08:44", "08:48")))
    desk.button("Report and solve").click()
    expect(desk.side.get_by_role("button", name="Lowest cost")).to_contain_text("28")  # 14 minutes, twice.
    desk.button("Review and approve…").click()
    expect(desk.button("Approve")).to_be_enabled()
    client.delete(f"/days/{blocked}/disruptions/rockfall")
    expect(desk.page.get_by_role("dialog")).to_contain_text("The day has changed")
    expect(desk.button("Approve")).to_be_disabled()


def test_a_name_that_is_markup_stays_text(screens, day):
    desk = open_desk(screens, day)
    desk.page.mouse.move(*desk.point(desk.diagram, "09:06", "Ash", "Birch"))
    expect(desk.page.get_by_role("tooltip")).to_contain_text(HOSTILE)
    desk.find(HOSTILE)
    desk.button("Report a delay").click()
    desk.button("Report and solve").click()
    desk.await_options()
    for tab in ("Units", "Changes", "Orders"):
        desk.tab(tab)
        expect(desk.lower).to_contain_text(HOSTILE)
    desk.tab(HOSTILE)
    expect(desk.side).to_contain_text(f"{HOSTILE} is reported late")
    expect(desk.page.locator("main img")).to_have_count(0)


def test_wheel_drag_and_keys_move_all_charts_and_a_link_returns_there(screens, day):
    desk = open_desk(screens, day)
    page = desk.page
    desk.drag(desk.point(desk.diagram, "10:30", "Birch"), desk.point(desk.diagram, "09:30", "Birch"))
    assert desk.window() == pytest.approx((9 * 3600, 12 * 3600), abs=20)
    page.keyboard.press("ArrowLeft")
    assert desk.window()[0] == pytest.approx(8.7 * 3600, abs=20)

    under_pointer = desk.point(desk.diagram, "10:00", "Birch")
    page.mouse.move(*under_pointer)
    page.mouse.wheel(0, -500)
    page.wait_for_url(lambda url: "time=09%3A2" in url)
    start, end = desk.window()
    assert (end - start, desk.window(desk.gantt)) == (pytest.approx(1.5 * 3600, abs=2), (start, end))
    assert desk.point(desk.diagram, "10:00", "Birch") == pytest.approx(under_pointer, abs=2)

    page.get_by_label("Corridor").select_option(label="Birch – Dale")
    page.wait_for_url(lambda url: "corridor" in url)
    shared = Desk(screens.open("viewer", page.url.split("#/")[1]))
    assert shared.window() == pytest.approx((start, end), abs=1)
    expect(shared.diagram).to_have_text("BirchDale")


def test_one_click_tries_a_blockage_and_a_reset_takes_it_away(screens, day):
    desk = open_desk(screens, day)
    desk.button("Report").click()
    desk.page.get_by_label("Section").select_option(label="Birch – Dale")
    expect(desk.diagram).to_have_text("BirchDale")
    desk.button("Cancel").click()
    desk.page.get_by_label("Corridor").select_option(label="Ash – Cedar")

    desk.button("Try a blockage").click()
    desk.await_options()
    # The first train leaves at 08:20, and in the next 50 minutes three enter this section but two the other.
    expect(desk.side).to_contain_text("Blockage08:20–09:10Ash – Birch")
    desk.button("Training, paused").click()
    desk.button("Reset the day…").click()
    desk.button("Reset the day").click()
    expect(desk.side).to_contain_text("Nothing is reported")


def test_a_lost_connection_stops_approval_and_mends_itself(screens, tmp_path):
    screens.allow("net::ERR_")
    with Server(tmp_path) as own, own.client() as client:
        day = new_day(client, json.dumps(tiny_case()))
        client.put(f"/days/{day}/disruptions/rockfall", json={"disruption": BLOCKAGE})
        desk = open_desk(screens, day, server=own)
        desk.await_options()
        own.stop()
        expect(desk.page.locator(".connection-lost")).to_be_visible()
        expect(desk.button("Review and approve…")).to_be_disabled()
        own.start()
        client.put(f"/days/{day}/disruptions/rockfall", json={"disruption": BLOCKAGE | {"end": "08:50"}})
        expect(desk.side).to_contain_text("08:30–08:50")
        expect(desk.page.locator(".connection-lost")).to_have_count(0)
        expect(desk.button("Review and approve…")).to_be_enabled()
        desk.page.close()
