"""Interpolation on a disc, for spectra that have a cusp at its centre.

They are smooth along each ray and round each circle, so a Chebyshev series in the radius times
a Fourier series in the direction converges exponentially. A deep fluid has detail close to the
centre, and the radius is then stretched there.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import chebyshev
from numpy.polynomial.legendre import leggauss

from ciliasym._base.arrays import Complexes, Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.errors import ConvergenceError
from ciliasym._model.series import uniform_angles
from ciliasym._model.trig import trig_basis, trig_projector

_MOST_NODES = 400  # along a ray, or round a circle
_MOST_PER_POINT = 2**14  # so that a block has enough points to repay reading the coefficients
_TAIL = 4  # coefficients that must be negligible: symmetry can cancel every other mode
_UNSTRETCHED = 10  # radius × length, up to which plain Chebyshev nodes crowd enough
_CENTRE = 1e-10  # of the radius: a wavevector this short is a zero with its round-off


@dataclass(frozen=True, eq=False)
class PolarSeries:
    """A function of q with components on a last axis, zero beyond `radius`.

    If it `has_centre`, its value at q = 0 is no limit of the others, and takes a last radial row.
    """

    radius: float
    coefficients: Complexes  # radial order, angular basis function, component
    stretch: float = 0.0  # |q| goes as sinh(stretch·u), where the series is in u
    has_centre: bool = False

    @classmethod
    def resolving(
        cls,
        sample: Callable[[Reals, Reals], Complexes],
        radius: float,
        tolerance: float,
        longest: float = 0.0,
        rounding: float = 0.0,
    ) -> "PolarSeries":
        """The series of `sample(lengths, directions)`, which gives values on a polar grid.

        They may vary on the scale of one over the `longest` length, and have this `rounding`.
        """
        rings, spokes, stretch = 40, 29, float(np.arcsinh(radius * longest / _UNSTRETCHED))
        while max(rings, spokes) <= _MOST_NODES:
            nodes = chebyshev.chebpts1(rings)
            values = sample(
                radius * _stretched((nodes + 1) / 2, stretch)[0], uniform_angles(spokes)
            )
            radial = np.linalg.inv(chebyshev.chebvander(nodes, rings - 1))
            coefficients = trig_projector(spokes, spokes // 2) @ np.tensordot(radial, values, 1)
            sizes = np.abs(coefficients).max(axis=-1)
            significant = sizes > max(tolerance, max(rounding, 1e-14) * sizes.max())
            orders, functions = (np.flatnonzero(significant.any(axis=axis)) for axis in (1, 0))
            used_rings, used_spokes = orders.max(initial=0) + 1, (functions.max(initial=0) + 1) | 1
            if used_rings + _TAIL > rings:
                rings += rings // 2
            elif used_spokes + _TAIL > spokes:
                spokes = (spokes + spokes // 2) | 1
            else:
                used = np.ascontiguousarray(coefficients[:used_rings, :used_spokes])
                return cls(radius, used, stretch)
        raise ConvergenceError(
            "the long-range coupling cannot be resolved, as the orbit is too large or too high "
            "for the lattice; lower radius or height, or widen the spacing"
        )

    def with_centre(self, values: Complexes) -> "PolarSeries":
        """The series with these components at q = 0."""
        coefficients = np.pad(self.coefficients, ((0, 1), (0, 0), (0, 0)))
        coefficients[-1, 0] = values
        return replace(self, coefficients=coefficients, has_centre=True)

    def factors(self, q: Reals) -> tuple[Reals, Reals]:
        """Factors such that the value at `q` (..., 2) is radial · coefficients · angular."""
        rings, spokes, _ = self.coefficients.shape
        scaled = np.hypot(q[..., 0], q[..., 1]) / self.radius
        u = np.minimum(scaled, 1)
        u = np.arcsinh(u * np.sinh(self.stretch)) / self.stretch if self.stretch else u
        radial = chebyshev.chebvander(2 * u - 1, rings - 1)
        if self.has_centre:
            radial[..., -1] = 0
            radial[scaled < _CENTRE] = np.eye(rings)[-1]
        angular = trig_basis(np.arctan2(q[..., 1], q[..., 0]), spokes // 2)
        return radial, angular * (scaled < 1)[..., None]

    def add_to(self, total: Complexes, q: Reals) -> None:
        """Add the values at `q` (N, 2) to `total` (N, components)."""
        inside = np.flatnonzero(np.hypot(q[:, 0], q[:, 1]) < self.radius)
        rings, spokes, components = self.coefficients.shape
        flat = self.coefficients.reshape(rings, -1).view(float)
        each = min(2 * spokes * components + rings, _MOST_PER_POINT)
        for rows in blocks(len(inside), each):
            radial, angular = self.factors(q[inside[rows]])
            rays = (radial @ flat).reshape(len(radial), spokes, -1)
            total[inside[rows]] += (angular[:, None] @ rays)[:, 0].view(complex)

    def bounds(self) -> Reals:
        """A bound, over all q, on the size of each component."""
        return np.abs(self.coefficients).sum(axis=(0, 1))

    def inverse_transform(self, r: Reals) -> Reals:
        """∫ e^{iq·r} d²q/4π² of the series at `r` (N, 2), for the spectrum of a real function."""
        rings, spokes, components = self.coefficients.shape
        distances, which = np.unique(np.hypot(r[:, 0], r[:, 1]), return_inverse=True)
        radians = self.radius * distances.max() * np.sqrt(max(self.stretch, 1))
        nodes, weights = leggauss(int(rings / 2 + radians / 3) + 16)
        shares, slopes = _stretched((nodes + 1) / 2, self.stretch)
        lengths, orders = self.radius * shares, (np.arange(spokes) + 1) // 2
        radial = chebyshev.chebvander(nodes, rings - 1).T * weights * lengths * self.radius / 2
        radial *= slopes
        radial[rings - self.has_centre :] = 0
        hankel = radial @ _bessel(np.outer(distances, lengths), spokes // 2)[..., orders]
        angular = trig_basis(np.arctan2(r[:, 1], r[:, 0]), spokes // 2) / (2 * np.pi)
        turned = (self.coefficients * 1j ** (orders % 4)[:, None]).real.reshape(-1, components)
        return (hankel[which] * angular[:, None]).reshape(len(r), -1) @ turned


def _stretched(u: Reals, stretch: float) -> tuple[Reals, Reals | float]:
    """The share of the radius at `u`, and its slope."""
    if not stretch:
        return u, 1.0
    return np.sinh(stretch * u) / np.sinh(stretch), stretch * np.cosh(stretch * u) / np.sinh(
        stretch
    )


def _bessel(x: Reals, highest: int) -> Reals:
    """J_0 to J_highest on a new last axis. Bessel's integral gives all at the cost of one."""
    count = int(1.2 * x.max() + highest) // 4 + 8
    angles, n = np.pi / 2 * (np.arange(count) + 0.5) / count, np.arange(highest + 1)
    phases, multiples = x[..., None] * np.sin(angles), np.outer(angles, n)
    even, odd = np.cos(phases) @ np.cos(multiples), np.sin(phases) @ np.sin(multiples)
    return np.where(n % 2, odd, even) / count
