"""Fourier series in compiled loops."""

from math import factorial
from typing import Any

import numpy as np

from ciliasym._base.arrays import Complexes, Reals
from ciliasym._simulation.compiled.jit import inner, kernel
from ciliasym._simulation.compiled.lanes import LANES, filled, load_clipped, store_clipped

_TAYLOR = tuple(
    ((-1) ** n / factorial(2 * n), (-1) ** n / factorial(2 * n + 1)) for n in range(10, -1, -1)
)


@inner
def _cos_and_sin(angle: Any) -> tuple[Any, Any]:
    """Good to round-off and, unlike the C library's, for all lanes at once."""
    half = angle * 0.5 - np.pi * np.rint(angle * (0.5 / np.pi))
    square, cos, sin = half * half, filled(0.0), filled(0.0)
    for even, odd in _TAYLOR:
        cos, sin = cos * square + even, sin * square + odd
    sin *= half
    return (cos - sin) * (cos + sin), 2 * sin * cos


@inner
def _sum_series(series: Complexes, row: int, cos: Any, sin: Any) -> Any:
    real, imag = filled(series[row, -1].real), filled(series[row, -1].imag)
    for n in range(series.shape[1] - 2, -1, -1):
        term = series[row, n]
        real, imag = term.real + real * cos - imag * sin, term.imag + real * sin + imag * cos
    return real


@kernel
def add_series(series: Complexes, angles: Reals, sums: Reals) -> None:
    """Fill `sums` with each angle plus the series in row 0 at that angle."""
    for i in range(0, len(angles), LANES):
        angle = load_clipped(angles, i)
        cos, sin = _cos_and_sin(angle)
        store_clipped(angle + _sum_series(series, np.int64(0), cos, sin), sums, i)
