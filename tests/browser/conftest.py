import os

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.harness import QUIET, Screens, find_chromium
from tests.service.processes import Server


# Playwright keeps an event loop running in this thread, which must be gone before other folders' tests start theirs.
@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        path = find_chromium() or playwright.chromium.executable_path
        if not os.access(path, os.X_OK):
            pytest.skip("no Chromium on PATH; install one, or run .venv/bin/playwright install chromium")
        launched = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield launched
        launched.close()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """The demo, shared by all browser tests. A test that stops a server starts its own."""
    with Server(tmp_path_factory.mktemp("browser"), flags=["--demo"]) as started:
        yield started


@pytest.fixture
def screens(browser, server):
    """Fails the test on any console error, uncaught exception or alert."""
    opened = Screens(browser, server)
    yield opened
    assert opened.close() == []
