"""Arrays of numbers with 32 digits, each the sum of two floats (Dekker's double-double)."""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

import mpmath
import numpy as np

from ciliasym.derive.emit.support import Array

EPSILON = 2.0**-104
_SPLITTER = 2.0**27 + 1
_CELLS = 16  # between one power of two and the next
_TERMS = 23  # each gains five bits, if the nearest singularity is at zero

# Its own context, since the precision of mpmath's is shared by all threads.
_mp = mpmath.mp.clone()
_mp.prec = 160


class DoubleDouble:
    """`high` is the nearest float, and `low` the rest."""

    __slots__ = ("high", "low")

    def __init__(self, high: Any, low: Any = 0.0) -> None:
        self.high, self.low = high, low

    def __neg__(self) -> "DoubleDouble":
        return DoubleDouble(-self.high, -self.low)

    def __add__(self, other: "DoubleDouble") -> "DoubleDouble":
        total = self.high + other.high
        taken = total - self.high
        lost = (self.high - (total - taken)) + (other.high - taken)
        return _normalized(total, lost + (self.low + other.low))

    def __mul__(self, other: "DoubleDouble") -> "DoubleDouble":
        product = self.high * other.high
        (a, b), (c, d) = _halves(self.high), _halves(other.high)
        lost = ((a * c - product) + a * d + b * c) + b * d
        return _normalized(product, lost + (self.high * other.low + self.low * other.high))

    def inverse(self) -> "DoubleDouble":
        guess = 1 / self.high
        excess = self * DoubleDouble(guess) + DoubleDouble(-1.0)
        return _normalized(guess, -guess * excess.high)

    def sqrt(self) -> "DoubleDouble":
        guess = np.sqrt(self.high)
        shortfall = self + DoubleDouble(guess) * DoubleDouble(-guess)
        return _normalized(guess, shortfall.high / np.where(guess == 0, 1.0, 2 * guess))


def _halves(number: Any) -> tuple[Any, Any]:
    """Two floats of 26 bits each, whose products are therefore exact."""
    spread = _SPLITTER * number
    upper = spread - (spread - number)
    return upper, number - upper


def _normalized(large: Any, small: Any) -> DoubleDouble:
    high = large + small
    return DoubleDouble(high, small - (high - large))


def applied(function: Callable[..., Any], x: DoubleDouble) -> tuple[DoubleDouble, Array]:
    """Any function of one variable, from polynomials that are fitted when first needed.

    `function(context, x)` gives it in mpmath. The second result estimates the error.
    """
    mantissa, exponent = np.frexp(np.where(np.isfinite(x.high), x.high, 0.0))
    centre = np.ldexp(np.floor(2 * _CELLS * mantissa) + 0.5, exponent) / (2 * _CELLS)
    centre, half_width = np.where(mantissa == 0, 0.0, centre), np.ldexp(0.25 / _CELLS, exponent)
    offset = x + DoubleDouble(-centre)
    t = DoubleDouble(offset.high / half_width, offset.low / half_width)
    centres, cell = np.unique(centre, return_inverse=True)
    high, low = np.stack([_fitted(function, each) for each in centres.tolist()], axis=-1)
    sizes = np.abs(high)
    round_off = EPSILON * sizes.sum(axis=0)
    value = DoubleDouble(0.0)
    for n in range(
        np.flatnonzero(~(sizes <= round_off / _TERMS).all(axis=1)).max(initial=0), -1, -1
    ):
        value = value * t + DoubleDouble(high[n, cell], low[n, cell])
    return value, (2 * round_off + sizes[-2:].sum(axis=0))[cell]


@lru_cache(maxsize=2**14)
def _fitted(function: Callable[..., Any], centre: float) -> Array:
    """The coefficients of the powers of t, which runs from −1 to 1 over a cell, (2, terms)."""
    nodes, solver = _interpolation()
    half_width = np.ldexp(0.25 / _CELLS, np.frexp(centre)[1]).item() if centre else 0
    values = [function(_mp, centre + half_width * node) for node in nodes]
    coefficients = [_mp.fdot(row, values) for row in solver]
    return np.array([(float(each), float(each - float(each))) for each in coefficients]).T


@cache
def _interpolation() -> tuple[list[Any], list[list[Any]]]:
    """Chebyshev's nodes, and the matrix that takes values there to coefficients."""
    nodes = [_mp.cospi(_mp.mpf(2 * n + 1) / (2 * _TERMS)) for n in range(_TERMS)]
    powers = _mp.matrix([[node**n for n in range(_TERMS)] for node in nodes])
    return nodes, _mp.inverse(powers).tolist()
