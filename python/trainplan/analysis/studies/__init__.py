"""Experiments made of several solves: those of Zhou et al. (2022), and one on unseen days."""

from trainplan.analysis.studies.study import Study

__all__ = ["Study"]
