"""Interpolation on a disc, for spectra that have a cusp at its centre.

They are smooth along each ray and round each circle, so a Chebyshev series in the radius times
a Fourier series in the direction converges exponentially.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev

from ciliasym._base.arrays import Complexes, Reals
from ciliasym._base.errors import ConvergenceError
from ciliasym._hydrodynamics.trig import trig_basis, trig_projector
from ciliasym._model.series import uniform_angles

_MOST_NODES = 400
_TAIL = 4  # coefficients that must be negligible: symmetry can cancel every other mode
_BLOCK = 2**19  # numbers in flight at once, few enough to stay in cache


@dataclass(frozen=True, eq=False)
class PolarSeries:
    """A function of q with components on a last axis, zero beyond `radius`."""

    radius: float
    coefficients: Complexes  # radial order, angular basis function, component

    @classmethod
    def resolving(
        cls, sample: Callable[[Reals, Reals], Complexes], radius: float, tolerance: float
    ) -> "PolarSeries":
        """`sample(lengths, directions)` gives values on their outer product."""
        rings, spokes = 40, 29
        while max(rings, spokes) <= _MOST_NODES:
            nodes = chebyshev.chebpts1(rings)
            values = sample(radius * (nodes + 1) / 2, uniform_angles(spokes))
            radial = np.linalg.inv(chebyshev.chebvander(nodes, rings - 1))
            coefficients = trig_projector(spokes, spokes // 2) @ np.tensordot(radial, values, 1)
            sizes = np.abs(coefficients).max(axis=-1)
            significant = sizes > max(tolerance, 1e-14 * sizes.max())
            orders, functions = (np.flatnonzero(significant.any(axis=axis)) for axis in (1, 0))
            used_rings, used_spokes = orders.max(initial=0) + 1, (functions.max(initial=0) + 1) | 1
            if used_rings + _TAIL > rings:
                rings += rings // 2
            elif used_spokes + _TAIL > spokes:
                spokes = (spokes + spokes // 2) | 1
            else:
                return cls(radius, np.ascontiguousarray(coefficients[:used_rings, :used_spokes]))
        raise ConvergenceError(
            "the long-range coupling cannot be resolved, as the orbit is too large or too high "
            "for the lattice; lower radius or height, or widen the spacing"
        )

    def add_to(self, total: Complexes, q: Reals) -> None:
        """Add the values at `q` (N, 2) to `total` (N, components)."""
        lengths = np.hypot(q[:, 0], q[:, 1])
        inside = np.flatnonzero(lengths < self.radius)
        rings, spokes, components = self.coefficients.shape
        flat = self.coefficients.reshape(rings, -1).view(float)
        for rows in blocks(len(inside), 2 * spokes * components + rings):
            at = inside[rows]
            radial = chebyshev.chebvander(2 * lengths[at] / self.radius - 1, rings - 1)
            angular = trig_basis(np.arctan2(q[at, 1], q[at, 0]), spokes // 2)
            rays = (radial @ flat).reshape(len(at), spokes, -1)
            total[at] += (angular[:, None] @ rays)[:, 0].view(complex)


def blocks(count: int, numbers_each: int) -> list[slice]:
    """Slices that cut `count` items into pieces of bounded memory."""
    step = max(1, _BLOCK // numbers_each)
    return [slice(start, start + step) for start in range(0, count, step)]
