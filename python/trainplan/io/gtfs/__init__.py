"""GTFS timetables in and out (gtfs.org/documentation/schedule/reference)."""
