"""What is modelled: a cilium, its orbit, a lattice and the carpet they make."""
