"""Geometry of 2D lattices given by a basis whose rows are the lattice vectors."""

import numpy as np

from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.errors import InputError

_MOST_CELLS = 1e9  # from the origin, beyond which round-off blurs a place within a cell
# The pull toward the origin and the push sideways that break ties. Both are well above round-off.
_INWARD, _ASIDE = 1 - 1e-12, np.array([7e-14, 3e-14])
# Around a reduced basis these are the only cells that can be nearer than the rounded one.
_NEIGHBOURS = np.array([(0, 0), (1, 0), (0, 1), (1, 1), (1, -1)])
_NEIGHBOURS = np.concatenate([_NEIGHBOURS, -_NEIGHBOURS[1:]])


def reduction(basis: Reals) -> Integers:
    """The integer matrix that turns `basis` into the lattice's two shortest vectors."""
    change = np.eye(2, dtype=np.int64)
    while True:
        short, long = change @ basis
        if short @ short > long @ long:
            change = change[::-1].copy()
            continue
        overlap = long @ short / (short @ short)
        if abs(overlap) <= 0.5 + 1e-12:
            return change
        change[1] -= round(overlap) * change[0]


def reduced(basis: Reals) -> Reals:
    """The lattice's two shortest vectors, the shorter first. A row or none stays as it is."""
    return reduction(basis) @ basis if len(basis) == 2 else basis


def shortest_length(basis: Reals) -> float:
    return float(np.linalg.norm(reduced(basis)[0]))


def dual(basis: Reals) -> Reals:
    """The reciprocal basis: a_i · b_j = 2π δ_ij."""
    return 2 * np.pi * np.linalg.inv(basis).T


def cells_within(basis: Reals, radius: float) -> Integers:
    """Integer coordinates (N, 2) of the points within `radius`, nearest first, origin included."""
    change = reduction(basis)
    extents = (radius * np.linalg.norm(dual(change @ basis), axis=1) / (2 * np.pi)).astype(int) + 1
    box = np.meshgrid(*(np.arange(-extent, extent + 1) for extent in extents), indexing="ij")
    cells = np.stack(box, axis=-1).reshape(-1, 2) @ change
    distances = np.linalg.norm(cells @ basis, axis=1)
    return cells[np.argsort(distances, kind="stable")][: np.sum(distances <= radius)]


def nearest_cells(basis: Reals, offsets: Reals) -> Integers:
    """The integer coordinates of `offsets` (..., 2), which lie on or near lattice points."""
    return np.rint(offsets @ np.linalg.inv(basis)).astype(np.int64)


def common_period(basis: Reals, wavevectors: Reals, longest: int = 256) -> int | None:
    """The least n for which n times every wavevector (N, 2) is a reciprocal vector, if any."""
    fractions = np.unique(wavevectors @ basis.T / (2 * np.pi))
    periods = np.arange(1, longest + 1)
    for some in np.array_split(fractions, 1 + len(fractions) // 256):
        multiples = np.outer(periods, some)
        periods = periods[(np.abs(multiples - np.rint(multiples)) < 1e-11).all(axis=1)]
    return int(periods[0]) if len(periods) else None


def one_of_each_pair(cells: Integers) -> Integers:
    """One cell of each pair ±cell, without the origin."""
    return cells[(cells[:, 0] > 0) | ((cells[:, 0] == 0) & (cells[:, 1] > 0))]


def fold(basis: Reals, points: Reals) -> Reals:
    """Each of `points` (..., 2) less the lattice point nearest to it.

    Ties do not depend on round-off. The lattice point nearer the origin wins, so that a point on
    the edge of the central cell stays. If two are as near, a fixed direction decides.
    """
    short = reduced(basis)
    leaning = _INWARD * points - _ASIDE * np.linalg.norm(short[0])
    cells = np.round(leaning @ np.linalg.inv(short))
    if np.abs(cells).max(initial=0) > _MOST_CELLS:
        raise InputError(
            f"a vector with a component of {np.abs(points).max():.3g} lies so many cells out that "
            "round-off blurs its place in one; give it in the model's units"
        )
    rounded, shifts = cells @ short, _NEIGHBOURS @ short
    gains = (leaning - rounded) @ shifts.T - (shifts**2).sum(axis=1) / 2
    return points - rounded - shifts[gains.argmax(axis=-1)]


def voronoi_corners(basis: Reals) -> Reals:
    """The corners, anticlockwise, of the region nearer the origin than any other lattice point."""
    first, second = reduced(basis)
    if first @ second < 0:
        second = -second
    ring = np.array([first, second, second - first, -first, -second, first - second])
    sides = np.stack([ring, np.roll(ring, -1, axis=0)], axis=1)
    corners = np.linalg.solve(sides, (sides**2).sum(axis=-1, keepdims=True) / 2)[..., 0]
    steps = np.linalg.norm(corners - np.roll(corners, 1, axis=0), axis=1)
    corners = corners[steps > 1e-9 * steps.max()]
    return corners[np.argsort(np.arctan2(corners[:, 1], corners[:, 0]))]
