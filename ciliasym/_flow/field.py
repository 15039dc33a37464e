"""The flow of many point forces, alone or repeated periodically, at unit viscosity.

The points may lie at any height, far outside the thin slab that the simulator's solver needs.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.spatial import KDTree

from ciliasym._base import limits
from ciliasym._base.arrays import Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.errors import InputError
from ciliasym._base.progress import progress
from ciliasym._hydrodynamics.levels import Levels
from ciliasym._hydrodynamics.sums.chain import chain_images
from ciliasym._hydrodynamics.sums.ewald import EwaldSplit
from ciliasym._model import plane
from ciliasym._model.fluid import Green

_TOLERANCE = 1e-10  # relative, of the Ewald sum
_TABULATED_COST, _BOXES_COST = 20, 1e6  # in tensors: one from a table, and a line of its boxes
_TENSOR_COST = 10  # plane waves that can be evaluated in the time of one tensor


@dataclass(frozen=True, eq=False)
class PointForces:
    """Forces on the fluid of `green`, and where they act."""

    positions: Reals  # (N, 3)
    forces: Reals  # (N, 3)
    green: Green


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
            tensors = sources.green.tensor(*_arguments(points[rows, None], sources.positions))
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
    repeated = PointForces(images.reshape(-1, 3), forces.reshape(-1, 3), sources.green)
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
            pairs = _TABULATED_COST * pairs + _BOXES_COST * rows[0] * rows[1]
        return pairs + count * 9 + waves * (heights * nodes + (count + len(points)) / _TENSOR_COST)

    cutoffs = np.geomspace(2, 40 * np.sqrt(count), 40) / np.sqrt(area)
    split = min(
        (EwaldSplit.cut_at(sources.green, box, cutoff, _TOLERANCE) for cutoff in cutoffs), key=cost
    )
    _require_affordable(cost(split))
    return split.total(
        partial(_remainder_flow, sources, points, split),
        partial(_smooth_flow, sources, points, split.xi),
    )


def _remainder_flow(sources: PointForces, points: Reals, split: EwaldSplit, shifts: Reals) -> Reals:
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
            arguments = _arguments(block[pairs["i"]], images[pairs["j"]])
            tensors = sources.green.tensor(*arguments) - sources.green.smooth(*arguments, split.xi)
            flows = np.einsum("sij,sj->si", tensors, sources.forces[pairs["j"] % len(positions)])
            np.add.at(velocity[rows], pairs["i"], flows)
            advance(len(block))
    return velocity


def _smooth_flow(sources: PointForces, points: Reals, xi: float, q: Reals, weights: Reals) -> Reals:
    """The smooth part, as a weighted sum of plane waves with the wavevectors `q`.

    It varies slowly with the height of a source, so the forces are spread onto a few levels.
    """
    levels = Levels.spanning(sources.positions[:, 2], xi, _TOLERANCE)
    shares = levels.shares(sources.positions[:, 2])
    level_forces = (shares[:, :, None] * sources.forces[:, None]).reshape(len(shares), -1)
    amplitudes = np.concatenate(
        [
            np.exp(-1j * q[rows] @ sources.positions[:, :2].T) @ level_forces
            for rows in blocks(len(q), len(shares))
        ]
    ).reshape(len(q), -1, 3)
    amplitudes *= weights[:, None, None]

    velocity = np.empty_like(points)
    for height in np.unique(points[:, 2]):
        tensors = sources.green.smooth_fourier(q[:, :1], q[:, 1:], height, levels.heights, xi)
        waves = np.einsum("qsij,qsj->qi", tensors, amplitudes)
        level = np.flatnonzero(points[:, 2] == height)
        for rows in blocks(len(level), len(q)):
            velocity[level[rows]] = (np.exp(1j * points[level[rows], :2] @ q.T) @ waves).real
    return velocity


def _arguments(targets: Reals, sources: Reals) -> tuple[Reals, Reals, Reals, Reals]:
    """The x, y, z and z0 that a Green's function takes."""
    gap = targets - sources
    if (np.abs(gap).max(axis=-1) <= 1e-12 * np.abs(sources[..., 2])).any():
        raise InputError(
            "a point lies at a bead's centre, or where a stroke's force acts, and there the flow "
            "is infinite; move it"
        )
    return gap[..., 0], gap[..., 1], targets[..., 2], sources[..., 2]


def _require_affordable(tensors: float) -> None:
    limits.require_at_most(
        "the number of pairs of a point and a force in this flow",
        int(min(tensors, 1e18)),
        limits.FLOW_TENSORS,
        "use fewer points or a smaller array",
    )
