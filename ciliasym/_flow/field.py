"""The flow of many point forces, alone or repeated periodically, at unit viscosity.

The points may lie at any height, far outside the thin slab that the simulator's solver needs.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ciliasym._base import limits
from ciliasym._base.arrays import Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.errors import InputError
from ciliasym._base.progress import progress
from ciliasym._hydrodynamics.levels import Levels
from ciliasym._hydrodynamics.sums.lattice_sum import Split
from ciliasym._model import plane
from ciliasym._model.fluid import Green
from ciliasym._solvers.particle_mesh.chain import image_weights

_TOLERANCE = 1e-10
_TENSOR_COST = 10  # plane waves that can be evaluated in the time of one tensor


@dataclass(frozen=True, eq=False)
class PointForces:
    positions: Reals  # (N, 3)
    forces: Reals  # (N, 3)
    green: Green


def open_flow(sources: PointForces, points: Reals) -> Reals:
    """The velocity at `points` (P, 3)."""
    _require_affordable(len(points) * len(sources.positions))
    velocity = np.empty_like(points)
    with progress("flow", len(points)) as advance:
        for rows in blocks(len(points), 16 * len(sources.positions)):
            tensors = sources.green.tensor(*_arguments(points[rows, None], sources.positions))
            velocity[rows] = np.einsum("psij,sj->pi", tensors, sources.forces)
            advance(len(tensors))
    return velocity


def chain_flow(sources: PointForces, period: float, points: Reals) -> Reals:
    """The velocity at `points` (P, 3) when the sources repeat along x."""
    targets, positions = points.copy(), sources.positions.copy()
    for inside in (targets, positions):
        inside[:, 0] -= period * np.rint(inside[:, 0] / period)
    extent = sum(np.hypot(*each[:, 1:].T).max(initial=0) for each in (targets, positions))
    _require_affordable(30 * extent / period * len(positions) * max(len(points), 500))
    images, weights = image_weights(period, max(extent, period))
    repeated = positions + np.multiply.outer(images, (period, 0, 0))[:, None]
    forces = np.multiply.outer(weights, sources.forces)
    return open_flow(
        PointForces(repeated.reshape(-1, 3), forces.reshape(-1, 3), sources.green), targets
    )


def periodic_flow(sources: PointForces, box: Reals, points: Reals) -> Reals:
    """The velocity at `points` (P, 3) when the sources repeat on the lattice `box`."""
    area, heights = abs(np.linalg.det(box)), len(np.unique(points[:, 2]))
    count = len(sources.positions)

    def cost(split: Split) -> float:
        pairs = len(points) * count * np.pi * split.real_cutoff**2 / area
        waves = 1 + split.fourier_cutoff**2 * area / (8 * np.pi)
        nodes = Levels.spanning(sources.positions[:, 2], split.xi, _TOLERANCE).count
        return pairs + count * 9 + waves * (heights * nodes + (count + len(points)) / _TENSOR_COST)

    cutoffs = np.geomspace(2, 40 * np.sqrt(count), 40) / np.sqrt(area)
    split = min((Split.cut_at(cutoff, _TOLERANCE) for cutoff in cutoffs), key=cost)
    _require_affordable(cost(split))
    return _near_flow(sources, box, points, split) + _far_flow(sources, box, points, split) / area


def _near_flow(sources: PointForces, box: Reals, points: Reals, split: Split) -> Reals:
    """The short-range remainder, from the images within the cutoff of each point."""
    targets, roots = points.copy(), sources.positions.copy()
    for inside in (targets, roots):
        inside[:, :2] = plane.fold(box, inside[:, :2])
    corner = np.linalg.norm(plane.voronoi_corners(box), axis=1).max()
    shifts = plane.cells_within(box, split.real_cutoff + 2 * corner) @ box
    images = (roots + np.pad(shifts, ((0, 0), (0, 1)))[:, None]).reshape(-1, 3)
    tree = KDTree(images[:, :2])
    neighbours = 1 + len(roots) * np.pi * split.real_cutoff**2 / abs(np.linalg.det(box))
    velocity = np.zeros_like(points)
    with progress("flow", len(points)) as advance:
        for rows in blocks(len(points), int(8 * neighbours)):
            block = targets[rows]
            pairs = KDTree(block[:, :2]).sparse_distance_matrix(
                tree, split.real_cutoff, output_type="ndarray"
            )
            arguments = _arguments(block[pairs["i"]], images[pairs["j"]])
            tensors = sources.green.tensor(*arguments) - sources.green.smooth(*arguments, split.xi)
            pushed = np.einsum("sij,sj->si", tensors, sources.forces[pairs["j"] % len(roots)])
            np.add.at(velocity[rows], pairs["i"], pushed)
            advance(len(block))
    return velocity


def _far_flow(sources: PointForces, box: Reals, points: Reals, split: Split) -> Reals:
    """The smooth part, times the area. It varies slowly with a source's height, so the forces
    are spread onto a few levels by Chebyshev interpolation."""
    levels = Levels.spanning(sources.positions[:, 2], split.xi, _TOLERANCE)
    shares = levels.shares(sources.positions[:, 2])
    level_forces = (shares[:, :, None] * sources.forces[:, None]).reshape(len(shares), -1)

    reciprocal = plane.dual(box)
    cells = plane.one_of_each_pair(plane.cells_within(reciprocal, split.fourier_cutoff))
    q = np.vstack([np.zeros(2), cells @ reciprocal])
    amplitudes = np.concatenate(
        [
            np.exp(-1j * q[rows] @ sources.positions[:, :2].T) @ level_forces
            for rows in blocks(len(q), len(shares))
        ]
    ).reshape(len(q), -1, 3)
    amplitudes[1:] *= 2  # −q gives the conjugate

    velocity = np.empty_like(points)
    for height in np.unique(points[:, 2]):
        tensors = sources.green.smooth_fourier(q[:, :1], q[:, 1:], height, levels.heights, split.xi)
        waves = np.einsum("qsij,qsj->qi", tensors, amplitudes)
        level = np.flatnonzero(points[:, 2] == height)
        for rows in blocks(len(level), len(q)):
            velocity[level[rows]] = (np.exp(1j * points[level[rows], :2] @ q.T) @ waves).real
    return velocity


def _arguments(targets: Reals, sources: Reals) -> tuple[Reals, Reals, Reals, Reals]:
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
