"""The service in other shapes than a lone `railmend serve`."""

from contextlib import ExitStack

from fastapi.testclient import TestClient
from sqlalchemy import URL

from app.api.application import create_app
from app.dispatch.access.keys import NewKey, create_key
from app.dispatch.service import Service
from app.store.database import Database
from app.store.migrate import migrate
from tests.service import backends
from tests.service.processes import Server, wait_for, worker


class InProcess:
    """The API on SQLite, in this process and with no worker, so that jobs stay queued."""

    def __init__(self, folder):
        database = Database(URL.create("sqlite", database=str(folder / "railmend.sqlite")))
        migrate(database)
        self.service = Service(database)
        self.app = create_app(self.service)

    def client(self, role="admin", address="192.0.2.1"):
        client = TestClient(self.app, "http://testserver/api/v1", client=(address, 1))
        if role:
            client.headers["authorization"] = (
                f"Bearer {create_key(self.service, 'tests', NewKey(name=role, role=role)).key}"
            )
        return client


class Cluster:
    """A shared installation, as docker-compose.yml sets one up."""

    def __init__(self, folder, postgresql_url, broker_url=None):
        self.folder, self.database = folder, backends.Database(postgresql_url)
        self.redis = None if broker_url else backends.Redis(folder)
        self.env = {"RAILMEND_DATABASE_URL": self.database.url, "RAILMEND_BROKER_URL": broker_url or self.redis.url}
        self.server, self.worker = Server(folder, self.env), worker(folder, self.env)

    def ready_workers(self):
        with self.server.client() as client:
            return [found for found in client.get("/workers").json()["items"] if found["ready"]]

    def __enter__(self):
        with ExitStack() as stack:
            # The worker and the server start together on an empty database, and race to migrate it.
            for part in (self.database, self.redis, self.worker, self.server):
                if part:
                    stack.enter_context(part)
            wait_for(self.ready_workers, "a ready worker")
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_):
        self._stack.close()
