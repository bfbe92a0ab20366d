"""What the service's commands share: the data folder, and a database that is up to date."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from app.railway.errors import BadInputError

if TYPE_CHECKING:
    from app.dispatch.service import Service
    from app.dispatch.settings import Settings


def add_data_dir(parser: argparse.ArgumentParser) -> None:
    text = "where SQLite keeps the data if RAILMEND_DATABASE_URL is not set (default ~/.local/share/railmend)"
    parser.add_argument("--data-dir", type=Path, metavar="DIR", help=text)


@contextmanager
def opened_service(options: argparse.Namespace) -> Iterator[tuple["Service", "Settings"]]:
    from pydantic import ValidationError
    from sqlalchemy.exc import DatabaseError

    from app.dispatch.refusals import RefusedError
    from app.dispatch.service import Service
    from app.dispatch.settings import Settings
    from app.formats.documents import cause_of
    from app.store.database import Database
    from app.store.migrate import migrate

    settings = Settings.from_environment(getattr(options, "data_dir", None))
    database = Database(settings.database_url)
    try:
        migrate(database)
        yield Service(database), settings
    except DatabaseError as error:
        place = settings.database_url.database if database.is_sqlite else str(settings.database_url.set(query={}))
        raise BadInputError(f"the database cannot be used: {str(error.orig).splitlines()[0]}", place) from None
    except RefusedError as error:
        raise BadInputError(str(error)) from None
    except ValidationError as error:
        raise BadInputError(
            f"{found['loc'][0]}: {cause_of(found | {'input': {}})}" for found in error.errors()
        ) from None
    finally:
        database.close()
