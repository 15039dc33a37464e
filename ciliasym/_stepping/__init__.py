"""Advance an array in time."""
