"""One-step methods, for noise and for fixed steps."""
