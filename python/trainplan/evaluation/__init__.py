"""Judging a case or a plan: rules, the exact assignment, trainsets and obstacles."""
