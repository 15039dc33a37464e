"""Sums over a lattice, for any wavevector."""
