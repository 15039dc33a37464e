"""The far sites of a chain, summed in closed form.

Far along a row, a coupling is a power series in 1/n, which starts at the fluid's `decay`. Each
power is a sum of decaying exponentials, n⁻ʲ = ∫ tʲ e^{−nt} d(ln t)/Γ(j), and those sum as geometric
series.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev
from scipy.special import gamma

from ciliasym._base.arrays import Complexes, Reals
from ciliasym._model.fluid import Green

_CLEARANCE = 8  # the series starts this many times further out than its radius of convergence
_TERMS = 12
_NODES = (chebyshev.chebpts1(_TERMS) + 1) / 2  # first/n, where the series is fitted
_STEP = 0.2  # of ln t, in the trapezoidal rule


@dataclass(frozen=True, eq=False)
class ChainTail:
    """Σ f(nℓ) e^{−ipnℓ} over |n| ≥ `first`, with components on a last axis."""

    spacing: float
    first: int
    power: int  # the lowest of 1/n
    coefficients: Complexes  # side and decay, 1, component

    @classmethod
    def of(
        cls, function: Callable[[Reals], Complexes], spacing: float, first: int, power: int
    ) -> "ChainTail":
        """The tail of `function`, which takes separations (N, 2)."""
        sites = np.outer(first * spacing / _NODES, (1, 0))
        sides = [_amplitudes(function(side * sites), power) for side in (1, -1)]
        return cls(spacing, first, power, np.concatenate(sides).astype(complex)[:, None])

    def factors(self, q: Reals) -> tuple[Complexes, Reals]:
        """Factors such that the value at `q` (..., 2) is left · coefficients · right."""
        ahead = _geometric_sums(self.first, self.power, self.spacing * q[..., :1])
        return np.concatenate([ahead, ahead.conj()], axis=-1), np.ones_like(q[..., :1])

    def add_to(self, total: Complexes, q: Reals) -> None:
        """Add the values at `q` (N, 2) to `total` (N, components)."""
        total += self.factors(q)[0] @ self.coefficients[:, 0]

    def bounds(self) -> Reals:
        """A bound, over all q, on the size of each component."""
        return np.abs(self.factors(np.zeros(2))[0]) @ np.abs(self.coefficients[:, 0])


def tail_radius(green: Green, height: float, reach: float, spacing: float) -> float:
    """The distance from which the power series serves, for cilia of this height and reach."""
    return _CLEARANCE * max(2 * (height + reach), green.far_length + 2 * reach, spacing)


def chain_images(green: Green, period: float, extent: float) -> tuple[Reals, Reals]:
    """Shifts s > 0 and weights w, such that Σ w·(G(d + s) + G(d − s)) sums all the images of G(d).

    The images repeat with this `period`. d and its mirror in the wall are no longer than `extent`.
    The nearest images are taken as they are, and a few further shifts stand for the rest.
    """
    first = int(np.ceil(_CLEARANCE * max(extent / period, green.far_length / period + 1))) + 1
    # The tail is linear in the values at the nodes, so each of those has a weight.
    weights = _geometric_sums(first, green.decay, 0.0).real @ _amplitudes(
        np.eye(_TERMS), green.decay
    )
    shifts = period * np.append(np.arange(1, first), first / _NODES)
    return shifts, np.append(np.ones(first - 1), weights)


def _rates(power: int) -> Reals:
    """t times the first site's number. The slowest leaves out a share exp(−34) of the sum."""
    return np.exp(np.arange(-34 / (power - 1), 4.5, _STEP))


def _amplitudes(values: Complexes, power: int) -> Complexes:
    """The amplitude of each decaying exponential, given a function's values at the nodes."""
    series = np.linalg.solve(np.vander(_NODES, increasing=True), values / _NODES[:, None] ** power)
    powers = power + np.arange(_TERMS)
    return _STEP * _rates(power)[:, None] ** powers / gamma(powers) @ series


def _geometric_sums(first: int, power: int, lag: Reals | float) -> Complexes:
    """Σ e^{−nt − in·lag} over n ≥ `first`, with each rate of decay t on a last axis."""
    exponents = _rates(power) / first + 1j * lag
    return -np.exp(-first * exponents) / np.expm1(-exponents)
