"""Real Chromium on a real service."""

import shutil
from pathlib import Path

from playwright.sync_api import expect

from tests.service.processes import PATIENCE_S

AXE = Path(__file__).parents[2] / "frontend/node_modules/axe-core/axe.min.js"
PASSWORD = "a passphrase for tests"
HOSTILE = "<img src=x onerror=alert(1)>"
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]

expect.set_options(timeout=PATIENCE_S * 1000)


def find_chromium():
    names = "chromium", "chromium-browser", "google-chrome", "google-chrome-stable"
    return next(filter(None, map(shutil.which, names)), None)


class Screens:
    """Opens pages, each in a browser profile of its own, and keeps whatever they complain of."""

    def __init__(self, browser, server):
        self._browser, self._server = browser, server
        self._contexts, self._complaints, self._allowed = [], [], []

    def open(self, role, address="", *, language="en", theme="light", size=(1366, 768), server=None):
        """`address` is what follows `#/`. The user is named after the role; with no role, nobody is signed in."""
        server = server or self._server
        context = self._browser.new_context(
            base_url=server.url,
            locale={"en": "en-GB", "zh": "zh-CN"}[language],
            color_scheme=theme,
            viewport={"width": size[0], "height": size[1]},
        )
        self._contexts.append(context)
        context.set_default_timeout(PATIENCE_S * 1000)
        if role:
            _sign_in(context, server, role)
        context.on("console", self._note_console)
        context.on("weberror", lambda event: self._complaints.append(f"uncaught: {event.error}"))
        context.on("dialog", self._note_alert)
        page = context.new_page()
        page.goto(f"/#/{address}")
        return page

    def allow(self, *texts):
        """Chromium logs each refused or broken request as an error. Name those expected, such as "status of 409"."""
        self._allowed += texts

    def close(self):
        """Gives the complaints that were not expected."""
        for context in self._contexts:
            context.close()
        return [text for text in self._complaints if not any(allowed in text for allowed in self._allowed)]

    def _note_console(self, message):
        url = message.location["url"]
        signed_out = url.endswith("/api/v1/session") and "status of 401" in message.text
        if message.type == "error" and not signed_out:
            self._complaints.append(f"{message.text} ({url})")

    def _note_alert(self, dialog):
        self._complaints.append(f"a script opened a dialog: {dialog.message}")
        dialog.dismiss()


def _sign_in(context, server, role):
    with server.client() as client:
        made = client.post("/users", json={"name": role, "role": role, "password": PASSWORD})
    assert made.is_success or made.json()["id"] == "name_taken", made.text
    answer = context.request.post("/api/v1/session", data={"name": role, "password": PASSWORD})
    assert answer.ok, answer.text()


def assert_accessible(page):
    """No serious or critical finding by axe on the page as it is now."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE.read_text(encoding="utf-8"))
    violations = page.evaluate("axe.run({resultTypes: ['violations']}).then(found => found.violations)")
    serious = [
        f"{violation['id']}: {node['html'][:200]}\n{node['failureSummary']}"
        for violation in violations
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"][:3]
    ]
    assert not serious, "\n".join(serious)
