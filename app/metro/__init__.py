"""Regulating a metro by dwell times and speed profiles."""

METHODS = ("auto", "simulate", "advise")
