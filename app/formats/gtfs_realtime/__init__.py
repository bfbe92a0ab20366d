"""GTFS-Realtime trip updates: read into a case's incident, and written from a plan."""

from app.formats.gtfs_realtime.writing import trip_updates

__all__ = ["trip_updates"]
