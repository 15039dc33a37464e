"""Results over grids of parameters and seeds."""
