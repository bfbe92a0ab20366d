"""Column types and expressions that behave alike on PostgreSQL and SQLite."""

import gzip
import json
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import DateTime, Dialect, Double, FunctionElement, Text, TypeDecorator
from sqlalchemy.ext.compiler import compiles


class SafeText(TypeDecorator[str]):
    """PostgreSQL cannot hold a NUL, and neither database half of a surrogate pair."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        return value and value.replace("\x00", "\ufffd").encode(errors="replace").decode()


class Moment(TypeDecorator[datetime]):
    """SQLite forgets the time zone, so everything is stored in UTC."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC))


def utc_now() -> datetime:
    return datetime.now(UTC)


class DatabaseTime(FunctionElement[float]):
    """Seconds since 1970 by the database's clock, so that leases do not depend on the machines' clocks agreeing."""

    type = Double()
    inherit_cache = True


@compiles(DatabaseTime, "postgresql")
def _postgresql_time(*_: Any, **__: Any) -> str:
    return "CAST(EXTRACT(EPOCH FROM clock_timestamp()) AS DOUBLE PRECISION)"


@compiles(DatabaseTime, "sqlite")
def _sqlite_time(*_: Any, **__: Any) -> str:
    return "((julianday('now') - 2440587.5) * 86400.0)"


def pack(value: Any) -> bytes:
    """Cases and plans are kept as gzipped JSON, which HTTP can send as it is."""
    return gzip.compress(json.dumps(value, ensure_ascii=False, separators=(",", ":")).encode(), 3, mtime=0)


def unpack(packed: bytes) -> Any:
    return json.loads(gzip.decompress(packed))
