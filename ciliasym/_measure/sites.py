"""Where the cilia of a run stand, and which plane wave their phases resemble most."""

from collections.abc import Callable, Iterable
from functools import cached_property

import numpy as np
from scipy import fft, ndimage
from scipy.spatial import KDTree

from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._model import plane
from ciliasym._model.lattice import Lattice

Patterns = Callable[[], Iterable[Reals]]  # gives some frames of phases, anew at each call

_BINS_PER_SPACING = 3
_REACH = 1.5 * np.pi  # |k|ℓ searched off a lattice: past the corners of the usual zones
_MOST_BINS = 2**22
_CANDIDATES = 12
_TIE = 0.96  # peaks with this share of the highest power are aliases: the longest wave wins


class Sites:
    """Roots `positions` (N, 2). On a lattice they are `origin + cells @ basis`."""

    positions: Reals
    spacing: float
    basis: Reals | None  # a row for each direction in which the array extends
    cells: Integers
    effort: int  # numbers transformed in the search for one frame's wavevector

    def dominant(self, patterns: Patterns) -> Reals:
        """The k with the largest mean square order."""
        raise NotImplementedError

    def offsets(self, phases: Reals, k: Reals) -> Reals:
        """φ̄ + k·r, which a perfect wave makes the same for all cilia."""
        return phases + self.positions @ k

    def order(self, phases: Reals, k: Reals) -> float:
        return min(1.0, float(abs(np.exp(1j * self.offsets(phases, k)).mean())))


class PeriodicSites(Sites):
    def __init__(self, positions: Reals, lattice: Lattice, shape: tuple[int, ...]) -> None:
        self.positions, self.lattice, self.shape = positions, lattice, shape
        self.spacing, self.basis, self.effort = lattice.spacing, lattice.basis, len(positions)
        self.cells = np.indices(shape).reshape(2, -1).T

    def dominant(self, patterns: Patterns) -> Reals:
        power = sum(abs(fft.ifft2(np.exp(1j * p).reshape(self.shape))) ** 2 for p in patterns())
        turns = self.cells[np.argmax(power)] / self.shape
        return self.lattice.fold(turns @ self.lattice.reciprocal)


class OpenSites(Sites):
    """Any k is possible: a padded FFT finds the peaks, and Newton's method their tops."""

    def __init__(self, positions: Reals) -> None:
        self.positions = positions
        self._centred = positions - positions.mean(axis=0)
        self.spacing, steps = _neighbour_steps(positions)
        directions = np.linalg.eigh(self._centred.T @ self._centred)[1].T
        self.directions = directions[
            np.ptp(self._centred @ directions.T, axis=0) > self.spacing / 4
        ]
        self.basis = _lattice_through(positions, steps, len(self.directions))
        fine = self.directions * self.spacing / _BINS_PER_SPACING
        self._bin: Reals = fine if self.basis is None else self.basis
        cells = np.rint((positions - positions[0]) @ np.linalg.pinv(self._bin)).astype(np.int64)
        self.cells = cells - cells.min(axis=0)
        self._grid = _padded_shape(self.cells, max(_MOST_BINS, 5 * len(positions)))
        self.effort = int(np.prod(self._grid)) + 8 * len(positions)

    @cached_property
    def _dual(self) -> Reals:
        return 2 * np.pi * np.linalg.pinv(self._bin).T

    def dominant(self, patterns: Patterns) -> Reals:
        if not len(self.directions):
            return np.zeros(2)
        tops = [self._climb(k, patterns) for k in self._peaks(patterns)]
        highest = max(power for _, power in tops)
        return min((self._fold(k) for k, power in tops if power >= _TIE * highest), key=_length)

    def _peaks(self, patterns: Patterns) -> Reals:
        power = sum(abs(fft.ifftn(self._binned(p))) ** 2 for p in patterns())
        assert isinstance(power, np.ndarray)
        places = np.argwhere(power == ndimage.maximum_filter(power, 3, mode="wrap"))
        k = self._fold(((places / self._grid + 0.5) % 1 - 0.5) @ self._dual)
        heights = power[tuple(places.T)]
        if self.basis is None:
            heights = heights * (np.linalg.norm(k, axis=1) * self.spacing <= _REACH)
        best = np.argsort(-heights, kind="stable")[:_CANDIDATES]
        return k[best[heights[best] >= 0.5 * heights.max()]]  # a top between bins is lower by this

    def _binned(self, phases: Reals) -> Complexes:
        grid = np.zeros(self._grid, complex)
        np.add.at(grid, tuple((self.cells % self._grid).T), np.exp(1j * phases))
        return grid

    def _fold(self, k: Reals) -> Reals:
        if self.basis is None:
            return k
        if len(self.basis) == 2:
            return plane.fold(self._dual, k)
        return k - np.round(k @ self.basis.T / (2 * np.pi)) @ self._dual

    def _climb(self, k: Reals, patterns: Patterns) -> tuple[Reals, float]:
        """The top of the peak near `k`, and its power."""
        along = self._centred @ self.directions.T
        # In these coordinates every peak is about one unit wide, in each direction.
        whitening = np.linalg.inv(np.linalg.cholesky(along.T @ along / len(along)))
        r = along @ whitening.T
        for _ in range(30):
            power, slope, curvature = _power_terms(r, np.exp(1j * (self._centred @ k)), patterns)
            bends, ways = np.linalg.eigh(-curvature)
            step = ways @ (slope @ ways / np.maximum(bends, 0.1 * power + 1e-300))
            step /= max(1.0, 2 * _length(step))
            k = k + step @ whitening @ self.directions
            if _length(step) < 1e-6:
                break
        return k, power


