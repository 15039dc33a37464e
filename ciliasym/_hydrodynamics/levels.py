"""A few horizontal planes, or levels, that stand for forces at any height between them.

The smooth part of a Green's function varies slowly with height, so Chebyshev interpolation lets
every force be shared among the levels.
"""

from dataclasses import dataclass
from math import lgamma

import numpy as np
from numpy.polynomial import chebyshev

from ciliasym._base.arrays import Reals

_POLYNOMIAL = 4  # further nodes, for the powers of the height that multiply the Gaussian


@dataclass(frozen=True)
class Levels:
    """`count` Chebyshev nodes between the heights `low` and `low + spread`."""

    low: float
    spread: float
    count: int

    @classmethod
    def spanning(cls, heights: Reals, xi: float, tolerance: float) -> "Levels":
        """Enough levels for a Gaussian of width 1/`xi`, to a relative `tolerance`."""
        widths, order = xi * np.ptp(heights), 1
        if not widths:
            return cls(float(heights.min()), 0.0, 1)
        while order * np.log(widths / 8**0.5) - lgamma(order + 1) / 2 > np.log(tolerance):
            order += 1
        return cls(float(heights.min()), float(np.ptp(heights)), order + _POLYNOMIAL)

    @property
    def heights(self) -> Reals:
        return self.low + self.spread * (chebyshev.chebpts1(self.count) + 1) / 2

    def shares(self, heights: Reals) -> Reals:
        """The weight of each level, on a new last axis."""
        scaled = 2 * (heights - self.low) / (self.spread or 1) - 1
        at_nodes = chebyshev.chebvander(chebyshev.chebpts1(self.count), self.count - 1)
        return chebyshev.chebvander(scaled, self.count - 1) @ np.linalg.inv(at_nodes)
