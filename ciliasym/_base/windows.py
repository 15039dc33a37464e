"""The two uses of the Kaiser–Bessel window I0(β√(1 − t²)), whose spectrum ends at β.

Its integral is the step that splits G, and it spreads a force onto the mesh.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import chebyshev, polynomial
from scipy.special import i0

from ciliasym._base.arrays import Reals

OVERSAMPLING = 1.2  # of the mesh, over the least that holds the spectrum of the step


def _kaiser(t: Reals, sharpness: float) -> Reals:
    return i0(sharpness * np.sqrt(np.maximum(1 - t**2, 0))) / i0(sharpness)


@dataclass(frozen=True)
class Step:
    """Rises from 0 at the distance `start` to 1 at `start + width`."""

    start: float
    width: float
    sharpness: float

    @property
    def end(self) -> float:
        return self.start + self.width

    @property
    def bandwidth(self) -> float:
        """The wavenumber past which its spectrum is about exp(−sharpness)."""
        return 2 * self.sharpness / self.width

    @property
    def terms(self) -> int:
        return int(0.6 * self.sharpness) + 4

    @cached_property
    def coefficients(self) -> Reals:
        """The step is 1/2 + t·P(2t² − 1), as t goes from −1 to 1. These are P's, highest first."""
        nodes = chebyshev.chebpts1(4 * self.terms)
        rise = chebyshev.chebint(
            chebyshev.chebfit(nodes, _kaiser(nodes, self.sharpness), len(nodes) - 1)
        )
        squares = chebyshev.chebpts1(self.terms)
        t = np.sqrt((squares + 1) / 2)
        fit = chebyshev.chebfit(squares, chebyshev.chebval(t, rise) / t, self.terms - 1)
        return np.ascontiguousarray(chebyshev.cheb2poly(fit / (2 * fit.sum()))[::-1])

    @property
    def taper(self) -> Reals:
        """The step for the pair kernel: its middle, dt/d(distance), and P's terms in fours."""
        padded = np.pad(self.coefficients, (-self.terms % 4, 0))
        return np.array([self.start + self.width / 2, 2 / self.width, *padded])

    def __call__(self, distance: Reals) -> Reals:
        t = np.clip(2 * (distance - self.start) / self.width - 1, -1, 1)
        return 0.5 + t * polynomial.polyval(2 * t**2 - 1, self.coefficients[::-1])


@dataclass(frozen=True)
class Stencil:
    """The weights with which a point is shared among `width` nodes along one axis."""

    width: int

    @classmethod
    def matching(cls, step: Step) -> "Stencil":
        return cls(int(np.ceil(step.sharpness / cls(1).sharpness)))

    @property
    def sharpness(self) -> float:
        """The most for which no mode that the mesh keeps has an alias within the spectrum."""
        return np.pi * self.width * (1 - 0.5 / OVERSAMPLING)

    @property
    def polynomials(self) -> Reals:
        """[power, node], highest first, in twice the distance from the point to the middle node."""
        offsets = chebyshev.chebpts1(self.width + 4)
        t = (2 * np.arange(self.width) + 1 - self.width + offsets[:, None]) / self.width
        return np.linalg.solve(np.vander(offsets), _kaiser(t, self.sharpness))

    def transform(self, radians_per_node: Reals) -> Reals:
        root = np.sqrt(self.sharpness**2 - (radians_per_node * self.width / 2) ** 2)
        return self.width * np.sinh(root) / (root * i0(self.sharpness))
