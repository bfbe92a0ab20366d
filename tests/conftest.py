import importlib.util
import os
from pathlib import Path

import pytest

from app.cli.main import main


@pytest.fixture(scope="session")
def data():
    """The folder of real timetables, which is not part of the repository."""
    if not os.environ.get("RAILMEND_DATA"):
        pytest.skip("RAILMEND_DATA does not point to the folder of real timetables")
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
