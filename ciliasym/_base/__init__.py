"""What every layer shares: errors, argument checks, limits, progress, threads and safe writing."""
