"""`ciliasym fit`: from a tracked point, or the shapes of a whole cilium, to a model file."""
