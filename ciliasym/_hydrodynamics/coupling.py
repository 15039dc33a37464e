"""The coupling of two beads, K(r; φ, φ′) = dR/dφ · G · dR/dφ′, at unit viscosity.

The bead at angle φ feels the flow and is rooted at r from the bead at φ′, which drives it. K is
smooth in both angles, so its table in `trig_basis` converges exponentially, and by reciprocity
the table at −r is the transpose of that at r.
"""

import numpy as np

from ciliasym._base.arrays import Complexes, Reals
from ciliasym._base.errors import ConvergenceError
from ciliasym._hydrodynamics.polar import blocks
from ciliasym._hydrodynamics.trig import project_both, truncation_bounds
from ciliasym._model.path import BeadPath
from ciliasym._model.series import uniform_angles
from ciliasym.generated.blake import blake_coupling
from ciliasym.generated.split import smooth_blake, smooth_blake_fourier

_MOST_MODES = 600


def sample_count(modes: int) -> int:
    """Enough angles that aliasing stays well below the error of truncating at `modes`."""
    return 2 * modes + 2


def coupling_table(path: BeadPath, separations: Reals, modes: int) -> Reals:
    """Coefficients (N, 2·modes + 1, 2·modes + 1) of K at `separations` (N, 2)."""
    return _tabulate(path, separations, modes, None)


def smooth_coupling_table(path: BeadPath, separations: Reals, modes: int, xi: float) -> Reals:
    """As `coupling_table`, for the smooth part of the Blake tensor."""
    return _tabulate(path, separations, modes, xi)


def _tabulate(path: BeadPath, separations: Reals, modes: int, xi: float | None) -> Reals:
    angles = uniform_angles(sample_count(modes))
    position, tangent = path.position(angles), path.velocity(angles)
    offset, heights = position[:, None, :2] - position[:, :2], position[:, 2]
    table = np.empty((len(separations), 2 * modes + 1, 2 * modes + 1))
    for rows in blocks(len(separations), 24 * len(angles) ** 2):
        x, y = (separations[rows, axis, None, None] + offset[..., axis] for axis in (0, 1))
        if xi is None:
            tangents = (*tangent.T[..., None], *tangent.T)
            values = blake_coupling(x, y, heights[:, None], heights, *tangents)
        else:
            tensors = smooth_blake(x, y, heights[:, None], heights, xi)
            values = np.einsum("nabij,abij->nab", tensors, _outer(tangent))
        table[rows] = project_both(values, modes)
    return table


def _outer(tangent: Reals) -> Reals:
    return tangent[:, None, :, None] * tangent[None, :, None, :]


def smooth_coupling_spectrum(
    path: BeadPath, lengths: Reals, directions: Reals, modes: int, xi: float
) -> Complexes:
    """The in-plane transform of `smooth_coupling_table` on a polar grid of wavevectors."""
    angles = uniform_angles(sample_count(modes))
    position, tangent = path.position(angles), path.velocity(angles)
    heights = position[:, 2]
    # The tensor is needed along one ray only: for the others, turn the orbit instead.
    cos, sin, zero = np.cos(directions), np.sin(directions), np.zeros_like(directions)
    turns = np.array([[cos, sin, zero], [-sin, cos, zero], [zero, zero, zero + 1]]).T
    pairs = np.stack([_outer(turned) for turned in tangent @ turns])
    ahead = (position @ turns)[..., 0]
    tensors = smooth_blake_fourier(lengths[:, None, None], 0.0, heights[:, None], heights, xi)
    values = np.einsum("labij,dabij->ldab", tensors, pairs, optimize=True)
    shifts = np.exp(1j * lengths[:, None, None] * ahead)
    return project_both(values * shifts[..., :, None] * shifts[..., None, :].conj(), modes)


def resolved_table(path: BeadPath, separation: Reals, tolerance: float) -> Reals:
    """The smallest table of K at one separation whose error is within `tolerance`."""
    modes = 12 + 4 * path.position.order
    while modes <= _MOST_MODES:
        table = coupling_table(path, separation[None], modes)[0]
        rounding = 1e-15 * modes**1.5 * np.abs(table).max()
        needed = int(np.argmax(truncation_bounds(table) <= max(tolerance, rounding)))
        if needed + 2 + modes // 8 <= modes:
            return table[: 2 * needed + 1, : 2 * needed + 1]
        modes += modes // 2
    raise ConvergenceError(
        "beads of cilia ({:.4g}, {:.4g}) apart pass too close for {} modes to resolve; "
        "widen the spacing or shrink radius".format(*separation, _MOST_MODES)
    )
