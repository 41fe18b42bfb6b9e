"""Timetables in the shapes that railways publish, on their way to a plan."""
