"""Refuse an array in which two cilia can touch, given where each stands and how it is turned."""

import numpy as np
from scipy.spatial import KDTree

from ciliasym._base.arrays import Booleans, Integers, Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.errors import InputError
from ciliasym._model.neighbourhood import half_within
from ciliasym._model.series import uniform_angles
from ciliasym._model.stroke.contact import require_no_collision, safe_distance
from ciliasym._solvers.grid import Grid
from ciliasym._solvers.population import Population

_DIRECTIONS = 360
_SLANTS = np.radians([0, 15, -15, 30, -30, 45, -45, 60, -60, 75, -75])


def require_apart(cilia: Population, roots: Reals) -> None:
    order = np.lexsort(roots.T)
    repeated = np.flatnonzero(~np.diff(roots[order], axis=0).any(axis=1))
    if len(repeated):
        first, second = order[repeated[0] :][:2]
        raise InputError(
            "positions {} and {} are both ({:.6g}, {:.6g}), so their cilia collide; remove one of "
            "them".format(first, second, *roots[first])
        )
    if len(roots) < 2:
        return
    # The closest two first: in a heap of cilia, listing every close pair would take for ever.
    tree, reach = KDTree(roots), max(map(safe_distance, cilia.strokes))
    distances, nearest = tree.query(roots, k=[2])
    i, j = np.array([[distances.argmin()], nearest[distances.argmin()]])
    _require_pairs_apart(cilia, i, j, roots[i] - roots[j])
    i, j = tree.query_pairs(reach, output_type="ndarray").T
    _require_pairs_apart(cilia, i, j, roots[i] - roots[j])


def require_apart_in_box(cilia: Population, grid: Grid) -> None:
    """For a periodic array, in which a cilium may also meet an image."""
    owners = grid.owners()
    for cell in half_within(grid.lattice, max(map(safe_distance, cilia.strokes))):
        i, j = owners.ravel(), np.roll(owners, tuple(cell), (0, 1)).ravel()
        _require_pairs_apart(cilia, i, j, np.tile(cell @ grid.lattice.basis, (len(i), 1)))


def _require_pairs_apart(cilia: Population, i: Integers, j: Integers, separations: Reals) -> None:
    """Cilium i is rooted at `separations` from cilium j."""
    reach = max(map(safe_distance, cilia.strokes))
    if cilia.alike:
        distinct = np.unique(np.round(separations / reach, 9), axis=0, return_index=True)[1]
        require_no_collision(cilia.strokes[0], separations[distinct])
        return
    kinds = cilia.kinds[[i, j]] if len(cilia.kinds) else np.zeros((2, len(i)), int)
    turns = cilia.turn[[i, j]] if len(cilia.turn) else np.zeros((2, len(i)))
    suspects = np.flatnonzero(~_walled_off(cilia, kinds, turns, separations))
    suspects = suspects[np.argsort(np.linalg.norm(separations[suspects], axis=1))]
    for n in suspects:
        first, second = (cilia.strokes[kinds[side, n]].turned(turns[side, n]) for side in (0, 1))
        try:
            require_no_collision(first, separations[n : n + 1], second)
        except InputError as error:
            raise InputError(f"at positions {j[n]} and {i[n]}, {error}") from None


def _walled_off(cilia: Population, kinds: Integers, turns: Reals, separations: Reals) -> Booleans:
    """Which pairs have an upright plane between them, with room to spare."""
    directions = np.exp(1j * uniform_angles(_DIRECTIONS))
    extents = np.zeros((len(cilia.strokes), _DIRECTIONS))
    for kind in np.unique(kinds):
        stroke = cilia.strokes[kind]
        body = stroke.spheres(uniform_angles(64 * max(stroke.spheres.order, 1))).reshape(-1, 3)
        along = body[:, :2] @ np.array([directions.real, directions.imag])
        extents[kind] = along.max(axis=0) + stroke.thickness + 0.02 * stroke.reach
    apart = np.zeros(len(separations), bool)
    for rows in blocks(len(separations), 8 * len(_SLANTS)):
        gaps = separations[rows] @ (1, 1j)
        normals = np.angle(gaps)[:, None] + _SLANTS
        room = np.abs(gaps)[:, None] * np.cos(_SLANTS)
        for side, facing in enumerate((normals + np.pi, normals)):
            steps = np.rint((facing - turns[side, rows, None]) * (_DIRECTIONS / (2 * np.pi)))
            room -= extents[kinds[side, rows, None], steps.astype(int) % _DIRECTIONS]
        apart[rows] = room.max(axis=1) > 0
    return apart
