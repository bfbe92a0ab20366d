"""Alembic's scripts. `railmend migrate` runs them."""
