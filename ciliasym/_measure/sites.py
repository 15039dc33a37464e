"""Where the cilia of a run stand, and which travelling wave their phases resemble most.

A whole periodic array and a ring admit only certain wavevectors. Cilia with open edges admit any.
"""

from functools import cached_property

import numpy as np
from scipy import fft, ndimage
from scipy.spatial import KDTree

from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._base.errors import InputError
from ciliasym._model import plane
from ciliasym._model.lattice import Lattice
from ciliasym._solvers.grid import lattice_under

# Rings
_BINS_PER_GAP = 8  # of the FFT round a ring, between two neighbours
_OFF_CIRCLE = 0.15  # how far a cilium may lie off it, in spacings or half radii if those are less
_WIDEST_GAP = 3.5  # spacings; with a wider one, or half the circle, the cilia form an arc
# Open edges
_BINS_PER_SPACING = 3  # of the FFT, for cilia that are on no lattice
_REACH = 1.5 * np.pi  # |k|ℓ searched off a lattice: past the corners of the usual zones
_MOST_BINS = 2**22  # in that FFT
_CANDIDATES = 12  # peaks of the FFT that are refined
_TIE = 0.96  # peaks with this share of the highest power are aliases: the longest wave wins
_OFF_LATTICE = 1e-4  # of the least distance, which allows for positions in single precision


class RunSites:
    """The root `positions` (N, 2) of a run. On a lattice they are `origin + cells @ basis`."""

    positions: Reals
    spacing: float
    basis: Reals | None = None  # a row for each direction in which the array extends
    cells: Integers
    rank: int  # 1 for a row or a ring, and 2 for cilia that cover an area
    search_cost: int  # numbers transformed in the search for one frame's wavevector

    @property
    def coordinates(self) -> Reals:
        """The coordinates r in which a wave is φ̄ = ωt − k·r."""
        return self.positions

    def dominant(self, patterns: Reals) -> Reals:
        """The k with the largest mean square order in some frames of phases, (frames, N)."""
        raise NotImplementedError

    def fold(self, k: Reals) -> Reals:
        """The shortest wavevectors that give these cilia the same phases as `k`, (..., 2)."""
        return k

    def shortest(self, separations: Reals) -> Reals:
        """Differences of `coordinates`, the short way round if the array closes on itself."""
        return separations

    def on_wall(self, vectors: Reals) -> Reals:
        """Turn a vector at each cilium from the axes of `coordinates` to x and y."""
        return vectors

    def offsets(self, phases: Reals, k: Reals) -> Reals:
        """φ̄ + k·r, which a perfect wave makes the same for all cilia."""
        return phases + self.coordinates @ k

    def order(self, phases: Reals, k: Reals) -> float:
        """The mean order of one or more frames."""
        orders = [abs(np.exp(1j * row).mean()) for row in np.atleast_2d(self.offsets(phases, k))]
        return min(1.0, float(np.mean(orders)))


def generate_lattice(cells: Integers) -> bool:
    """Whether sums and differences of the steps `cells` (M, 2) lead to every site."""
    rest = cells[cells.any(axis=1)]
    while np.count_nonzero(rest[:, 0]) > 1:  # Euclid's algorithm on the first column
        least = np.where(rest[:, 0], abs(rest[:, 0]), np.inf).argmin()
        multiples = np.rint(rest[:, 0] / rest[least, 0]).astype(np.int64)
        multiples[least] = 0
        rest = rest - np.outer(multiples, rest[least])
    return bool(abs(rest[:, 0]).sum() == 1 and np.gcd.reduce(rest[rest[:, 0] == 0, 1]) == 1)


