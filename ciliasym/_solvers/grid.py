"""Cilia on the sites of a box cut from a lattice, and finding such a box under plain positions."""

from dataclasses import dataclass
from itertools import combinations
from math import prod

import numpy as np
from scipy.spatial import KDTree

from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.errors import InputError
from ciliasym._base.memory import require_memory
from ciliasym._model import plane
from ciliasym._model.lattice import Lattice
from ciliasym._model.plane import nearest_cells

_NUMBERS_PER_SITE = 36  # its point, its near pairs and the stages of an integrator
_DIRECTIONS = np.array([(1, 0), (0, 1), (1, 1), (1, -1)])
_OFF_LINE = 1e-3  # of the spacing: nearer than this to a row of sites, a site is taken to be in it


@dataclass(frozen=True, eq=False)
class Grid:
    """A box of sites of a lattice. Site [i, j] is at i·a1 + j·a2."""

    lattice: Lattice
    shape: tuple[int, int]
    occupied: Integers | None = None  # the flat index of each cilium; None fills a periodic box

    @classmethod
    def around(cls, lattice: Lattice, roots: Reals) -> "Grid":
        """The open grid that just holds `roots` (N, 2), which are sites of the lattice."""
        cells = nearest_cells(lattice.basis, roots)
        i, j = (cells - cells.min(axis=0)).T
        shape = int(i.max()) + 1, int(j.max()) + 1
        return cls(lattice, shape, i * shape[1] + j)

    @property
    def periodic(self) -> bool:
        return self.occupied is None

    @property
    def size(self) -> int:
        return prod(self.shape)

    def cilium_at(self) -> Integers:
        """The number of the cilium at each site, or −1 where there is none."""
        if self.occupied is None:
            return np.arange(self.size, dtype=np.int32).reshape(self.shape)
        numbers = np.full(self.size, -1, np.int32)
        numbers[self.occupied] = np.arange(len(self.occupied))
        return numbers.reshape(self.shape)

    def spanning(self, cells: Integers) -> Integers:
        """The `cells` (K, 2) by which two of its sites, or their periodic images, can differ."""
        return cells if self.periodic else cells[(np.abs(cells) < self.shape).all(axis=1)]


def require_room(grid: Grid, further_numbers: float = 0) -> None:
    """Refuse a grid that cannot fit in memory, before anything is built on it."""
    require_memory(
        "an array of {:,} × {:,} sites".format(*grid.shape),
        _NUMBERS_PER_SITE * grid.size + further_numbers,
        "use a smaller shape or a larger tol",
    )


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

    Positions on one line get a lattice whose further rows are at least `row_gap` away.
    """
    if not (found := lattice_under(positions, slack)):
        return None
    basis, offsets = found[0], positions - positions[0]
    if len(basis) == 1:
        across = basis[0, ::-1] * (-1, 1)
        basis = np.array([basis[0], across * max(1, row_gap / np.linalg.norm(across))])
    # Any two of these directions make a basis, but for the two diagonals.
    changes = [np.array(pair) for pair in combinations(_DIRECTIONS, 2)][:-1]
    try:
        lattices = [Lattice(*(change @ basis)) for change in changes]
    except InputError:  # rows too far apart to count as a lattice
        return None
    grids = (Grid.around(lattice, offsets) for lattice in lattices)
    return min(grids, key=lambda grid: grid.size)
