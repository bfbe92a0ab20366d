"""Use cases: timetables, days, reports, jobs, proposals and approval."""
