"""Metachronal waves of ciliary carpets."""
