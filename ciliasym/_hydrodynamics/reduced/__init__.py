"""The coupling harmonics H_n of each phase-averaged theory, and their lattice sums."""
