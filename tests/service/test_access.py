"""Roles, sessions, keys and limits."""

import re
import socket

import pytest
from fastapi.routing import iter_route_contexts

from app.api.guard import new_router
from app.dispatch.access.sessions import MOST_FAILURES
from app.dispatch.outbox import is_forbidden
from tests.service.desk import Receiver, ok, refusal
from tests.service.installations import InProcess
from tests.service.processes import events, wait_for

PASSWORD = "correct horse battery"
OPEN = {"GET /healthz", "GET /readyz", "POST /api/v1/session", "GET /", "GET /icon.svg", "GET /assets/{name}"}


@pytest.fixture
def site(tmp_path):
    return InProcess(tmp_path)


def routes(site):
    found = [(method, route.path) for route in iter_route_contexts(site.app.routes) for method in route.methods]
    assert len(found) > 60
    return [(method, path, "http://testserver" + re.sub(r"{\w+}", "1", path)) for method, path in found]


def signed_in(site, name="desk", role="dispatcher"):
    site.client().post("/users", json={"name": name, "role": role, "password": PASSWORD})
    browser = site.client(None)
    browser.headers["x-csrf-token"] = ok(browser.post("/session", json={"name": name, "password": PASSWORD}))[
        "csrf_token"
    ]
    return browser


def test_every_route_but_health_and_sign_in_needs_a_key(site):
    nobody, forger = site.client(None), site.client(None)
    forger.headers["authorization"] = "Bearer rm_guessed"
    for client in (nobody, forger):
        answered = {
            f"{method} {path}" for method, path, url in routes(site) if client.request(method, url).status_code != 401
        }
        assert answered == OPEN


def test_a_viewer_can_change_nothing_and_a_dispatcher_cannot_administer(site):
    viewer, dispatcher = site.client("viewer"), site.client("dispatcher")
    for method, path, url in routes(site):
        # A station's case is only read, by POST because the request may bring a layout.
        if method != "GET" and not path.startswith("/api/v1/session") and not path.endswith("/station-case"):
            assert refusal(viewer.request(method, url)) == "role_too_low", path
        is_admins = re.match(r"/api/v1/(users|keys|webhooks)", path) or (method, path) in (
            ("POST", "/api/v1/timetables"),
            ("POST", "/api/v1/days"),
            ("GET", "/api/v1/timetables/{timetable_id}/source"),
        )
        if not path.startswith("/api/v1/session"):
            assert (dispatcher.request(method, url).status_code == 403) == bool(is_admins), path
    assert ok(viewer.get("/audit"))["items"] == [] != ok(site.client().get("/audit"))["items"]


def test_a_route_that_names_no_role_does_not_start():
    with pytest.raises(TypeError, match="must take one of"):
        new_router("careless").get("/open")(lambda: None)


def test_a_session_needs_its_csrf_token_and_ends_on_signing_out(site):
    browser = signed_in(site, role="admin")
    cookie, token = browser.cookies["railmend_session"], browser.headers.pop("x-csrf-token")
    wanted = {"name": "ctc", "role": "viewer"}
    assert ok(browser.get("/session")) == {"name": "desk", "role": "admin", "csrf_token": token}
    assert refusal(browser.post("/keys", json=wanted)) == "csrf_token_wrong"
    assert refusal(browser.post("/keys", json=wanted, headers={"x-csrf-token": "é".encode()})) == "csrf_token_wrong"
    ok(browser.post("/keys", json=wanted, headers={"x-csrf-token": token}))
    ok(browser.delete("/session", headers={"x-csrf-token": token}))
    assert refusal(browser.get("/session", headers={"cookie": f"railmend_session={cookie}"})) == "not_signed_in"


def test_the_cookie_is_out_of_reach_of_scripts_and_other_sites(site):
    signed_in(site)
    client, credentials = site.client(None), {"name": "DESK", "password": PASSWORD}
    cookie = client.post("https://testserver/api/v1/session", json=credentials).headers["set-cookie"]
    assert all(flag in cookie for flag in ("HttpOnly", "SameSite=strict", "Secure"))
    as_a_form = client.post("/session", content=b'{"token": "x"}', headers={"content-type": "text/plain"})
    assert refusal(as_a_form) == "unsupported_media_type"


def test_guessing_is_cut_off_without_locking_the_user_out_elsewhere(site):
    signed_in(site)
    guesser, right = site.client(None, "192.0.2.66"), {"name": "desk", "password": PASSWORD}
    for _ in range(MOST_FAILURES):
        assert refusal(guesser.post("/session", json=right | {"password": "guess"})) == "wrong_credentials"
    refused = guesser.post("/session", json=right)
    assert (refusal(refused), refused.headers["retry-after"]) == ("too_many_attempts", "300")
    ok(site.client(None).post("/session", json=right))


