"""Measurements of speed and plan quality; see docs/benchmarks.md."""
