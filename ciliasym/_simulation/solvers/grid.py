"""Cilia on the sites of a box cut from a lattice, and finding such a box under plain positions."""

from dataclasses import dataclass
from itertools import combinations
from math import prod

import numpy as np
from scipy.fft import next_fast_len

from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.errors import InputError
from ciliasym._model import plane
from ciliasym._model.lattice import Lattice
from ciliasym._model.plane import nearest_cells

_DIRECTIONS = np.array([(1, 0), (0, 1), (1, 1), (1, -1)])
_OFF_LINE = 1e-3  # of the spacing: nearer than this to a row of sites, a site is taken to be in it


@dataclass(frozen=True, eq=False)
class Grid:
    lattice: Lattice
    shape: tuple[int, int]
    sites: Integers | None = None  # the flat index of each cilium; None fills a periodic box

    @classmethod
    def around(cls, lattice: Lattice, cells: Integers) -> "Grid":
        """The open grid that just holds `cells` (N, 2)."""
        i, j = (cells - cells.min(axis=0)).T
        shape = int(i.max()) + 1, int(j.max()) + 1
        return cls(lattice, shape, i * shape[1] + j)

    @property
    def periodic(self) -> bool:
        return self.sites is None

    @property
    def size(self) -> int:
        return prod(self.shape)

    @property
    def padded(self) -> tuple[int, int]:
        """The size of transforms: with open edges, so large that no pair wraps round."""
        if self.periodic:
            return self.shape
        first, second = (next_fast_len(2 * side - 1, real=True) for side in self.shape)
        return first, second

    @property
    def half(self) -> tuple[int, int]:
        """The shape of the wavevectors that rfft2 gives."""
        return self.padded[0], self.padded[1] // 2 + 1

    def owners(self) -> Integers:
        """The cilium at each site, or −1."""
        if self.sites is None:
            return np.arange(self.size).reshape(self.shape)
        owners = np.full(self.size, -1)
        owners[self.sites] = np.arange(len(self.sites))
        return owners.reshape(self.shape)


def grid_under(positions: Reals, shortest: Reals, slack: float, row_gap: float) -> Grid | None:
    """The grid on whose sites all `positions` lie to within `slack`, if there is one.

    `shortest` is the least separation of two of them. A lone row gets others `row_gap` away.
    """
    offsets = positions - positions[0]
    spacing = np.linalg.norm(shortest)
    across = np.array([-shortest[1], shortest[0]]) / spacing
    heights = np.abs(offsets @ across)
    heights[heights < _OFF_LINE * spacing] = np.inf
    one_row = np.isinf(heights.min())
    second = max(spacing, row_gap) * across if one_row else offsets[heights.argmin()]
    basis = plane.reduced(np.array([shortest, second]))

    cells = nearest_cells(basis, offsets)
    for _ in range(2):  # two neighbours fix the basis too roughly for a long patch
        basis = basis + np.linalg.lstsq(cells, offsets - cells @ basis)[0]
    if np.abs(offsets - cells @ basis).max() > slack:
        return None
    changes = [np.array(pair) for pair in combinations(_DIRECTIONS, 2)][:-1]  # the last skips sites
    try:
        lattices = [Lattice(*(change @ basis)) for change in changes]
    except InputError:  # rows too far apart to count as a lattice
        return None
    grids = (Grid.around(lattice, nearest_cells(lattice.basis, offsets)) for lattice in lattices)
    return min(grids, key=lambda grid: grid.size)