class PeriodicSites(RunSites):
    """The sites of a whole periodic array, in any order.

    `cilium_at` has the shape of the box, and holds the index of the cilium at each site.
    """

    def __init__(
        self, positions: Reals, lattice: Lattice, cells: Integers, cilium_at: Integers
    ) -> None:
        self.positions, self.lattice = positions, lattice
        self.cells, self.cilium_at = cells, cilium_at
        self.spacing, self.basis, self.search_cost = lattice.spacing, lattice.basis, len(positions)
        self.shape, self.rank = cilium_at.shape, sum(side > 1 for side in cilium_at.shape)

    @classmethod
    def filling(
        cls, positions: Reals, lattice: Lattice, shape: tuple[int, ...]
    ) -> "PeriodicSites | None":
        """The sites, or None unless each site of the box holds exactly one of the `positions`."""
        cells = cells_on(lattice.basis, positions)
        if cells is None or len(shape) != 2 or len(cells) != np.prod(shape):
            return None
        cilium_at = np.full(shape, -1)
        cilium_at[tuple((cells % shape).T)] = np.arange(len(cells))
        return cls(positions, lattice, cells, cilium_at) if cilium_at.min() >= 0 else None

    def dominant(self, patterns: Reals) -> Reals:
        power = sum(abs(fft.ifft2(np.exp(1j * p[self.cilium_at]))) ** 2 for p in patterns)
        turns = np.divide(np.unravel_index(np.argmax(power), self.shape), self.shape)
        return self.fold(turns @ self.lattice.reciprocal)

    def fold(self, k: Reals) -> Reals:
        return self.lattice.fold(k)

    def shortest(self, separations: Reals) -> Reals:
        return plane.fold(self.lattice.basis * np.reshape(self.shape, (2, 1)), separations)


def cells_on(basis: Reals, positions: Reals) -> Integers | None:
    """Whole coordinates from 0 up, (N, len(basis)), if the `positions` lie on such a lattice."""
    relative = positions - positions[0]
    cells = np.rint(relative @ np.linalg.pinv(basis)).astype(np.int64)
    if abs(relative - cells @ basis).max() > 1e-3 * np.linalg.norm(basis, axis=1).min():
        return None
    return cells - cells.min(axis=0)


class RingSites(RunSites):
    """Cilia round a circle, whose waves run along it and close on themselves.

    `coordinates` are (arc length, 0), anticlockwise, so that k = (winding number / radius, 0).
    `site_count` includes the gaps where a cilium is missing.
    """

    rank = 1

    def __init__(self, positions: Reals, radius: float, bearings: Reals, site_count: int) -> None:
        self.positions, self.radius = positions, radius
        self.bearings, self.site_count = bearings, site_count
        self.spacing = 2 * radius * np.sin(np.pi / site_count)
        self.search_cost = _BINS_PER_GAP * site_count
        turns = (bearings - bearings[0]) / (2 * np.pi)
        self._bins = np.rint(turns * self.search_cost).astype(int) % self.search_cost

    @classmethod
    def through(cls, positions: Reals) -> "RingSites | None":
        """The ring that three or more `positions` form, if they do."""
        centred = positions - positions.mean(axis=0)
        scale = abs(centred).max()
        columns = np.column_stack([2 * centred / scale, np.ones(len(centred))])
        centre = np.linalg.lstsq(columns, np.sum(centred**2, axis=1) / scale)[0][:2]
        radials = (centred - centre) @ (1, 1j)
        radius, bearings = float(abs(radials).mean()), np.angle(radials)
        gaps = np.diff(np.sort(bearings), append=bearings.min() + 2 * np.pi)
        usual = np.median(gaps)
        if gaps.max() > min(_WIDEST_GAP * usual, 0.99 * np.pi):
            return None
        if abs(abs(radials) - radius).max() > _OFF_CIRCLE * radius * min(usual, 0.5):
            return None
        return cls(positions, radius, bearings, int(np.rint(gaps / usual).clip(1).sum()))

    @property
    def coordinates(self) -> Reals:
        return np.outer(self.bearings, (self.radius, 0))

    def winding(self, k: Reals) -> int:
        return round(float(k[0] * self.radius))

    def dominant(self, patterns: Reals) -> Reals:
        binned = np.zeros((self.search_cost, len(patterns)), complex)
        np.add.at(binned, self._bins, np.exp(1j * patterns.T))
        power = np.sum(abs(fft.ifft(binned, axis=0)) ** 2, axis=1)
        windings = self.site_count // 2 - np.arange(self.site_count)
        return np.array([windings[power[windings].argmax()] / self.radius, 0.0])

    def fold(self, k: Reals) -> Reals:
        return _wrapped(k, self.site_count / self.radius)

    def on_wall(self, vectors: Reals) -> Reals:
        return vectors[:, :1] * np.column_stack([-np.sin(self.bearings), np.cos(self.bearings)])

    def shortest(self, separations: Reals) -> Reals:
        return _wrapped(separations, 2 * np.pi * self.radius)


