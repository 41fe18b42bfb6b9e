"""The exact passenger assignment, from which every reported cost comes."""
