"""Real periodic functions of one angle, held as Fourier series."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ciliasym._base.arrays import Complexes, Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.errors import ConvergenceError

_MOST_SAMPLES = 2**16
_ROUNDING = 4e-16  # of the largest value: smaller coefficients are noise
_MOST_DIPS = 16  # local minima that are refined; on a plateau every sample would be one
_MOST_SUMMED = 48  # past this order, a table of Taylor series is quicker than summing every term
_TAYLOR_TERMS, _NODES_PER_MODE = 14, 8


def uniform_angles(count: int) -> Reals:
    """`count` equal steps round a turn, from 0."""
    return 2 * np.pi * np.arange(count) / count


@dataclass(frozen=True, eq=False)
class Series:
    """Re Σ coefficients[n] e^{inφ}, n ≥ 0. Further axes of `coefficients` are components."""

    coefficients: Complexes

    @classmethod
    def through(cls, samples: Reals) -> "Series":
        """The series through values at `uniform_angles`."""
        count = len(samples)
        coefficients = np.fft.rfft(samples, axis=0) * (2 / count)
        coefficients[0] /= 2
        if count % 2 == 0:
            coefficients[-1] /= 2
        return cls(coefficients)

    @classmethod
    def resolving(cls, function: Callable[[Reals], Reals], tol: float = 1e-13) -> "Series":
        """The series of a smooth function, its tail below `tol` times its largest value."""
        count = 512  # enough that no admitted harmonic can hide by aliasing
        while count <= _MOST_SAMPLES:
            samples = function(uniform_angles(count))
            series, scale = cls.through(samples), np.abs(samples).max()
            if series.sizes[count // 4 :].max() <= tol * scale:
                return series.trimmed(_ROUNDING * scale)
            count *= 2
        raise ConvergenceError(
            f"the beat is too uneven to resolve with {_MOST_SAMPLES} samples; "
            "keep the force, the friction and the orbit's speed further from zero"
        )

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    @property
    def mean(self) -> Reals:
        return self.coefficients[0].real

    @property
    def sizes(self) -> Reals:
        """The largest coefficient of each harmonic."""
        return np.abs(self.coefficients).reshape(self.order + 1, -1).max(axis=1)

    def trimmed(self, negligible: float) -> "Series":
        """The series without its highest harmonics, as far as they are `negligible` or less."""
        last = np.flatnonzero(self.sizes > negligible).max(initial=0)
        return Series(self.coefficients[: last + 1])

    @cached_property
    def _taylor(self) -> Reals:
        """[node, power]: Taylor coefficients at equal steps of the angle, in units of a step."""
        nodes = _NODES_PER_MODE * 2 ** self.order.bit_length()
        term, rows = Series(self.coefficients * (nodes / 2)), []
        term.coefficients[0] *= 2
        for power in range(1, _TAYLOR_TERMS + 1):
            rows.append(np.fft.irfft(term.coefficients, nodes, axis=0))
            term = Series(term.derivative().coefficients * (2 * np.pi / nodes / power))
        return np.stack(rows, axis=1).reshape(nodes, _TAYLOR_TERMS, -1)

    def _from_table(self, angle: Reals) -> Reals:
        nodes, _, components = self._taylor.shape
        steps = np.mod(angle.ravel(), 2 * np.pi) * (nodes / (2 * np.pi))
        nearest, values = np.rint(steps), np.empty((len(steps), components))
        for rows in blocks(len(steps), 8 * _TAYLOR_TERMS * components):
            powers = np.vander(steps[rows] - nearest[rows], _TAYLOR_TERMS, increasing=True)
            terms = self._taylor[nearest[rows].astype(int) % nodes]
            values[rows] = np.einsum("np,npc->nc", powers, terms)
        return values.reshape(angle.shape + self.mean.shape)[()]

    def __call__(self, angle: Reals) -> Reals:
        if self.order > _MOST_SUMMED:
            return self._from_table(np.asarray(angle))
        rotation = np.exp(1j * np.asarray(angle))
        return np.polynomial.polynomial.polyval(
            rotation.reshape(rotation.shape + (1,) * (self.coefficients.ndim - 1)),
            self.coefficients,
            tensor=False,
        ).real

    def derivative(self) -> "Series":
        return Series((self.coefficients.T * (1j * np.arange(self.order + 1))).T)

    def periodic_integral(self) -> "Series":
        """The zero-mean integral of the series less its mean."""
        factors = np.append(0, 1 / (1j * np.arange(1, self.order + 1)))
        return Series((self.coefficients.T * factors).T)


def least_value(function: Callable[[Reals], Reals], order: int) -> tuple[float, float]:
    """The minimum of a periodic function with harmonics up to `order`, and its angle."""
    angles = uniform_angles(32 * max(order, 1))
    values = function(angles)
    dips = np.flatnonzero((values <= np.roll(values, 1)) & (values <= np.roll(values, -1)))
    best = angles[dips[np.argsort(values[dips])[:_MOST_DIPS]]]
    step = angles[1]
    while step > 1e-9:
        trials = best[:, None] + np.linspace(-step, step, 65)
        values = function(trials)
        best = trials[np.arange(len(best)), values.argmin(axis=1)]
        step /= 32
    lowest = values.min(axis=1).argmin()
    return float(values[lowest].min()), float(best[lowest] % (2 * np.pi))