def _wrapped(values: Reals, period: float) -> Reals:
    return values - period * np.ceil(values / period - 0.5 - 1e-9)


class OpenSites(RunSites):
    """Cilia with open edges: a patch of a lattice, a row, or scattered.

    Any k is possible: a padded FFT finds the peaks, and Newton's method finds their tops.
    """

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
        self.search_cost = int(np.prod(self._grid)) + 8 * len(positions)

    @cached_property
    def _dual(self) -> Reals:
        return 2 * np.pi * np.linalg.pinv(self._bin).T

    @cached_property
    def _whitening(self) -> Reals:
        """The map to coordinates in which every peak is about one unit wide in each direction."""
        along = self._centred @ self.directions.T
        return np.linalg.inv(np.linalg.cholesky(along.T @ along / len(along))) @ self.directions

    @cached_property
    def _moments(self) -> Reals:
        """1, r and r⊗r in whitened coordinates, (1 + d + d², N), as the weights of a mean."""
        r = self._whitening @ self._centred.T
        return np.vstack([np.ones_like(r[0]), r, *(r * row for row in r)]) / r.shape[1]

    def dominant(self, patterns: Reals) -> Reals:
        if not self.rank:
            return np.zeros(2)
        signals = np.exp(1j * patterns)
        tops = [self._climb(k, signals) for k in self._peaks(signals)]
        highest = max(power for _, power in tops)
        return min((self.fold(k) for k, power in tops if power >= _TIE * highest), key=_norm)

    def fold(self, k: Reals) -> Reals:
        if self.basis is None:
            return k
        if len(self.basis) == 2:
            return plane.fold(self._dual, k)
        return k - np.round(k @ self.basis.T / (2 * np.pi)) @ self._dual

    def _peaks(self, signals: Complexes) -> Reals:
        """The wavevectors of the highest local maxima of the FFT's power."""
        power = sum(abs(fft.ifftn(self._binned(signal))) ** 2 for signal in signals)
        assert isinstance(power, np.ndarray)
        bins = np.argwhere(power == ndimage.maximum_filter(power, 3, mode="wrap"))
        k = self.fold(((bins / self._grid + 0.5) % 1 - 0.5) @ self._dual)
        heights = power[tuple(bins.T)]
        if self.basis is None:
            heights = heights * (np.linalg.norm(k, axis=1) * self.spacing <= _REACH)
        best = np.argsort(-heights, kind="stable")[:_CANDIDATES]
        return k[best[heights[best] >= 0.5 * heights.max()]]  # the bins can miss half a peak

    def _binned(self, signal: Complexes) -> Complexes:
        grid = np.zeros(self._grid, complex)
        np.add.at(grid, tuple((self.cells % self._grid).T), signal)
        return grid

    def _climb(self, k: Reals, signals: Complexes) -> tuple[Reals, float]:
        """The top of the peak near `k`, and its power."""
        for _ in range(30):
            power, slope, curvature = self._power_terms(k, signals)
            eigenvalues, eigenvectors = np.linalg.eigh(-curvature)
            step = eigenvectors @ (
                slope @ eigenvectors / np.maximum(eigenvalues, 0.1 * power + 1e-300)
            )
            step /= max(1.0, 2 * _norm(step))
            k = k + step @ self._whitening
            if _norm(step) < 1e-6:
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
    """The FFT's shape: twice the extent of the cells. Very sparse arrays wrap round less."""
    sides = np.maximum(2.0 * (cells.max(axis=0) + 1), 32)
    while sides.prod() > most:
        sides[sides.argmax()] /= 2
    return tuple(fft.next_fast_len(int(side)) for side in sides)


def _norm(vector: Reals) -> float:
    return float(np.linalg.norm(vector))
