"""Recompute arXiv:2007.02830."""
