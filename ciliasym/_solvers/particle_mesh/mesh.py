"""The flow of G·s: spread the forces onto the mesh, convolve, and read the flow back."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from ciliasym._base.arrays import Integers, Reals
from ciliasym._jit.compiling import Kernel
from ciliasym._solvers.interface import Points
from ciliasym._solvers.particle_mesh.plan import MeshPlan
from ciliasym._solvers.particle_mesh.table import far_table
from ciliasym._solvers.slab import Slab


class Spreading(NamedTuple):
    """How a point is shared among the nodes near it, and among the levels."""

    order: Integers  # of the points, such that neighbours follow one another in the cache
    roots: Reals  # of each point
    to_nodes: Reals  # a position times this matrix is in nodes of the mesh
    shape: tuple[int, int]
    polynomials: Reals  # of the stencil
    heights: Reals  # of the levels
    level_factors: Reals  # one over the product of each one's distances to the others
    per_height: Reals  # one number, which keeps such products in range


class Mesh:
    """Its nodes hold a force or a flow at each level: (row, column, level and component)."""

    def __init__(self, slab: Slab, plan: MeshPlan, order: Integers, roots: Reals) -> None:
        self._modes, self._table = far_table(slab, plan)
        to_nodes = np.ascontiguousarray(np.linalg.inv(plan.cell) * plan.shape)
        stencil, per_height = (
            np.ascontiguousarray(plan.stencil.polynomials),
            1 / (plan.levels.spread or 1),
        )
        heights = plan.levels.heights
        factors = 1 / np.prod(
            (heights[:, None] - heights) * per_height + np.eye(len(heights)), axis=1
        )
        levels = heights, factors, np.array([per_height])
        self._spreading = Spreading(order, roots, to_nodes, plan.shape, stencil, *levels)

    def find_flow(self, points: Points, flow: Reals) -> None:
        """Fill `flow` with the velocity at each point."""
        spreading, fields = self._spreading, self._table.shape[1]
        (rows, columns), width = spreading.shape, spreading.polynomials.shape[1]
        # The first columns are repeated past the last, so that no stencil wraps round in a row.
        mesh = np.zeros((rows, columns + width, fields))
        _spread(spreading, points, mesh.reshape(rows, -1))
        for column in range(columns, columns + width):
            mesh[:, column % columns] += mesh[:, column]
        self._convolve(mesh[:, :columns])
        mesh[:, columns:] = mesh[:, np.arange(width) % columns]
        _interpolate(spreading, points, mesh.reshape(rows, -1), flow)

    def _convolve(self, mesh: Reals) -> None:
        spectrum = fft.rfft2(mesh, axes=(0, 1))
        by_mode = spectrum.reshape(-1, mesh.shape[2], 1)
        kept = self._table @ by_mode[self._modes]
        by_mode[:] = 0
        by_mode[self._modes] = kept
        # One axis at a time, the first in place, as irfft2 would make another copy of it all.
        lines = fft.ifft(by_mode.reshape(spectrum.shape), axis=0, overwrite_x=True)
        mesh[:] = fft.irfft(lines, mesh.shape[1], axis=1)


@Kernel
def _spread(spreading: Spreading, points: Points, mesh: Reals) -> None:
    weights, shares, line = _workspace(spreading)
    fields = 3 * len(shares)
    for point in spreading.order:
        row, column = _locate(spreading, points.places, point, weights, shares)
        for level, share in enumerate(shares):
            for axis in range(3):
                force = share * points.forces[axis, point]
                for j in range(weights.shape[1]):
                    line[j * fields + 3 * level + axis] = weights[1, j] * force
        for i in range(weights.shape[1]):
            nodes, weight = mesh[(row + i) % len(mesh), column * fields :], weights[0, i]
            for n in range(len(line)):
                nodes[n] += weight * line[n]


@Kernel
def _interpolate(spreading: Spreading, points: Points, mesh: Reals, flow: Reals) -> None:
    """The transpose of `_spread`."""
    weights, shares, line = _workspace(spreading)
    fields = 3 * len(shares)
    for point in spreading.order:
        row, column = _locate(spreading, points.places, point, weights, shares)
        line[:] = 0.0
        for i in range(weights.shape[1]):
            nodes, weight = mesh[(row + i) % len(mesh), column * fields :], weights[0, i]
            for n in range(len(line)):
                line[n] += weight * nodes[n]
        for axis in range(3):
            total = 0.0
            for level, share in enumerate(shares):
                on_level = 0.0
                for j in range(weights.shape[1]):
                    on_level += weights[1, j] * line[j * fields + 3 * level + axis]
                total += share * on_level
            flow[axis, point] = total


def _workspace(spreading: Spreading) -> tuple[Reals, Reals, Reals]:
    """For the weights along both axes, the shares of the levels, and one row of a stencil."""
    width, levels = spreading.polynomials.shape[1], len(spreading.heights)
    return np.empty((2, width)), np.empty(levels), np.empty(3 * levels * width)


def _locate(
    spreading: Spreading, places: Reals, point: int, weights: Reals, shares: Reals
) -> tuple[int, int]:
    """Fill `weights` and `shares` for one point, and give the first node of its stencil."""
    x, y = (
        spreading.roots[point, 0] + places[0, point],
        spreading.roots[point, 1] + places[1, point],
    )
    to_nodes, heights, width = spreading.to_nodes, spreading.heights, weights.shape[1]
    down, along = x * to_nodes[0, 0] + y * to_nodes[1, 0], x * to_nodes[0, 1] + y * to_nodes[1, 1]
    row, column = np.ceil(down - width / 2), np.ceil(along - width / 2)
    offsets = 2 * (row - down) + width - 1, 2 * (column - along) + width - 1
    for node in range(width):
        first = second = 0.0
        for power in range(len(spreading.polynomials)):
            coefficient = spreading.polynomials[power, node]
            first, second = first * offsets[0] + coefficient, second * offsets[1] + coefficient
        weights[0, node], weights[1, node] = first, second
    # Lagrange's polynomials, as the product over the levels below each, and then over those above.
    z, per_height, below, above = places[2, point], spreading.per_height[0], 1.0, 1.0
    for level in range(len(heights)):
        shares[level] = below * spreading.level_factors[level]
        below *= (z - heights[level]) * per_height
    for level in range(len(heights) - 1, -1, -1):
        shares[level] *= above
        above *= (z - heights[level]) * per_height
    return int(row) % spreading.shape[0], int(column) % spreading.shape[1]
