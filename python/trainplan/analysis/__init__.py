"""Scenarios, studies and other questions asked of cases and plans."""
