"""Compiling, caching and running the simulator's loops. Only this package uses numba."""

LANES = 8  # lanes.py says what these are
