"""Fit a bead on an orbit to the track of one point."""
