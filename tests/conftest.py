import importlib.util
import os
from pathlib import Path

import pytest

from app.cli.main import main

NO_DATA = "RAILMEND_DATA does not point to the folder of real timetables"


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI a test that lacks its server or browser must not pass in silence. Only the data may lack."""
    report = yield
    if report.skipped and os.environ.get("RAILMEND_NO_SKIPS") and NO_DATA not in str(report.longrepr):
        report.outcome = "failed"
    return report


def pytest_collection_modifyitems(items):
    """The slow folders start first, so that parallel runs end together."""
    items.sort(key=lambda item: {"service": 0, "browser": 1}.get(item.path.parent.name, 2))


@pytest.fixture(scope="session")
def data():
    """The folder of real timetables, which is not part of the repository."""
    if not os.environ.get("RAILMEND_DATA"):
        pytest.skip(NO_DATA)
    return Path(os.environ["RAILMEND_DATA"])


@pytest.fixture(scope="session")
def referee(data):
    """The outside referee: `referee.judge(case_json, plan_json)` gives (faults, cost, counts)."""
    spec = importlib.util.spec_from_file_location("referee", data.parent / "tools" / "referee.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture
def railmend(capsys):
    """Runs the command in this process, and gives (exit status, stdout, stderr)."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run