def test_a_new_password_or_role_takes_hold_at_once(site):
    admin, here, there = site.client(), signed_in(site), signed_in(site)
    assert refusal(here.put("/session/password", json={"current": "wrong", "new": PASSWORD[::-1]})) == "bad_input"
    ok(here.put("/session/password", json={"current": PASSWORD, "new": PASSWORD[::-1]}))
    assert refusal(there.get("/session")) == "not_signed_in"
    ok(admin.patch("/users/1", json={"role": "viewer"}))
    assert ok(here.get("/session"))["role"] == "viewer"
    ok(admin.patch("/users/1", json={"disabled": True}))
    assert refusal(here.get("/session")) == "not_signed_in"
    assert refusal(here.post("/session", json={"name": "desk", "password": PASSWORD[::-1]})) == "wrong_credentials"


def test_names_are_unique_and_the_last_administrator_stays(site):
    admin = signed_in(site, role="admin")
    assert refusal(admin.post("/users", json={"name": "Desk", "role": "viewer"})) == "name_taken"
    assert refusal(admin.patch("/users/1", json={"disabled": True})) == "last_admin"
    assert "hunter2" not in admin.post("/users", json={"name": "x", "role": "viewer", "password": "hunter2"}).text


def test_no_secret_is_stored_as_given(site, tmp_path):
    browser = signed_in(site, role="admin")
    key = ok(browser.post("/keys", json={"name": "ctc", "role": "viewer"}))["key"]
    stored = b"".join(file.read_bytes() for file in tmp_path.glob("railmend.sqlite*"))
    assert not any(secret.encode() in stored for secret in (key, PASSWORD, browser.cookies["railmend_session"]))


def test_revoking_a_key_ends_its_streams_too(local, desk):
    made = ok(desk.admin.post("/keys", json={"name": "wall", "role": "viewer"}))
    stream = events(local.client(key=made["key"]), f"{desk.path}/events")
    next(stream)
    ok(desk.admin.delete(f"/keys/{made['id']}"))
    assert list(stream) == []
    assert refusal(local.client(key=made["key"]).get("/days")) == "not_signed_in"


def test_the_command_line_lets_people_in(local):
    def token(link):
        return {"token": link.partition("token=")[2]}

    first, browser = token(local.sign_in_link()), local.client(None)
    assert ok(browser.post("/session", json=first))["role"] == "admin"
    assert refusal(browser.post("/session", json=first)) == "wrong_credentials"
    local.run("user", "create", "夜班", "--role", "viewer", stdin=PASSWORD + "\n")
    assert ok(browser.post("/session", json=token(local.run("user", "link", "夜班"))))["name"] == "夜班"
    local.run("user", "password", "夜班", stdin=PASSWORD[::-1] + "\r\n")
    ok(browser.post("/session", json={"name": "夜班", "password": PASSWORD[::-1]}))


@pytest.mark.parametrize(
    ("path", "with_key", "status"),
    [("timetables", True, 413), ("jobs", True, 413), ("session", False, 413), ("timetables", False, 401)],
)
def test_a_large_body_is_refused_before_it_is_sent(local, path, with_key, status):
    key = f"Authorization: Bearer {local.key()}\r\n" * with_key
    with socket.create_connection(("127.0.0.1", local.port), timeout=60) as connection:
        connection.sendall(f"POST /api/v1/{path} HTTP/1.1\r\nHost: x\r\n{key}Content-Length: {2**28}\r\n\r\n".encode())
        assert connection.recv(12) == f"HTTP/1.1 {status}".encode()


def test_a_body_of_no_stated_length_is_cut_off_at_the_limit(site):
    answer = site.client().post(
        "/keys", content=(b" " * 2**16 for _ in range(17)), headers={"content-type": "application/json"}
    )
    assert refusal(answer) == "body_too_large"


def test_a_webhook_follows_no_redirect(local):
    admin = local.client()
    with Receiver(307) as receiver:
        hook = ok(admin.post("/webhooks", json={"url": receiver.url}))
        ok(admin.post(f"/webhooks/{hook['id']}/ping"), 202)
        wait_for(lambda: ok(admin.get(f"/webhooks/{hook['id']}/deliveries"))["items"][0]["state"] == "delivered")
        assert "secret" not in admin.get("/webhooks").text
        ok(admin.delete(f"/webhooks/{hook['id']}"))
    assert [path for path, _, _ in receiver.heard] == ["/hook", "/hook"]
    assert refusal(admin.post("/webhooks", json={"url": receiver.url.replace("http", "ftp")})) == "bad_input"


def test_which_addresses_count_as_forbidden():
    hosts = ["fe80::7", "::ffff:169.254.7.7", "224.0.0.7", "10.0.0.7", "ctc.example"]
    assert [is_forbidden(host) for host in hosts] == [True, True, True, False, False]
