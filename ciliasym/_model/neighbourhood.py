"""Which sites of a lattice act on the cilium at its origin."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from ciliasym._base import checks, limits
from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.errors import InputError
from ciliasym._model import plane
from ciliasym._model.lattice import Lattice, dimensions, nearest_sites

# None for all sites, a distance, or separations (N, 2).
Neighbours: TypeAlias = float | Sequence[Sequence[float]] | Reals | None

_MOST_NEIGHBOURS = 20_000
_ROUNDED = 1e-3  # of the spacing, so that a separation typed to a few digits is accepted


@dataclass(frozen=True)
class Neighbourhood:
    """Every site of `lattice`, or only ±`cells`."""

    lattice: Lattice
    cells: tuple[tuple[int, int], ...] | None = None

    @classmethod
    def of(cls, lattice: Lattice, neighbours: Neighbours) -> "Neighbourhood":
        """The sites that `neighbours` names, once `checked_neighbours` has passed it."""
        if neighbours is None:
            return cls(lattice)
        if (given := np.array(neighbours)).ndim:
            half = plane.one_of_each_pair(nearest_sites(lattice, given))
            half = half[np.argsort(np.linalg.norm(half @ lattice.basis, axis=1), kind="stable")]
        else:
            half = half_within(lattice, float(given))
        return cls(lattice, tuple((i, j) for i, j in half.tolist()))

    @property
    def endless(self) -> bool:
        return self.cells is None

    @property
    def half_listed(self) -> Integers:
        """One of each ±cell, nearest first, where the neighbourhood is not endless."""
        return np.array(self.cells)

    def half_within(self, radius: float) -> Integers:
        """One of each ±cell that acts from within `radius`, nearest first."""
        if self.endless:
            return half_within(self.lattice, radius)
        distances = np.linalg.norm(self.half_listed @ self.lattice.basis, axis=1)
        return self.half_listed[distances <= radius * (1 + 1e-9)]


def half_within(lattice: Lattice, radius: float) -> Integers:
    """One of each ±cell within `radius`, nearest first."""
    radius *= 1 + 1e-9  # keeps a ring of equally distant sites together whatever the round-off
    if dimensions(lattice) == 1:
        return np.outer(np.arange(1, int(radius / lattice.spacing) + 1), (1, 0))
    return plane.one_of_each_pair(plane.cells_within(lattice.basis, radius))


def checked_neighbours(neighbours: object, lattice: Lattice) -> Neighbours:
    """`neighbours` as None, a distance, or a tuple of separations that join sites."""
    if neighbours is None:
        return None
    given = checks.reals("neighbours", neighbours)
    if not given.ndim:
        return _checked_distance(float(given), lattice)
    if given.ndim != 2 or given.shape[1] != 2 or not len(given):
        raise InputError(
            f"neighbours has shape {given.shape}; give a distance, or separations in shape (N, 2)"
        )
    _require_few(len(given))
    cells = nearest_sites(lattice, given)
    sites, listed = cells @ lattice.basis, set(map(tuple, cells.tolist()))
    for (i, j), separation, site in zip(cells.tolist(), given, sites, strict=True):
        shown = "neighbours holds ({:.6g}, {:.6g})".format(*separation)
        if np.linalg.norm(separation - site) > _ROUNDED * lattice.spacing:
            nearest = "({:.8g}, {:.8g})".format(*site)
            raise InputError(f"{shown}, which joins no two sites; the nearest is {nearest}")
        if not (i or j):
            raise InputError(f"{shown}, but a cilium is not its own neighbour; leave it out")
        if (-i, -j) not in listed:
            raise InputError(f"{shown} without its opposite; cilia couple both ways, so add it")
    if len(listed) < len(given):
        raise InputError("neighbours holds a separation twice; give each once")
    return tuple(map(tuple, given.tolist()))


def _checked_distance(distance: float, lattice: Lattice) -> float:
    if distance * (1 + 1e-9) < lattice.spacing:
        raise InputError(
            f"neighbours = {distance:g} reaches no other cilium; give a distance of at least the "
            f"spacing, {lattice.spacing:g}"
        )
    spacings = min(distance / lattice.spacing, 1e9)
    in_disc = np.pi * spacings**2 * lattice.spacing**2 / lattice.area
    _require_few(int(2 * spacings if dimensions(lattice) == 1 else in_disc))
    return distance


def _require_few(count: int) -> None:
    limits.require_at_most(
        "the number of neighbours", count, _MOST_NEIGHBOURS, "give fewer, or None for all of them"
    )
