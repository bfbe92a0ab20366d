"""Regulating a metro by dwell times and speed profiles."""
