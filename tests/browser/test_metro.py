import json

from playwright.sync_api import expect

from tests.browser.harness import HOSTILE, assert_accessible
from tests.metro.cross import cross


def test_simulate_look_and_change_a_weight(screens):
    page = screens.open("dispatcher", "metro")
    content = json.dumps(cross()).replace('"X"', json.dumps(HOSTILE)).encode()
    page.locator("input[type=file]").set_input_files(
        {"name": "cross.json", "mimeType": "text/plain", "buffer": content}
    )
    expect(page.get_by_text("2 lines, 5 stations")).to_be_visible()
    page.get_by_role("button", name="Solve").click()
    waiting = page.get_by_role("table", name="Strategies").get_by_role("row", name="Waiting")
    expect(waiting.get_by_role("cell").nth(1)).to_have_text("172.7")  # As worked out in tests/metro/test_simulator.py.
    expect(page.get_by_role("table", name="Advice")).to_contain_text(HOSTILE)

    page.get_by_role("button", name="No control").click()
    page.get_by_role("tab", name="Platform crowding").click()
    page.locator("canvas").press("ArrowDown")
    expect(page.get_by_role("tooltip")).to_contain_text("120 waiting, 20 left behind")
    assert_accessible(page)

    # With deviation alone to care about, the optimiser keeps the timetable, and so scores as no control does.
    page.get_by_role("spinbutton", name="Waiting").fill("0")
    page.get_by_role("spinbutton", name="Energy").fill("0")
    expect(waiting.get_by_role("cell").nth(3)).not_to_have_text("172.7")
    page.get_by_role("button", name="Solve").click()
    expect(waiting.get_by_role("cell").nth(3)).to_have_text("172.7")
