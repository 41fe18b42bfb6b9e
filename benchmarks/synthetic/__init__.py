"""Seeded generators of synthetic cases. The same arguments and NumPy give the same case."""
