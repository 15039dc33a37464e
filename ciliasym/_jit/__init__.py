"""All that leans on numba: compilation, its cache, vector lanes and threads."""
