"""Cilia with open edges: a patch of a lattice, a row, or scattered."""

from functools import cached_property

import numpy as np
from scipy import fft, ndimage
from scipy.spatial import KDTree

from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._base.errors import InputError
from ciliasym._measure.sites.base import Sites
from ciliasym._model import plane
from ciliasym._solvers.grid import lattice_under

_BINS_PER_SPACING = 3
_REACH = 1.5 * np.pi  # |k|ℓ searched off a lattice: past the corners of the usual zones
_MOST_BINS = 2**22
_CANDIDATES = 12
_TIE = 0.96  # peaks with this share of the highest power are aliases: the longest wave wins
_OFF_LATTICE = 1e-4  # of the least distance, which allows for positions in single precision


class OpenSites(Sites):
    """Any k is possible: a padded FFT finds the peaks, and Newton's method their tops."""

    def __init__(self, positions: Reals) -> None:
        self.positions = positions
        self._centred = positions - positions.mean(axis=0)
        self.spacing, least = _spacings(positions)
        directions = np.linalg.eigh(self._centred.T @ self._centred)[1].T
        self.directions = directions[
            np.ptp(self._centred @ directions.T, axis=0) > self.spacing / 4
        ]
        self.rank = len(self.directions)
        lattice = lattice_under(positions, _OFF_LATTICE * least)
        self.basis = lattice[0] if lattice and len(lattice[0]) == self.rank else None
        fine = self.directions * self.spacing / _BINS_PER_SPACING
        self._bin: Reals = fine if self.basis is None else self.basis
        cells = np.rint((positions - positions[0]) @ np.linalg.pinv(self._bin)).astype(np.int64)
        self.cells = cells - cells.min(axis=0)
        self._grid = _padded_shape(self.cells, max(_MOST_BINS, 5 * len(positions)))
        self.effort = int(np.prod(self._grid)) + 8 * len(positions)

    @cached_property
    def _dual(self) -> Reals:
        return 2 * np.pi * np.linalg.pinv(self._bin).T

    @cached_property
    def _whitening(self) -> Reals:
        """To coordinates in which every peak is about one unit wide, in each direction."""
        along = self._centred @ self.directions.T
        return np.linalg.inv(np.linalg.cholesky(along.T @ along / len(along))) @ self.directions

    @cached_property
    def _moments(self) -> Reals:
        """1, r and r⊗r in those coordinates, (1 + d + d², N), as weights of a mean."""
        r = self._whitening @ self._centred.T
        return np.vstack([np.ones_like(r[0]), r, *(r * row for row in r)]) / r.shape[1]

    def dominant(self, patterns: Reals) -> Reals:
        if not self.rank:
            return np.zeros(2)
        signals = np.exp(1j * patterns)
        tops = [self._climb(k, signals) for k in self._peaks(signals)]
        highest = max(power for _, power in tops)
        return min((self.fold(k) for k, power in tops if power >= _TIE * highest), key=_length)

    def fold(self, k: Reals) -> Reals:
        if self.basis is None:
            return k
        if len(self.basis) == 2:
            return plane.fold(self._dual, k)
        return k - np.round(k @ self.basis.T / (2 * np.pi)) @ self._dual

    def _peaks(self, signals: Complexes) -> Reals:
        power = sum(abs(fft.ifftn(self._binned(signal))) ** 2 for signal in signals)
        assert isinstance(power, np.ndarray)
        places = np.argwhere(power == ndimage.maximum_filter(power, 3, mode="wrap"))
        k = self.fold(((places / self._grid + 0.5) % 1 - 0.5) @ self._dual)
        heights = power[tuple(places.T)]
        if self.basis is None:
            heights = heights * (np.linalg.norm(k, axis=1) * self.spacing <= _REACH)
        best = np.argsort(-heights, kind="stable")[:_CANDIDATES]
        return k[best[heights[best] >= 0.5 * heights.max()]]  # a top between bins is lower by this

    def _binned(self, signal: Complexes) -> Complexes:
        grid = np.zeros(self._grid, complex)
        np.add.at(grid, tuple((self.cells % self._grid).T), signal)
        return grid

    def _climb(self, k: Reals, signals: Complexes) -> tuple[Reals, float]:
        """The top of the peak near `k`, and its power."""
        for _ in range(30):
            power, slope, curvature = self._power_terms(k, signals)
            bends, ways = np.linalg.eigh(-curvature)
            step = ways @ (slope @ ways / np.maximum(bends, 0.1 * power + 1e-300))
            step /= max(1.0, 2 * _length(step))
            k = k + step @ self._whitening
            if _length(step) < 1e-6:
                break
        return k, power

    def _power_terms(self, k: Reals, signals: Complexes) -> tuple[float, Reals, Reals]:
        """Half the summed squared order, with its gradient and Hessian in whitened k."""
        rank = self.rank
        means = signals @ (self._moments * np.exp(1j * (self._centred @ k))).T
        total, first, second = means[:, 0], 1j * means[:, 1 : 1 + rank], -means[:, 1 + rank :]
        curvature = (total.conj() @ second).reshape(rank, rank) + first.conj().T @ first
        return float(np.sum(abs(total) ** 2) / 2), (total.conj() @ first).real, curvature.real


def _spacings(positions: Reals) -> tuple[float, float]:
    """The usual distance between neighbours, and the least among some of them."""
    if len(positions) == 1:
        return 0.0, 0.0
    sample = positions[np.unique(np.linspace(0, len(positions) - 1, 512).astype(int))]
    tree = KDTree(positions, balanced_tree=False, compact_nodes=False)
    distances = tree.query(sample, k=[2, 3])[0]
    if not distances.all():
        raise InputError(
            "two cilia of the run stand at ({:.6g}, {:.6g}); give each cilium once, and measure "
            "several runs one at a time".format(*sample[distances[:, 0].argmin()])
        )
    # The second neighbour: on a lattice it is as near as the first, and it ignores close pairs.
    return float(np.median(distances[:, 1 if len(positions) > 4 else 0])), float(distances.min())


def _padded_shape(cells: Integers, most: int) -> tuple[int, ...]:
    """Twice the extent of the cells. Very sparse arrays wrap round a smaller grid."""
    sides = np.maximum(2.0 * (cells.max(axis=0) + 1), 32)
    while sides.prod() > most:
        sides[sides.argmax()] /= 2
    return tuple(fft.next_fast_len(int(side)) for side in sides)


def _length(vector: Reals) -> float:
    return float(np.linalg.norm(vector))
