"""GTFS-Realtime trip updates: read into a case's incident, and written from a plan."""

from app.formats.gtfs_realtime.reading import apply_updates, moment_of, parse_feed, read_updates, service_date
from app.formats.gtfs_realtime.writing import trip_updates

__all__ = ["apply_updates", "moment_of", "parse_feed", "read_updates", "service_date", "trip_updates"]
