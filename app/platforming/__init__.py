"""Replatforming one large station, route by route."""
