"""The vocabulary that everything else shares: network, timetable, incident, plan, and the checker."""
