"""From a recorded beat to a cilium."""
