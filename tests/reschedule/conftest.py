import pytest


@pytest.fixture(autouse=True)
def no_plan_is_refused(caplog):
    """The solver discards a plan that the checker refuses, and logs it; in a test that is a fault."""
    yield
    assert [record.getMessage() for record in caplog.get_records("call")] == []
