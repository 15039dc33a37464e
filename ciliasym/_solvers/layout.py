"""Where the roots of an array stand, and which of them feel one another.

Each layout knows how to sum over its own sites pair by pair. Over a whole plane that would never
end, which leaves the sum to the other solvers.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from math import comb
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ciliasym._base.arrays import Integers, Reals
from ciliasym._hydrodynamics.sums.chain import chain_images
from ciliasym._model import plane
from ciliasym._model.fluid import Green
from ciliasym._model.lattice import box_periods, dimensions
from ciliasym._model.neighbourhood import Neighbourhood
from ciliasym._solvers.grid import Grid, require_room
from ciliasym._solvers.pairs import PairBlock, all_pairs, image_pairs, lattice_pairs, lattice_work


class DirectSum(NamedTuple):
    """The pairs of a layout, counted before they are listed."""

    pairs: float  # of roots
    runs: float  # that start at a root
    summary: str
    listed: Callable[[Integers, float], list[PairBlock]]  # from the counts of points, and the cost


@dataclass(frozen=True, eq=False)
class Layout:
    """Roots (N, 2) that all feel one another, with nothing beyond them."""

    roots: Reals
    grid: Grid | None = None  # the sites on which they are known to stand

    @property
    def count(self) -> int:
        return len(self.roots)

    @property
    def periods(self) -> Reals:
        """The array repeats along these rows: none if it is open, one for a chain, or two."""
        grid = self.grid
        return box_periods(grid.lattice, grid.shape) if grid and grid.periodic else np.empty((0, 2))

    @property
    def least_distance(self) -> float:
        """No two roots, or their images, are nearer."""
        if self.grid:
            return plane.shortest_length(self.grid.lattice.basis)
        return float(KDTree(self.roots).query(self.roots, [2])[0].min()) if self.count > 1 else 0.0

    @property
    def neighbourhood(self) -> Neighbourhood | None:
        """The sites of the lattice that act on a root. None stands for the other roots alone."""
        return None

    @property
    def all_couple(self) -> bool:
        return not self.neighbourhood or self.neighbourhood.endless

    def direct_sum(self, green: Green, reach: float, height: float) -> DirectSum | None:
        """For points that stay within `reach` of their roots along the wall, and below `height`."""
        listed = partial(all_pairs, self.roots)
        return DirectSum(comb(self.count, 2), self.count, "every pair summed directly", listed)


@dataclass(frozen=True, eq=False)
class ListedNeighbours(Layout):
    """An open or a periodic grid, on which only some `neighbours` couple."""

    grid: Grid
    neighbours: Neighbourhood = field(kw_only=True)

    @property
    def neighbourhood(self) -> Neighbourhood:
        return self.neighbours

    def direct_sum(self, green: Green, reach: float, height: float) -> DirectSum:
        cells = self.neighbours.half_listed
        pairs, listed = lattice_work(self.grid, cells), partial(lattice_pairs, self.grid, cells)
        return DirectSum(pairs, 0, f"{2 * len(cells)} neighbours directly", listed)


@dataclass(frozen=True, eq=False)
class Periodic(Layout):
    """A box of a lattice with all its images. Over a plane there is no direct sum."""

    grid: Grid

    @property
    def neighbourhood(self) -> Neighbourhood:
        return Neighbourhood(self.grid.lattice)

    def direct_sum(self, green: Green, reach: float, height: float) -> DirectSum | None:
        return None


class PeriodicChain(Periodic):
    """A stretch of a chain with all its images, whose endless sum a few weighted ones replace."""

    def direct_sum(self, green: Green, reach: float, height: float) -> DirectSum:
        period = float(np.linalg.norm(self.periods))
        shifts, weights = chain_images(green, period, np.hypot(period + 2 * reach, 2 * height))
        along = shifts[:, None] * self.periods / period

        def listed(counts: Integers, cost: float) -> list[PairBlock]:
            within = all_pairs(self.roots, counts, cost / len(shifts))
            return within + image_pairs(self.roots, counts, along, weights, cost)

        pairs, runs = (len(shifts) + 0.5) * self.count**2, 2 * self.count
        return DirectSum(pairs, runs, "every pair and its images summed directly", listed)


def lattice_layout(roots: Reals, grid: Grid, sites: Neighbourhood) -> Layout:
    """The layout of a periodic array, or of a piece of a carpet."""
    if not sites.endless:
        require_room(grid)
        return ListedNeighbours(roots, grid, neighbours=sites)
    if not grid.periodic:
        return Layout(roots, grid)
    return {1: PeriodicChain, 2: Periodic}[dimensions(grid.lattice)](roots, grid)
