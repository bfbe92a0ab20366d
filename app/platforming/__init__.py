"""Replatforming one large station, route by route."""

METHODS = ("exact", "whale")
