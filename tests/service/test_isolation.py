"""A reader's crash is the file's doing, and its exception ours."""

import os
import signal

import pytest

from app.dispatch.isolation import isolated
from app.dispatch.jobs.submitting import solve_urgently
from app.dispatch.refusals import RefusedError
from app.railway.errors import BadInputError
from tests import tiny
from tests.service.desk import LINE, ok
from tests.service.installations import InProcess


def test_a_reader_that_is_killed_blames_the_file_and_one_that_fails_does_not():
    with pytest.raises(BadInputError, match=r"big\.xlsx: the reader stopped"):
        isolated("big.xlsx", signal.raise_signal, signal.SIGKILL)
    with pytest.raises(RuntimeError):
        isolated("fine.xlsx", int, "not a number")
    assert isolated("fine.xlsx", os.getpid) != os.getpid()


def test_a_server_that_is_stopping_does_not_wait_for_an_urgent_job(tmp_path):
    site = InProcess(tmp_path)
    site.service.closing = True
    with pytest.raises(RefusedError, match="stopping"):
        solve_urgently(site.service, "tests", "reschedule", tiny.case_of(LINE), 1)
    assert ok(site.client().get("/jobs/1"))["state"] == "cancelled"
