"""Count the points about which the phase winds."""

import numpy as np
from scipy.spatial import Delaunay, QhullError

from ciliasym._base.arrays import Integers, Reals
from ciliasym._measure.sites import PeriodicSites, RunSites
from ciliasym._model import plane

_CORNERS = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])  # of a lattice cell, in order round it
_GAP = 2.5  # a triangle with a side this many times the usual spans a hole


def loops_of(sites: RunSites) -> Integers:
    """The smallest closed loops of cilia, (corners, loops): lattice cells, or else triangles."""
    if isinstance(sites, PeriodicSites):
        steps = _CORNERS @ plane.reduction(sites.lattice.basis)
        return np.array(
            [sites.cilium_at[tuple(((sites.cells + s) % sites.shape).T)] for s in steps]
        )
    if sites.rank < 2:
        return np.zeros((3, 0), int)
    return _small_triangles(sites) if sites.basis is None else _whole_cells(sites.cells)


def count_defects(offsets: Reals, loops: Integers) -> int:
    """How many loops the phase winds round, given its `offsets` from the dominant wave.

    Raw phases would not do: near the zone's edge they step by about π, which wraps either way.
    """
    turns = offsets[loops] / (2 * np.pi)
    return int(np.count_nonzero(np.rint(np.roll(turns, -1, axis=0) - turns).sum(axis=0)))


def _whole_cells(cells: Integers) -> Integers:
    """The cilia at the corners of each lattice cell that has all four, (4, cells)."""
    weights = (cells[:, 1].max() + 2, 1)
    keys = cells @ weights
    ranking = np.argsort(keys)
    wanted = keys + (_CORNERS @ weights)[:, None]
    found = ranking[np.searchsorted(keys[ranking], wanted).clip(max=len(keys) - 1)]
    return found[:, (keys[found] == wanted).all(axis=0)]


def triangles_of(sites: RunSites) -> Integers:
    """The corners of the Delaunay triangles, (3, triangles); none for cilia in one row."""
    points = (sites.positions - sites.positions.mean(axis=0)) / sites.spacing
    try:
        return Delaunay(points).simplices.T.astype(np.int64)
    except QhullError:
        return np.zeros((3, 0), int)


def _small_triangles(sites: RunSites) -> Integers:
    loops = triangles_of(sites)
    sides = np.linalg.norm(np.diff(sites.positions[loops[[0, 1, 2, 0]]], axis=0), axis=-1)
    return loops[:, sides.max(axis=0) <= _GAP * np.median(sides)] if loops.size else loops
