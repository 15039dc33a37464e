"""Periodic and finite arrays of cilia, their equation of motion, and what a run says of them."""
