"""Couplings taken pair by pair, with no expansion."""
