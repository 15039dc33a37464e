"""The mean beat of a track, as a Fourier series in given phases, with as many terms as fit."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy import linalg

from ciliasym._base.arrays import Integers, Reals
from ciliasym._model.trig import trig_basis

NOISE_FLOOR = 1e-5  # detail finer than this share of the orbit is not worth a parameter
_ENOUGH_SAMPLES = 4000  # a search uses no more


def trig_slopes(angles: Reals, order: int) -> Reals:
    """The derivative of `trig_basis`."""
    basis, n = trig_basis(angles, order), np.arange(1, order + 1)
    slopes = np.zeros(basis.shape)
    slopes[..., 1::2], slopes[..., 2::2] = -n * basis[..., 2::2], n * basis[..., 1::2]
    return slopes


def information(squares: Reals, values: int, parameters: Integers | int, finest: float) -> Reals:
    """The Bayesian information criterion of a fit, blind to detail below `finest`. Lower wins."""
    # The small-sample term keeps a fit from threading every point of a short track.
    crowding = values / np.maximum(values - parameters - 1, 1e-3)
    misfit = values * np.log(np.maximum(squares, 0) / values + finest**2)
    return misfit + parameters * np.log(values) * crowding


def thinned(count: int) -> Integers:
    """The indices of a random subset of the samples. A regular stride could alias with the beat."""
    return np.sort(np.random.default_rng(0).permutation(count)[:_ENOUGH_SAMPLES])


def spread_of(points: Reals) -> float:
    """The root-mean-square distance of points from their mean."""
    return float(np.sqrt(points.var(axis=0).sum()))


@dataclass(frozen=True, eq=False)
class Rhythm:
    """The phase of each sample, the mean beat as a Fourier series in it, and the beat's drift.

    `drift` is how far the whole beat has moved at each sample since the first, as a polynomial
    of the given `degree`. `score` is the information criterion, which is lower for a better fit.
    """

    phases: Reals
    coefficients: Reals
    score: float
    drift: Reals
    degree: int

    @classmethod
    def through(
        cls, phases: Reals, points: Reals, most: int, knots: int = 0, degree: int = 0
    ) -> "Rhythm":
        """The series that the data support, of order `most` or less.

        `knots` counts the parameters that were already spent on the phases.
        """
        trend = legvander(2 * (phases - phases[0]) / np.ptp(phases) - 1, degree)[:, 1:]
        trend -= trend[0]
        basis = np.hstack([trend, trig_basis(phases, max(1, min(most, len(phases) // 3)))])
        ridge = 1e-12 * len(phases) * np.eye(basis.shape[1])
        factor = linalg.cholesky(basis.T @ basis + ridge, lower=True)
        shares = linalg.solve_triangular(factor, basis.T @ points, lower=True)
        terms = np.arange(degree + 3, basis.shape[1] + 1, 2)
        squares = np.sum(points**2) - np.cumsum(np.sum(shares**2, axis=1))[terms - 1]
        scores = information(squares, points.size, terms * points.shape[1] + knots, NOISE_FLOOR)
        used = terms[scores.argmin()]
        solved = linalg.solve_triangular(factor[:used, :used].T, shares[:used])
        return cls(phases, solved[degree:], float(scores.min()), trend @ solved[:degree], degree)

    @property
    def order(self) -> int:
        return len(self.coefficients) // 2

    def position(self, phases: Reals) -> Reals:
        return trig_basis(phases, self.order) @ self.coefficients

    def velocity(self, phases: Reals) -> Reals:
        return trig_slopes(phases, self.order) @ self.coefficients

    def misses(self, points: Reals) -> Reals:
        """The offset of each sample from the mean beat."""
        return points - self.drift - self.position(self.phases)
