"""Line rescheduling: times, tracks and units in one plan."""

METHODS = ("hybrid", "fcfs", "two-stage", "whole")
