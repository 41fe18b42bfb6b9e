"""Orchestration of the compiled search."""
