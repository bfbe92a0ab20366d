"""Alembic's entry point. The caller brings the connection and its transaction; see app/store/migrate.py."""

from alembic import context

from app.store.tables import Row

context.configure(connection=context.config.attributes["connection"], target_metadata=Row.metadata)
context.run_migrations()
