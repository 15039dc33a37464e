"""The flat beat on which dense carpets are checked, as a plain array."""

import numpy as np

FLAT_LENGTH, FLAT_RADIUS, FLAT_PERIOD = 7.0, 0.1, 2 * np.pi


def flat_lines(phases, points=41, swing=0.7, lag=2.0, curl=0.35):
    """(P, points, 3): a line that leans toward x by swing·cos(phase − lag·s) + curl·s."""
    nodes, weights = np.polynomial.legendre.leggauss(4)
    s = (np.arange(points - 1)[:, None] + (1 + nodes) / 2) / (points - 1)
    lean = swing * np.cos(np.asarray(phases)[:, None, None] - lag * s) + curl * s
    steps = np.stack([np.sin(lean), 0 * lean, np.cos(lean)], axis=-2) @ weights
    return np.pad(steps.cumsum(axis=1), ((0, 0), (1, 0), (0, 0))) * FLAT_LENGTH / (2 * points - 2)


def flat_shapes(count=24, points=41, **style):
    """The shapes of one beat, for `cs.Filament(flat_shapes(), FLAT_PERIOD, FLAT_RADIUS)`."""
    return flat_lines(2 * np.pi * np.arange(count) / count, points, **style)
