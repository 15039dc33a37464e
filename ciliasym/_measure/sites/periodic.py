"""The sites of a whole periodic array, in any order."""

import numpy as np
from scipy import fft

from ciliasym._base.arrays import Integers, Reals
from ciliasym._measure.sites.base import Sites
from ciliasym._model import plane
from ciliasym._model.lattice import Lattice


class PeriodicSites(Sites):
    """`owners`, in the shape of the box, holds the cilium at each of its sites."""

    def __init__(
        self, positions: Reals, lattice: Lattice, cells: Integers, owners: Integers
    ) -> None:
        self.positions, self.lattice, self.cells, self.owners = positions, lattice, cells, owners
        self.spacing, self.basis, self.effort = lattice.spacing, lattice.basis, len(positions)
        self.shape, self.rank = owners.shape, sum(side > 1 for side in owners.shape)

    @classmethod
    def filling(
        cls, positions: Reals, lattice: Lattice, shape: tuple[int, ...]
    ) -> "PeriodicSites | None":
        """None unless each site of the box holds exactly one of the `positions`."""
        cells = cells_on(lattice.basis, positions)
        if cells is None or len(shape) != 2 or len(cells) != np.prod(shape):
            return None
        owners = np.full(shape, -1)
        owners[tuple((cells % shape).T)] = np.arange(len(cells))
        return cls(positions, lattice, cells, owners) if owners.min() >= 0 else None

    def dominant(self, patterns: Reals) -> Reals:
        power = sum(abs(fft.ifft2(np.exp(1j * p[self.owners]))) ** 2 for p in patterns)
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
