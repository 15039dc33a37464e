"""What every layer shares: errors, argument checks, limits and progress."""
