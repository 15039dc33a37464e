"""Sums over the images of a periodic chain above a wall."""

import numpy as np

from ciliasym._base.arrays import Integers, Reals

_PARTIAL_SUMS = 9


def image_weights(period: float, extent: float) -> tuple[Integers, Reals]:
    """Images n and weights w such that Σ w·G(d + n·period) is the sum over all of them.

    d is within half a period along the chain, and within `extent` of the wall's line under it.
    The sum out to ±n is a series in 1/(n + ½)², so the weights are Richardson's extrapolation.
    """
    ends = int(np.ceil(1.5 * extent / period)) * np.arange(1, _PARTIAL_SUMS + 1)
    squares = (ends + 0.5) ** 2
    shares = np.array([np.prod(s / (s - squares[squares != s])) for s in squares])
    images = np.arange(-ends[-1], ends[-1] + 1)
    return images, (np.abs(images)[:, None] <= ends) @ shares
