"""The largest metro case that the product takes. docs/metro.md repeats these for users."""

MAX_LINES = 60
MAX_STATIONS_PER_LINE = 150
MAX_PLATFORMS = 2_000
MAX_PROFILES = 12
MAX_TRIPS_PER_LINE = 5_000
MAX_JOURNEYS = 250_000
MAX_PERIOD_S = 4 * 3600
MAX_HORIZON_S = 3600
MAX_CALLS = 250_000
"""In the period, with the warm-up before it and the horizon after it."""
