"""The far sites of a chain, summed in closed form.

Far along a row above a wall, a coupling is n⁻³ times a power series in 1/n. Each power is a sum
of decaying exponentials, n⁻ʲ = ∫ tʲ e^{−nt} d(ln t)/Γ(j), and those sum as geometric series.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev
from scipy.special import gamma

from ciliasym._base.arrays import Complexes, Reals

_CLEARANCE = 8  # the series starts this many times further out than its radius of convergence
_POWERS = np.arange(3, 15)
_STEP = 0.2
_DECAYS = np.exp(np.arange(-17, 4.5, _STEP))  # t times the first site's number


@dataclass(frozen=True, eq=False)
class ChainTail:
    """Σ f(nℓ) e^{−ipnℓ} over |n| ≥ `first`, with components on a last axis."""

    spacing: float
    first: int
    coefficients: Complexes  # decay and side, 1, component

    @classmethod
    def of(cls, function: Callable[[Reals], Complexes], spacing: float, first: int) -> "ChainTail":
        """`function` takes separations (N, 2)."""
        nearness = (chebyshev.chebpts1(len(_POWERS)) + 1) / 2
        sites = np.outer(first * spacing / nearness, (1, 0))
        exponentials = _STEP * _DECAYS[:, None] ** _POWERS / gamma(_POWERS)
        powers = np.vander(nearness, increasing=True)
        sides = [
            exponentials @ np.linalg.solve(powers, function(side * sites) / nearness[:, None] ** 3)
            for side in (1, -1)
        ]
        return cls(spacing, first, np.concatenate(sides).astype(complex)[:, None])

    def factors(self, q: Reals) -> tuple[Complexes, Reals]:
        """The value at `q` (..., 2) is left · coefficients · right."""
        exponents = _DECAYS / self.first + 1j * self.spacing * q[..., :1]
        ahead = -np.exp(-self.first * exponents) / np.expm1(-exponents)
        return np.concatenate([ahead, ahead.conj()], axis=-1), np.ones_like(q[..., :1])

    def add_to(self, total: Complexes, q: Reals) -> None:
        """Add the values at `q` (N, 2) to `total` (N, components)."""
        total += self.factors(q)[0] @ self.coefficients[:, 0]

    def bounds(self) -> Reals:
        return np.abs(self.factors(np.zeros(2))[0]) @ np.abs(self.coefficients[:, 0])


def tail_radius(height: float, reach: float, spacing: float) -> float:
    """From where the power series serves, for cilia of this height and reach."""
    return _CLEARANCE * max(2 * (height + reach), spacing)


def chain_images(period: float, extent: float) -> tuple[Reals, Reals]:
    """Shifts s > 0 and weights w, such that Σ w·(G(d + s) + G(d − s)) sums all the images of G(d).

    The images repeat with this `period`. d and its mirror in the wall are no longer than `extent`.
    The nearest images are taken as they are, and a few further shifts stand for the rest.
    """
    first = int(np.ceil(_CLEARANCE / 2 * max(extent / period, 1))) + 1
    shifts = []

    def each_sample_apart(separations: Reals) -> Reals:
        shifts.append(separations[:, 0])
        return np.eye(len(separations))

    tail = ChainTail.of(each_sample_apart, period, first)
    weights = (tail.factors(np.zeros(2))[0] @ tail.coefficients[:, 0]).real / 2
    return np.append(period * np.arange(1, first), shifts[0]), np.append(
        np.ones(first - 1), weights
    )
