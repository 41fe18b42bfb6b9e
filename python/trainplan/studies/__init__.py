"""Experiments made of several solves: those of Zhou et al. (2022), and one on unseen days."""
