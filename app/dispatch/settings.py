"""Where the service keeps its data and sends its jobs."""

import os
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from app.railway.errors import BadInputError

DATABASE_VARIABLE = "RAILMEND_DATABASE_URL"
BROKER_VARIABLE = "RAILMEND_BROKER_URL"


@dataclass(frozen=True)
class Settings:
    database_url: URL
    broker_url: str | None = None
    """Without a broker the web process runs the jobs itself."""

    @classmethod
    def from_environment(cls, data_dir: Path | None = None) -> "Settings":
        database, broker = os.environ.get(DATABASE_VARIABLE), os.environ.get(BROKER_VARIABLE)
        if broker and not database:
            raise BadInputError(f"workers need PostgreSQL, so set {DATABASE_VARIABLE} too", BROKER_VARIABLE)
        if broker and not broker.startswith(("redis://", "rediss://", "redis+socket://", "sentinel://")):
            raise BadInputError("expected an address such as redis://host:6379/0", BROKER_VARIABLE)
        return cls(_postgresql_url(database) if database else _sqlite_url(data_dir), broker or None)


def _postgresql_url(text: str) -> URL:
    try:
        if (url := make_url(text)).get_backend_name() in ("postgres", "postgresql"):
            return url.set(drivername="postgresql+psycopg")
    except (ArgumentError, ValueError):
        pass
    raise BadInputError("expected an address such as postgresql://user:password@host/name", DATABASE_VARIABLE)


def _sqlite_url(data_dir: Path | None) -> URL:
    usual = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share") / "railmend"
    folder = data_dir or Path(os.environ.get("RAILMEND_DATA_DIR") or usual)
    file = folder.absolute() / "railmend.sqlite"
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not file.exists():
            file.touch(mode=0o600)
    except OSError as error:
        raise BadInputError(f"cannot be the data folder: {error.strerror}", str(folder)) from None
    return URL.create("sqlite", database=str(file))
