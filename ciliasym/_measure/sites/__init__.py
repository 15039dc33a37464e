"""Where the cilia of a run stand, and which travelling wave their phases resemble most."""
