"""Demand scenarios from trip records (Zhou et al. 2022, section 3.2)."""
