"""The full motion of beads on springs."""
