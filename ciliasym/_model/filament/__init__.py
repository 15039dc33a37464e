"""A slender cilium given by its centre line: its force, and a few points that stand for it."""
