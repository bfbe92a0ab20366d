"""Signing in, roles, preferences and the connection."""

import re
import signal

from playwright.sync_api import expect

from tests.browser.harness import PASSWORD, assert_accessible
from tests.service.processes import Server


def sign_in(page, name, password):
    page.get_by_label("Name").fill(name)
    page.get_by_label("Password").fill(password)
    page.keyboard.press("Enter")


def add_user(server, name):
    server.client().post("/users", json={"name": name, "role": "dispatcher", "password": PASSWORD}).raise_for_status()


def test_the_printed_link_signs_in_and_leaves_no_token_in_the_address(screens, server):
    page = screens.open(None, server.sign_in_link().partition("#/")[2])
    expect(page.get_by_role("button", name="demo", exact=True)).to_be_visible()
    expect(page).to_have_url(re.compile("#/desk"))
    assert "token" not in page.url
    assert not page.evaluate("performance.getEntriesByType('resource').some(one => one.responseStatus === 401)")

    page.goto("about:blank")
    page.goto("/#/sign-in?token=spent")
    expect(page).to_have_url(re.compile("#/desk"))


def test_a_dead_link_says_what_to_do(screens):
    page = screens.open(None, "sign-in?token=spent")
    expect(page.get_by_role("alert")).to_contain_text("ask for a new link")
    assert "token" not in page.url
    assert_accessible(page)


def test_a_shared_link_leads_through_sign_in_to_its_view(screens, server):
    add_user(server, "night desk")
    page = screens.open(None, "audit?action=day.activated")
    sign_in(page, "night desk", "not the password")
    expect(page.get_by_role("alert")).to_have_text("The name or the password is wrong.")
    sign_in(page, "night desk", PASSWORD)
    expect(page.get_by_label("Action", exact=True)).to_have_value("day.activated")

    page.get_by_role("link", name="Jobs").click()
    page.get_by_role("link", name="Audit log").click()
    expect(page.get_by_label("Action", exact=True)).to_have_value("day.activated")


def test_a_user_changes_their_password(screens, server):
    add_user(server, "早班")
    page = screens.open(None, "jobs")
    sign_in(page, "早班", PASSWORD)
    page.get_by_role("button", name="早班").click()
    page.get_by_role("button", name="Change password").click()
    page.get_by_label("Current password").fill(PASSWORD)
    page.get_by_label("New password", exact=True).fill("another passphrase")
    page.get_by_label("New password again").fill("another passphrasr")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_have_text("The two new passwords differ.")
    page.get_by_label("New password again").fill("another passphrase")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Your password is changed.")).to_be_visible()

    page.get_by_role("button", name="早班").click()
    page.get_by_role("button", name="Sign out").click()
    expect(page.get_by_role("heading", name="Sign in")).to_be_visible()
    sign_in(page, "早班", "another passphrase")
    expect(page.get_by_role("button", name="早班")).to_be_visible()


def test_an_ended_session_returns_to_sign_in(screens):
    screens.allow("status of 401")
    page = screens.open("viewer", "jobs")
    expect(page.get_by_role("heading", name="Workers")).to_be_visible()
    page.context.clear_cookies()
    expect(page.get_by_role("heading", name="Sign in")).to_be_visible()


def test_a_viewer_is_offered_no_administration_and_is_refused_it(screens):
    page = screens.open("viewer", "admin")
    expect(page.get_by_text("Your role does not include this page")).to_be_visible()
    expect(page.get_by_role("link", name="Administration")).to_have_count(0)
    headers = {"X-CSRF-Token": page.request.get("/api/v1/session").json()["csrf_token"]}
    answer = page.request.post("/api/v1/days", data={"timetable_id": 1, "date": "2031-01-01"}, headers=headers)
    assert (answer.status, answer.json()["id"]) == (403, "role_too_low")


def test_language_and_theme_outlast_a_reload(screens):
    page = screens.open("viewer", "jobs")
    page.get_by_role("button", name="Dark theme").click()
    page.get_by_role("button", name="中文").click()
    expect(page.get_by_role("heading", name="工作进程")).to_be_visible()
    page.reload()
    expect(page).to_have_title("任务 · Railmend")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")


def test_a_lost_or_silent_connection_is_shown_and_mends_itself(screens, tmp_path):
    screens.allow("net::ERR_")
    with Server(tmp_path, flags=["--demo"]) as own:
        page = screens.open("viewer", "desk", server=own)
        lost = page.get_by_role("alert").filter(has_text="No connection to the service")
        expect(page.locator("canvas").first).to_be_visible()

        own.stop()
        expect(lost).to_be_visible()
        assert_accessible(page)
        own.start()
        expect(lost).to_be_hidden()

        # A frozen server keeps its sockets open, as does a pulled cable.
        own.popen.send_signal(signal.SIGSTOP)
        try:
            expect(lost).to_be_visible()
        finally:
            own.popen.send_signal(signal.SIGCONT)
        expect(lost).to_be_hidden()
        page.close()