def _power_terms(r: Reals, carrier: Complexes, patterns: Patterns) -> tuple[float, Reals, Reals]:
    """Half the summed squared order, with its gradient and Hessian in k."""
    power, slope, curvature = 0.0, np.zeros(r.shape[1]), np.zeros((r.shape[1],) * 2)
    for phases in patterns():
        terms = np.exp(1j * phases) * carrier / len(r)
        total, first, second = terms.sum(), 1j * terms @ r, -(r.T * terms) @ r
        power += abs(total) ** 2 / 2
        slope += (total.conj() * first).real
        curvature += (total.conj() * second + np.outer(first.conj(), first)).real
    return power, slope, curvature


def _neighbour_steps(positions: Reals) -> tuple[float, Reals]:
    """The usual distance between neighbours, and some steps to neighbours, shortest first."""
    if len(positions) == 1:
        return 0.0, np.zeros((0, 2))
    sample = positions[np.unique(np.linspace(0, len(positions) - 1, 512).astype(int))]
    tree = KDTree(positions, balanced_tree=False, compact_nodes=False)
    distances, found = tree.query(sample, k=range(2, min(len(positions), 25) + 1))
    steps = (positions[found] - sample[:, None]).reshape(-1, 2)
    # The second neighbour: on a lattice it is as near as the first, and it ignores close pairs.
    spacing = np.median(distances[:, 1 if len(positions) > 4 else 0])
    return float(spacing), steps[np.argsort(distances, axis=None, kind="stable")]


def _lattice_through(positions: Reals, steps: Reals, rank: int) -> Reals | None:
    """The shortest `rank` independent steps, if they lead to every position."""
    basis = steps[:1]
    if rank == 2:
        areas = abs(steps @ (basis[0, 1], -basis[0, 0]))
        basis = np.concatenate([basis, steps[areas > 1e-3 * _length(basis[0]) ** 2][:1]])
    if not rank or len(basis) != rank:
        return None
    relative = positions - positions[0]
    misses = relative - np.rint(relative @ np.linalg.pinv(basis)) @ basis
    return basis if abs(misses).max() < 1e-6 * _length(basis[0]) else None


def _padded_shape(cells: Integers, most: int) -> tuple[int, ...]:
    """Twice the extent of the cells. Very sparse arrays wrap round a smaller grid."""
    sides = np.maximum(2.0 * (cells.max(axis=0) + 1), 32)
    while sides.prod() > most:
        sides[sides.argmax()] /= 2
    return tuple(fft.next_fast_len(int(side)) for side in sides)


def _length(vector: Reals) -> float:
    return float(np.linalg.norm(vector))
