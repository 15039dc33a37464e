"""Questions that take theory and simulation together."""
