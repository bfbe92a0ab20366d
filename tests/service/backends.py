"""Throwaway PostgreSQL and Redis servers, or those that RAILMEND_TEST_DATABASE_URL and _BROKER_URL point to."""

import os
import secrets
import shutil
import signal
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psycopg
import redis
from sqlalchemy import make_url

from tests.service.processes import Process, free_port, wait_for


class MissingServerError(Exception):
    pass


def _postgresql_folder():
    on_path = shutil.which("initdb")
    found = [Path(on_path)] if on_path else sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    if not found:
        raise MissingServerError("PostgreSQL is not installed, and RAILMEND_TEST_DATABASE_URL is not set")
    return found[-1].resolve().parent


def _answers(connect):
    try:
        return connect() or True
    except (psycopg.OperationalError, redis.RedisError):
        return False


@contextmanager
def postgresql_server():
    """Gives an address at which databases can be created."""
    if pointed := os.environ.get("RAILMEND_TEST_DATABASE_URL"):
        yield pointed
        return
    programs, port = _postgresql_folder(), free_port()
    user = "nobody" if os.geteuid() == 0 else None  # PostgreSQL refuses to run as root.
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)
        quietly = {"user": user, "cwd": folder, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        subprocess.run(
            [programs / "initdb", "-U", "railmend", "-A", "trust", "-E", "UTF8", "-N", "data"], check=True, **quietly
        )
        server = subprocess.Popen(
            [programs / "postgres", "-D", "data", "-p", str(port), "-h", "127.0.0.1", "-k", ""], **quietly
        )
        try:
            url = f"postgresql://railmend@127.0.0.1:{port}/postgres"
            wait_for(lambda: _answers(lambda: psycopg.connect(url).close()), "PostgreSQL")
            yield url
        finally:
            server.send_signal(signal.SIGQUIT)
            server.wait()


class Database:
    """A new, empty database on that server."""

    def __init__(self, server_url):
        self._server_url, self.name = server_url, f"railmend_test_{secrets.token_hex(4)}"
        self.url = make_url(server_url).set(database=self.name).render_as_string(hide_password=False)

    def _run(self, *statements):
        with psycopg.connect(self._server_url, autocommit=True) as connection:
            for statement in statements:
                connection.execute(statement)

    def drop_connections(self):
        self._run(f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '{self.name}'")

    @contextmanager
    def away(self):
        self._run(f"ALTER DATABASE {self.name} ALLOW_CONNECTIONS false")
        try:
            self.drop_connections()
            yield
        finally:
            self._run(f"ALTER DATABASE {self.name} ALLOW_CONNECTIONS true")

    def __enter__(self):
        self._run(f"CREATE DATABASE {self.name}")
        return self

    def __exit__(self, *_):
        self._run(f"DROP DATABASE {self.name} WITH (FORCE)")


class Redis(Process):
    """It keeps nothing on disk, so a restart empties it."""

    def __init__(self, folder):
        if not shutil.which("redis-server"):
            raise MissingServerError("redis-server is not installed")
        port = free_port()
        super().__init__(
            ["redis-server", "--port", port, "--bind", "127.0.0.1", "--save", ""], {}, Path(folder) / "redis.log"
        )
        self.url = f"redis://127.0.0.1:{port}/0"
        self.client = redis.Redis.from_url(self.url)

    def start(self):
        super().start()
        wait_for(lambda: _answers(self.client.ping), "Redis")
        return self
