"""The REST service: parse, call, present."""
