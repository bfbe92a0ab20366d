import os
from contextlib import ExitStack

import pytest

from tests.service import backends
from tests.service.desk import Desk
from tests.service.installations import Cluster
from tests.service.processes import Server


@pytest.fixture(scope="package")
def postgresql():
    with ExitStack() as stack:
        try:
            url = stack.enter_context(backends.postgresql_server())
        except backends.MissingServerError as error:
            pytest.skip(str(error))
        yield url


@pytest.fixture(scope="package")
def local(tmp_path_factory):
    """`railmend serve` alone."""
    with Server(tmp_path_factory.mktemp("local")) as server:
        yield server


@pytest.fixture(scope="package")
def cluster(postgresql, tmp_path_factory):
    """PostgreSQL, Redis, the API and one worker."""
    try:
        made = Cluster(tmp_path_factory.mktemp("cluster"), postgresql, os.environ.get("RAILMEND_TEST_BROKER_URL"))
    except backends.MissingServerError as error:
        pytest.skip(str(error))
    with made:
        yield made


@pytest.fixture(params=["sqlite", "postgresql"])
def server(request):
    return request.getfixturevalue("local") if request.param == "sqlite" else request.getfixturevalue("cluster").server


@pytest.fixture
def desk(local):
    """A new day of the tiny line."""
    return Desk(local)
