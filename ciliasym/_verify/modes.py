"""Stokes flow between flat boundaries, solved numerically for one Fourier mode at a time.

The state y = (u, σ·e_z) of a mode obeys dy/dz = A·y, and a force makes its stress jump. The states
that meet each boundary's conditions are carried to the force by the matrix exponential, and joined
there. Nothing here comes from the derivation, which works with formulas.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import expm, null_space

from ciliasym._base.arrays import Complexes, Reals
from ciliasym._verify.references import gauss_rule

NO_SLIP, NO_SHEAR = np.eye(6)[:3], np.eye(6)[[3, 4, 2]]

_UNFELT = 36  # q·distance, beyond which a mode has died away
_STEPS = 12  # after each, the states are made orthogonal, or the fastest would swamp the rest


class Boundaries(NamedTuple):
    """Each boundary is three rows, whose products with the state vanish there."""

    floor: Reals | None = None
    ceiling: Reals | None = None
    depth: float = np.inf
    viscosity_above: float = 0.0  # of a second fluid, whose stress the ceiling's rows see less
    closed: bool = False  # whether the ends allow no flux; if not, no mean pressure gradient


class SheetFlow(NamedTuple):
    """The flow of a level force on each unit of area. Each is a matrix that acts on that force."""

    velocity: Reals  # at the top
    flux: Reals
    pressure_gradient: Reals


def tensor_by_modes(boundaries: Boundaries, level: Reals, z: float, z0: float) -> Reals:
    """G at the separations `level`, (N, 2), by quadrature over all modes. z and z0 must differ."""
    furthest, reach = _UNFELT / abs(z - z0), np.linalg.norm(level, axis=1).max()
    even = np.linspace(0, furthest, 8 + int(furthest * reach / 12))[1:]
    q, weights = gauss_rule(np.r_[0, even[0] / 4.0 ** np.arange(7, 0, -1), even])
    count = 32 + int(1.2 * furthest * reach)
    directions = 2 * np.pi * np.arange(count) / count
    waves = np.exp(1j * q[:, None, None] * (level @ [np.cos(directions), np.sin(directions)]))
    modes = (weights * q)[:, None, None] * modes_along_x(boundaries, q, z, z0)
    turns = turn_matrices(directions)
    rays = np.tensordot(waves, modes, (0, 0))
    return (turns @ rays @ turns.swapaxes(1, 2)).mean(axis=1).real / (2 * np.pi)


def turn_matrices(angles: Reals) -> Reals:
    """Anticlockwise turns about the vertical, (..., 3, 3)."""
    cos, sin, zero = np.cos(angles), np.sin(angles), np.zeros_like(angles)
    rows = [[cos, -sin, zero], [sin, cos, zero], [zero, zero, zero + 1]]
    return np.moveaxis(np.array(rows), (0, 1), (-2, -1))


def modes_along_x(boundaries: Boundaries, q: Reals, z: float, z0: float) -> Complexes:
    """∫ G e^{−iqx} dx dy for each q > 0, (N, 3, 3)."""
    # Stresses are counted in this unit, so that all parts of a state are of one size.
    unit = np.ones((len(q), 6, 1))
    unit[:, 3:, 0] = (q + 1 / max(abs(z), abs(z0)))[:, None]
    slope = _slope(q) * unit.swapaxes(1, 2) / unit
    low, high = sorted((z, z0))

    def carried(states: Complexes, distance: float) -> tuple[Complexes, Complexes]:
        """The states further on, and the matrix that takes their amounts back to the start."""
        step = expm(slope * np.clip(distance, -_UNFELT / q, _UNFELT / q)[:, None, None] / _STEPS)
        back = np.eye(3, dtype=complex)
        for _ in range(_STEPS):
            states, growth = np.linalg.qr(step @ states)
            back = back @ np.linalg.inv(growth)
        return states, back

    below = _dying(q, -1) / unit
    if boundaries.floor is not None:
        below = carried(null_space(boundaries.floor) / unit, low)[0]
    above = _dying(q, 1) / unit
    if boundaries.ceiling is not None:
        above = carried(_at_ceiling(boundaries, q) / unit, high - boundaries.depth)[0]
    near, far = (above, below) if z >= z0 else (below, above)
    at_source, back = carried(near, z0 - z)
    jump = (-1 if z >= z0 else 1) * np.eye(6)[:, 3:] / unit
    amounts = np.linalg.solve(np.concatenate([at_source, -far], axis=2), jump)[:, :3]
    return (near @ back @ amounts)[:, :3]


def sheet_flow(boundaries: Boundaries, z0: Reals) -> SheetFlow:
    """The mode q = 0, for forces at the heights z0. It is a parabola with a kink at the force."""
    floor, ceiling, top, _, closed = boundaries
    if ceiling is None:  # nothing shears the fluid above the force
        ceiling, top = NO_SHEAR, np.abs(z0).max()
    # Lengths are in units of the top's height. The unknowns are the state on the floor and the
    # pressure gradient, and each quantity is a row over those and then the force.
    unknowns = np.broadcast_to(np.eye(10), (*z0.shape, 10, 10))
    start, gradient, force = np.split(unknowns, [6, 8], axis=-2)
    above, shear, end = 1 - z0[..., None, None] / top, start[..., 3:5, :], start.copy()
    end[..., :2, :] += shear + gradient / 2 - above * force
    end[..., 3:5, :] += gradient - force
    flux = start[..., :2, :] + shear / 2 + gradient / 6 - above**2 / 2 * force
    rows = np.array([floor, ceiling]) * np.repeat([top, 1], 3)
    rows /= np.linalg.norm(rows, axis=2, keepdims=True)
    system = np.concatenate([rows[0] @ start, rows[1] @ end, flux if closed else gradient], -2)
    # Between two walls the pressure's level is free, so this is solved by least squares.
    solved = -np.linalg.pinv(system[..., :8], 1e-12) @ system[..., 8:]
    solution = np.concatenate([solved, force[..., 8:]], axis=-2)
    return SheetFlow(
        top * end[..., :2, :] @ solution, top**2 * flux @ solution, gradient @ solution / top
    )


def _slope(q: Reals) -> Complexes:
    """A, from σ = −p + ∇u + ∇uᵀ, ∇·u = 0 and ∇·σ = 0, with each quantity as a row."""
    u, v, w, shear_x, shear_y, normal = np.broadcast_to(np.eye(6)[:, None], (6, len(q), 6))
    dx = 1j * q[:, None]
    rise = -dx * u
    pressure = 2 * rise - normal
    velocity = [shear_x - dx * w, shear_y, rise]
    return np.stack([*velocity, -dx * (2 * dx * u - pressure), -dx * dx * v, -dx * shear_x], axis=1)


def _dying(q: Reals, side: int) -> Complexes:
    """The states, (N, 6, 3), that die away upward or downward, by their velocities."""
    # Those that grow go as e^{qz} and z e^{qz}, so applying d/dz − q twice removes them.
    removal = _slope(np.ones(1))[0] - side * np.eye(6)
    states = np.linalg.svd(removal @ removal)[0][:, :3]
    return states @ np.linalg.inv(states[:3]) * q[:, None, None] ** np.repeat([[0], [1]], 3, axis=0)


def _at_ceiling(boundaries: Boundaries, q: Reals) -> Complexes:
    """The states just below the ceiling, whose stress includes that of the fluid above."""
    states = np.tile(null_space(boundaries.ceiling).astype(complex), (len(q), 1, 1))
    states[:, 3:] += boundaries.viscosity_above * _dying(q, 1)[:, 3:] @ states[:, :3]
    return states
