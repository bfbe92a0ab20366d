"""Brings a database up to this release."""

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection

from app.railway.errors import BadInputError
from app.store.database import Database


def alembic_config(connection: Connection) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", "migrations:.")
    return config


def migrate(database: Database) -> None:
    """Any number of processes may start at once; the first does the work, in one transaction."""
    with database.engine.begin() as connection:
        database.take_turn(connection, "migration")
        config = alembic_config(connection)
        current = MigrationContext.configure(connection).get_current_revision()
        if current and current not in {
            found.revision for found in ScriptDirectory.from_config(config).walk_revisions()
        }:
            raise BadInputError(f"the database is at revision {current}, from a later release; upgrade Railmend")
        command.upgrade(config, "head")
