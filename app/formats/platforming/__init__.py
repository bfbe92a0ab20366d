"""Platforming cases and fronts in files, and the way from a rescheduling plan and back."""
