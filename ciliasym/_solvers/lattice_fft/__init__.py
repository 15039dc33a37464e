"""Like cilia on a lattice, in O(N log N): near pairs directly, and the rest by convolution."""
