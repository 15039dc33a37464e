"""What every arrangement of cilia offers to the measurement of a wave."""

import numpy as np

from ciliasym._base.arrays import Integers, Reals


class Sites:
    """Roots `positions` (N, 2). On a lattice they are `origin + cells @ basis`."""

    positions: Reals
    spacing: float
    basis: Reals | None = None  # a row for each direction in which the array extends
    cells: Integers
    rank: int  # 1 for a row or a ring, and 2 for cilia that cover an area
    effort: int  # numbers transformed in the search for one frame's wavevector

    @property
    def places(self) -> Reals:
        """The coordinates r in which a wave is φ̄ = ωt − k·r."""
        return self.positions

    def dominant(self, patterns: Reals) -> Reals:
        """The k with the largest mean square order in some frames of phases, (frames, N)."""
        raise NotImplementedError

    def fold(self, k: Reals) -> Reals:
        """The shortest wavevectors that give these cilia the same phases as `k`, (..., 2)."""
        return k

    def shortest(self, separations: Reals) -> Reals:
        """Differences of `places`, taken the short way round where the array closes on itself."""
        return separations

    def on_wall(self, vectors: Reals) -> Reals:
        """A vector at each cilium, from the axes of `places` to x and y."""
        return vectors

    def offsets(self, phases: Reals, k: Reals) -> Reals:
        """φ̄ + k·r, which a perfect wave makes the same for all cilia."""
        return phases + self.places @ k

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
