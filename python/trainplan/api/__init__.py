"""What a user calls and holds. Methods that reach outward, to files or reports, live here."""
