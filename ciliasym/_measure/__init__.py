"""Read the wave off a run."""
