"""The coupling of distant cilia on a lattice, as a few convolutions."""
