"""The flow of many point forces, alone or repeated periodically, at unit viscosity.

The points may lie at any height, far outside the thin slab that the simulator's solver needs.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.spatial import KDTree

from ciliasym._base import limits
from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.errors import InputError
from ciliasym._base.progress import progress
from ciliasym._hydrodynamics.levels import Levels
from ciliasym._hydrodynamics.sums.chain import chain_images
from ciliasym._hydrodynamics.sums.ewald import EwaldSplit
from ciliasym._model import plane
from ciliasym._model.fluid import Green
from ciliasym._model.fluid.hankel import chebyshev_fit

_TOLERANCE = 1e-10  # relative, of the Ewald sum
TABULATED_COST, _BOXES_COST = 20, 1e6  # in tensors: one from a table, and a line of its boxes
TENSOR_COST = 10  # plane waves that can be evaluated in the time of one tensor
_CENTRE = 1e-4  # of a radius: within it, a faded force moves nothing


@dataclass(frozen=True, eq=False)
class PointForces:
    """Forces on the fluid of `green`, and where they act."""

    positions: Reals  # (N, 3)
    forces: Reals  # (N, 3)
    green: Green
    radii: Reals | None = None  # (N,): within these, the flow of each force fades to nothing


def summed_flow(sources: PointForces, periods: Reals, points: Reals) -> Reals:
    """The velocity at `points` (P, 3), where the sources repeat by each row of `periods`.

    There are no rows for an open array, one along x for a chain, and two for a plane.
    """
    if len(periods) == 2:
        return _plane_flow(sources, periods, points)
    if len(periods) == 1:
        return _chain_flow(sources, abs(periods[0, 0]), points)
    return _open_flow(sources, points)


def _open_flow(sources: PointForces, points: Reals) -> Reals:
    _require_affordable(len(points) * len(sources.positions))
    velocity = np.empty_like(points)
    with progress("flow", len(points)) as advance:
        for rows in blocks(len(points), 16 * len(sources.positions)):
            tensors = _tensors(sources, points[rows, None], sources.positions, slice(None))
            velocity[rows] = np.einsum("psij,sj->pi", tensors, sources.forces)
            advance(len(tensors))
    return velocity


def _chain_flow(sources: PointForces, period: float, points: Reals) -> Reals:
    """The flow of the sources and of a few weighted images, which stand for all the images."""
    targets, positions = points.copy(), sources.positions.copy()
    for inside in (targets, positions):
        inside[:, 0] -= period * np.rint(inside[:, 0] / period)
    across = sum(np.hypot(*each[:, 1:].T).max(initial=0) for each in (targets, positions))
    extent = max(across, sources.green.far_length)
    _require_affordable(30 * extent / period * len(positions) * max(len(points), 500))
    shifts, weights = chain_images(sources.green, period, np.hypot(period, across))
    shifts, weights = np.r_[0, shifts, -shifts], np.r_[1, weights, weights]
    images = positions + np.multiply.outer(shifts, (1, 0, 0))[:, None]
    forces = np.multiply.outer(weights, sources.forces)
    radii = None if sources.radii is None else np.tile(sources.radii, len(shifts))
    repeated = PointForces(images.reshape(-1, 3), forces.reshape(-1, 3), sources.green, radii)
    return _open_flow(repeated, targets)


def _plane_flow(sources: PointForces, box: Reals, points: Reals) -> Reals:
    """The Ewald sum over the lattice `box`, with the split that takes the least work."""
    area, heights = abs(np.linalg.det(box)), len(np.unique(points[:, 2]))
    count, spreads = len(sources.positions), [np.ptp(e[:, 2]) for e in (points, sources.positions)]

    def cost(split: EwaldSplit) -> float:
        pairs = len(points) * count * np.pi * split.real_cutoff**2 / area
        waves = 1 + split.fourier_cutoff**2 * area / (8 * np.pi)
        nodes = Levels.spanning(sources.positions[:, 2], split.xi, _TOLERANCE).count
        if sources.green.reflection:  # its smooth part is tabulated, in boxes of about 1/4ξ
            rows = (min(heights, 1 + 4 * split.xi * spreads[0]), 1 + 4 * split.xi * spreads[1])
            pairs = TABULATED_COST * pairs + _BOXES_COST * rows[0] * rows[1]
        return pairs + count * 9 + waves * (heights * nodes + (count + len(points)) / TENSOR_COST)

    split = min(candidate_splits(sources, box, _TOLERANCE), key=cost)
    _require_affordable(cost(split))
    return split.total(
        partial(remainder_flow, sources, points, split),
        partial(_smooth_flow, sources, points, split.xi),
    )


def candidate_splits(sources: PointForces, box: Reals, tolerance: float) -> list[EwaldSplit]:
    """From one with hardly a wave to one with hardly a pair."""
    side = np.sqrt(abs(np.linalg.det(box)))
    cutoffs = np.geomspace(2, 40 * np.sqrt(len(sources.positions)), 40) / side
    return [EwaldSplit.cut_at(sources.green, box, cutoff, tolerance) for cutoff in cutoffs]


def remainder_flow(sources: PointForces, points: Reals, split: EwaldSplit, shifts: Reals) -> Reals:
    """The short-range remainder, from those images at `shifts` that are within the cutoff."""
    targets, positions = points.copy(), sources.positions.copy()
    for inside in (targets, positions):
        inside[:, :2] = plane.fold(split.basis, inside[:, :2])
    images = (positions + np.pad(shifts, ((0, 0), (0, 1)))[:, None]).reshape(-1, 3)
    tree = KDTree(images[:, :2])
    neighbours = 1 + len(positions) * np.pi * split.real_cutoff**2 / split.area
    velocity = np.zeros_like(points)
    with progress("flow", len(points)) as advance:
        for rows in blocks(len(points), int(8 * neighbours)):
            block = targets[rows]
            pairs = KDTree(block[:, :2]).sparse_distance_matrix(
                tree, split.real_cutoff, output_type="ndarray"
            )
            ends, which = (block[pairs["i"]], images[pairs["j"]]), pairs["j"] % len(positions)
            smooth = sources.green.smooth(*_arguments(*ends), split.xi)
            tensors = _tensors(sources, *ends, which) - smooth
            flows = np.einsum("sij,sj->si", tensors, sources.forces[which])
            np.add.at(velocity[rows], pairs["i"], flows)
            advance(len(block))
    return velocity


def _smooth_flow(sources: PointForces, points: Reals, xi: float, q: Reals, weights: Reals) -> Reals:
    """The smooth part, as a weighted sum of plane waves with the wavevectors `q`.

    It varies slowly with the height of a source, so the forces are spread onto a few levels.
    """
    levels = Levels.spanning(sources.positions[:, 2], xi, _TOLERANCE)
    amplitudes = level_amplitudes(sources, levels, q, weights)
    velocity = np.empty_like(points)
    for height in np.unique(points[:, 2]):
        tensors = sources.green.smooth_fourier(q[:, :1], q[:, 1:], height, levels.heights, xi)
        waves = np.einsum("qsij,qsj->qi", tensors, amplitudes)
        level = np.flatnonzero(points[:, 2] == height)
        for rows in blocks(len(level), len(q)):
            velocity[level[rows]] = (np.exp(1j * points[level[rows], :2] @ q.T) @ waves).real
    return velocity


def level_amplitudes(sources: PointForces, levels: Levels, q: Reals, weights: Reals) -> Complexes:
    """The weighted transform of the forces on each level, (waves, levels, 3)."""
    shares = level_shares(levels, sources.positions[:, 2])
    level_forces = (shares[:, :, None] * sources.forces[:, None]).reshape(len(shares), -1)
    amplitudes = [
        np.exp(-1j * (q[rows] @ sources.positions[:, :2].T)) @ level_forces
        for rows in blocks(len(q), len(shares))
    ]
    return np.concatenate(amplitudes).reshape(len(q), -1, 3) * weights[:, None, None]


def level_shares(levels: Levels, heights: Reals) -> Reals:
    """`Levels.shares` of heights within the levels, in far less time when they are few."""
    scaled = 2 * (heights - levels.low) / (levels.spread or 1) - 1
    angles = np.outer(np.arccos(scaled.clip(-1, 1)), np.arange(levels.count))
    return np.cos(angles) @ chebyshev_fit(levels.count)


def _tensors(sources: PointForces, targets: Reals, places: Reals, which: Integers | slice) -> Reals:
    """G from the sources `which`, or their images, at `places`."""
    x, y, z, z0 = _arguments(targets, places)
    squares = x * x + y * y + (z - z0) ** 2
    if sources.radii is None:
        if (squares <= (1e-12 * z0) ** 2).any():
            raise InputError(
                "a point lies at a bead's centre, or where a stroke's force acts, and there the "
                "flow is infinite; move it"
            )
        return sources.green.tensor(x, y, z, z0)
    radii = sources.radii[which]
    shares = squares / radii**2
    tensors = sources.green.tensor(np.where(shares < _CENTRE**2, radii, x), y, z, z0)
    # The whole tensor fades, images and all, so that no flow crosses a boundary.
    inside = shares[shares < 1][:, None, None]
    tensors[shares < 1] *= inside**3 * (10 - 15 * inside + 6 * inside**2)
    return tensors


def _arguments(targets: Reals, sources: Reals) -> tuple[Reals, Reals, Reals, Reals]:
    """The x, y, z and z0 that a Green's function takes."""
    x, y = (targets[..., axis] - sources[..., axis] for axis in (0, 1))
    return x, y, targets[..., 2], sources[..., 2]


def _require_affordable(tensors: float) -> None:
    limits.require_at_most(
        "the number of pairs of a point and a force in this flow",
        int(min(tensors, 1e18)),
        limits.FLOW_TENSORS,
        "use fewer points or a smaller array",
    )
