"""Demand from tickets, counts or matrices."""
