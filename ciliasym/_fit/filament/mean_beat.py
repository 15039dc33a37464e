"""One smooth beat through all the traces: a polynomial in arc length, a Fourier series in phase.

Least squares alternates with moving each measured point to its nearest place on the fitted line,
so only distances across the filament count. An information criterion picks both orders.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy import linalg

from ciliasym._base.arrays import Booleans, Reals
from ciliasym._base.chunks import blocks
from ciliasym._fit.mean_beat import information
from ciliasym._model.filament.centre_line import arc_lengths
from ciliasym._model.trig import trig_basis

_MOST_DEGREE = 14  # of the polynomial in arc length
_ROUNDS = 4  # of least squares and projection
_FINEST = 3e-4  # of the length: detail below this is not worth a parameter
_STRAY = 0.02  # of the length: a point that misses by less is never an outlier
_LINE = np.linspace(0, 1, 81)


@dataclass(frozen=True, eq=False)
class MeanBeat:
    """x(s, φ), rooted at the origin. Lengths are in units of the filament's own."""

    coefficients: Reals  # [power of s, basis function of φ, axis]

    @property
    def order(self) -> int:
        return self.coefficients.shape[1] // 2

    def shapes(self, phases: Reals, arcs: Reals = _LINE) -> Reals:
        at_phases = np.tensordot(trig_basis(phases, self.order), self.coefficients, (1, 1))
        return _along(arcs, len(self.coefficients)) @ at_phases

    def inextensible(self, phases: Reals, count: int) -> Reals:
        """The shapes with the same directions along them, and of exactly unit length."""
        steps = np.diff(self.shapes(phases, np.linspace(0, 1, 16 * (count - 1) + 1)), axis=1)
        steps /= np.linalg.norm(steps, axis=-1, keepdims=True) * steps.shape[1]
        return np.pad(steps.cumsum(axis=1), ((0, 0), (1, 0), (0, 0)))[:, ::16]


@dataclass(frozen=True, eq=False)
class BeatFit:
    """A mean beat, and how far the measured points lie from it."""

    beat: MeanBeat
    misses: Reals  # the distance of each seen point from the beat
    kept: Booleans  # which of them are not outliers

    @property
    def residual(self) -> float:
        return float(np.sqrt(np.mean(self.misses[self.kept] ** 2)))

    @property
    def score(self) -> float:
        """The mean miss of all points, strays included, so that leaving some out gains nothing."""
        return float(np.mean(self.misses))


def fit_beat(phases: Reals, points: Reals, arcs: Reals, seen: Booleans, orders: range) -> BeatFit:
    """Fit `points` (F, S, D), which lie at about `arcs` along a filament of unit length."""
    kept = seen & (arcs[:, -1:] < 1.3)  # a stray point spoils the arcs of its whole trace
    for _ in range(_ROUNDS):
        beat = _least_squares(phases, points, arcs, kept, orders)
        arcs, misses = _projected(beat, phases, points)
        limit = max(6 * float(np.median(misses[seen])), _STRAY)
        kept = seen & (misses <= limit) & (arcs < 1.1)
    return BeatFit(beat, misses[seen], (misses <= limit)[seen])


def _along(arcs: Reals, degree: int) -> Reals:
    """Polynomials that vanish at the root."""
    return arcs[..., None] * legvander(2 * arcs - 1, degree - 1)


def _least_squares(
    phases: Reals, points: Reals, arcs: Reals, kept: Booleans, orders: range
) -> MeanBeat:
    most = int(np.clip(np.median(kept.sum(axis=1)[kept.any(axis=1)]) - 1, 1, _MOST_DEGREE))
    waves, size = trig_basis(phases, orders[-1]), 2 * orders[-1] + 1
    gram, moments = np.zeros((most, size, most, size)), np.zeros((most, size, points.shape[2]))
    for rows in blocks(len(phases), arcs.shape[1] * most):
        basis = _along(arcs[rows], most) * kept[rows, :, None]
        both = waves[rows, :, None] * waves[rows, None]
        gram += np.tensordot(basis.swapaxes(1, 2) @ basis, both, (0, 0)).swapaxes(1, 2)
        moments += np.einsum("fkd,fn->knd", basis.swapaxes(1, 2) @ points[rows], waves[rows])
    count, total = int(kept.sum()), float(np.sum(points[kept] ** 2))
    scores, factors = {}, {}
    for order in orders:
        # One factorisation serves every degree, as the unknowns are sorted by degree.
        terms = 2 * order + 1
        block = gram[:, :terms, :, :terms].reshape(most * terms, -1)
        factor = linalg.cholesky(block + 1e-10 * count * np.eye(len(block)), lower=True)
        shares = linalg.solve_triangular(
            factor, moments[:, :terms].reshape(len(block), -1), lower=True
        )
        factors[order] = factor, shares
        squares = total - np.cumsum(np.sum(shares**2, axis=1))[terms - 1 :: terms]
        for degree, left in enumerate(squares, 1):
            scores[order, degree] = float(information(left, count, degree * terms, _FINEST))
    order, degree = min(scores, key=scores.__getitem__)
    (factor, shares), used = factors[order], degree * (2 * order + 1)
    solution = linalg.solve_triangular(factor[:used, :used].T, shares[:used])
    return MeanBeat(solution.reshape(degree, 2 * order + 1, -1))


def _projected(beat: MeanBeat, phases: Reals, points: Reals) -> tuple[Reals, Reals]:
    """The arc length to the nearest place on the beat, and the distance from it.

    The line runs on straight past its tip, since traces differ in where they end.
    """
    arcs, misses = np.empty(points.shape[:2]), np.empty(points.shape[:2])
    for rows in blocks(len(phases), points.shape[1] * len(_LINE)):
        lines, own = beat.shapes(phases[rows]), points[rows]
        steps, middles = np.diff(lines, axis=1), (lines[:, 1:] + lines[:, :-1]) / 2
        distances = np.sum(middles**2, axis=-1)[:, None] - 2 * own @ middles.swapaxes(1, 2)
        nearest = np.arange(len(own))[:, None], distances.argmin(axis=2)
        step, offset = steps[nearest], own - lines[nearest]
        size = np.maximum(np.linalg.norm(step, axis=-1), 1e-12)
        ahead = np.clip(np.sum(offset * step, axis=-1) / size, -0.2, 0.2)
        arcs[rows] = arc_lengths(lines)[nearest] + ahead
        misses[rows] = np.linalg.norm(offset - (ahead / size)[..., None] * step, axis=-1)
    return arcs, misses
