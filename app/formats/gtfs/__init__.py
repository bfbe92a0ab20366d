"""GTFS feeds: the chosen routes on one service date."""

from app.formats.gtfs.feed import Feed, find_feeds
from app.formats.gtfs.routes import choose_routes
from app.formats.gtfs.trips import read_gtfs

__all__ = ["Feed", "choose_routes", "find_feeds", "read_gtfs"]
