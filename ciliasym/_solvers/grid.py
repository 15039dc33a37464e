"""Cilia on the sites of a box cut from a lattice, and finding such a box under plain positions."""

from dataclasses import dataclass
from itertools import combinations
from math import prod

import numpy as np
from scipy.fft import next_fast_len
from scipy.spatial import KDTree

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
    def periods(self) -> Reals:
        """A periodic box repeats along these rows."""
        return (np.array(self.shape)[:, None] * self.lattice.basis)[: 2 - self.lattice.is_chain]

    @property
    def size(self) -> int:
        return prod(self.shape)

    @property
    def axis_order(self) -> int:
        """−1 where the axes of `box` are swapped: a lone column lies down, as rows are quicker."""
        return -1 if self.shape[1] == 1 else 1

    @property
    def box(self) -> tuple[int, int]:
        """The shape that is transformed."""
        first, second = self.shape[:: self.axis_order]
        return first, second

    @property
    def padded(self) -> tuple[int, int]:
        """The size of transforms: with open edges, so large that no pair wraps round."""
        if self.periodic:
            return self.box
        first, second = (next_fast_len(2 * side - 1, real=True) for side in self.box)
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


def lattice_under(positions: Reals, slack: float) -> tuple[Reals, Integers] | None:
    """A basis and cells that put `positions` (N, 2) within `slack` of the first + cells @ basis.

    The basis has one row if the positions lie on a line, and else two. None means no lattice.
    """
    if len(positions) < 2:
        return None
    offsets = positions - positions[0]
    distances, nearest = KDTree(offsets, balanced_tree=False).query(offsets, k=[2])
    closest, spacing = distances.argmin(), distances.min()
    if not spacing > slack:
        return None
    basis = offsets[nearest[closest]] - offsets[closest]
    heights = np.abs(offsets @ (basis[0, 1], -basis[0, 0])) / spacing
    rows = np.flatnonzero(heights > _OFF_LINE * spacing)
    if len(rows):
        lowest = rows[heights[rows] < (1 + _OFF_LINE) * heights[rows].min()]
        second = offsets[lowest[np.linalg.norm(offsets[lowest], axis=1).argmin()]]
        basis = plane.reduced(np.array([basis[0], second]))

    cells = np.rint(offsets @ np.linalg.pinv(basis))
    for _ in range(2):  # two neighbours fix the basis too roughly for a long patch
        basis = basis + np.linalg.lstsq(cells, offsets - cells @ basis)[0]
    if np.abs(offsets - cells @ basis).max() > slack:
        return None
    return basis, cells.astype(np.int64)


def smallest_grid(positions: Reals, slack: float, row_gap: float) -> Grid | None:
    """The smallest grid on whose sites all `positions` lie to within `slack`, if there is one.

    A lone row gets others at least `row_gap` away.
    """
    if not (found := lattice_under(positions, slack)):
        return None
    basis, offsets = found[0], positions - positions[0]
    if len(basis) == 1:
        across = basis[0, ::-1] * (-1, 1)
        basis = np.array([basis[0], across * max(1, row_gap / np.linalg.norm(across))])
    changes = [np.array(pair) for pair in combinations(_DIRECTIONS, 2)][:-1]  # the last skips sites
    try:
        lattices = [Lattice(*(change @ basis)) for change in changes]
    except InputError:  # rows too far apart to count as a lattice
        return None
    grids = (Grid.around(lattice, nearest_cells(lattice.basis, offsets)) for lattice in lattices)
    return min(grids, key=lambda grid: grid.size)
