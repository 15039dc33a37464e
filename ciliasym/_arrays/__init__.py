"""Arrays of cilia, integrated in time."""
