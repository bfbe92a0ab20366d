"""Connections and transactions."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, func, select
from sqlalchemy.exc import InterfaceError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError
from sqlalchemy.orm import Session

UNAVAILABLE = (OperationalError, InterfaceError, PoolTimeoutError)
"""What is raised while the database is away, as opposed to when a query is wrong."""

_FIRST_SAFE_WAL = (3, 51, 3)
_POOL = {"pool_size": 10, "max_overflow": 10, "pool_timeout": 20}
_POSTGRESQL_DEFAULTS = {"connect_timeout": "5", "keepalives_idle": "10", "tcp_user_timeout": "15000"}


class Database:
    def __init__(self, url: URL) -> None:
        self.is_sqlite = url.get_backend_name() == "sqlite"
        self.engine = _sqlite_engine(url) if self.is_sqlite else _postgresql_engine(url)
        self._for_reading = self.engine.execution_options(isolation_level="AUTOCOMMIT", reading=True)

    @contextmanager
    def reading(self) -> Iterator[Session]:
        """No transaction: each query sees what is committed by then, and holds nobody up."""
        with Session(self._for_reading, autoflush=False, expire_on_commit=False) as session:
            yield session

    @contextmanager
    def writing(self) -> Iterator[Session]:
        with Session(self.engine, expire_on_commit=False) as session, session.begin():
            yield session

    def take_turn(self, session: Session | Connection, subject: str) -> None:
        """One transaction at a time on a subject that has no row to lock. SQLite has one writer anyway."""
        if not self.is_sqlite:
            session.execute(select(func.pg_advisory_xact_lock(func.hashtext(f"railmend {subject}"))))

    def close(self) -> None:
        self.engine.dispose()


def _postgresql_engine(url: URL) -> Engine:
    engine = create_engine(url.set(query=_POSTGRESQL_DEFAULTS | dict(url.query)), pool_pre_ping=True, **_POOL)

    @event.listens_for(engine, "connect")
    def bound_locks(connection: Any, _: Any) -> None:
        # A machine that freezes with a day locked must not hold up the others for good.
        connection.execute("SET idle_in_transaction_session_timeout = '20s'")
        connection.commit()

    return engine


def _sqlite_engine(url: URL) -> Engine:
    engine = create_engine(url, connect_args={"timeout": 20}, **_POOL)

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: Any) -> None:
        connection.execute("PRAGMA foreign_keys = ON")
        # Older versions can corrupt the file when two connections write and checkpoint at once.
        if sqlite3.sqlite_version_info >= _FIRST_SAFE_WAL:
            connection.execute("PRAGMA journal_mode = WAL")

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        # A transaction that starts by reading cannot wait for the write lock later; it would fail instead.
        if not connection.get_execution_options().get("reading"):
            connection.exec_driver_sql("BEGIN IMMEDIATE")

    return engine
