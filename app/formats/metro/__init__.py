"""Metro cases from JSON, tables, GTFS and TTOBench files, and results as tables."""
