"""The flow of G·s: spread the forces onto the mesh, convolve, and read the flow back."""

from typing import NamedTuple

import numpy as np

from ciliasym._base.arrays import Integers, Reals
from ciliasym._jit.jit import inner, kernel
from ciliasym._jit.lanes import LANES, filled, load, store, whole_lanes
from ciliasym._solvers.particle_mesh.convolution import Convolution
from ciliasym._solvers.particle_mesh.near import FX, X, Y, Z
from ciliasym._solvers.particle_mesh.plan import Plan
from ciliasym._solvers.particle_mesh.region import Slab
from ciliasym._solvers.particle_mesh.strips import Strips
from ciliasym._solvers.particle_mesh.table import far_table


class Spreading(NamedTuple):
    slots: Integers  # those of the points that are not images
    to_nodes: Reals  # a position times this matrix is in nodes of the mesh
    width: int
    polynomials: Reals  # of the stencil, in whole lanes
    heights: Reals  # of the levels
    scales: Reals  # [i, j] is 1 / (height i − height j)


class Mesh:
    def __init__(self, slab: Slab, plan: Plan, strips: Strips) -> None:
        self._convolution = Convolution(plan.shape, *far_table(slab, plan))
        self._shape, self._owners = plan.shape, strips.owners
        width, heights = plan.stencil.width, plan.levels.heights
        self._spreading = Spreading(
            np.add.outer(strips.firsts, np.arange(slab.points)).ravel(),
            np.ascontiguousarray(np.linalg.inv(plan.cell) * plan.shape),
            width,
            np.pad(plan.stencil.polynomials, ((0, 0), (0, whole_lanes(width) - width))).copy(),
            heights,
            1 / (np.subtract.outer(heights, heights) + np.eye(len(heights))),
        )

    def add_flow(self, slots: Reals, flow: Reals) -> None:
        mesh = np.zeros((*self._shape, whole_lanes(self._convolution.fields)))
        _spread(self._spreading, slots, mesh)
        self._convolution.apply(mesh[..., : self._convolution.fields])
        _gather(self._spreading, slots, mesh, self._owners, flow)


@inner
def _locate(
    spreading: Spreading, slots: Reals, slot: int, mesh: Reals, nodes: Integers, weights: Reals
) -> None:
    """Fill rows 0 and 1 with the nodes and weights of a point, and row 2 with its level shares."""
    _, to_nodes, width, polynomials, heights, scales = spreading
    for axis in range(2):
        edge = slots[X, slot] * to_nodes[0, axis] + slots[Y, slot] * to_nodes[1, axis] - width / 2
        first = np.ceil(edge)
        offset = 2 * (first - edge) - 1
        for lane in range(0, width, LANES):
            total = filled(0.0)
            for power in range(len(polynomials)):
                total = total * offset + load(polynomials, power, lane)
            store(total, weights, axis, lane)
        node = int(first) % mesh.shape[axis]
        for n in range(width):
            nodes[axis, n] = node
            node = node + 1 if node + 1 < mesh.shape[axis] else 0
    for level in range(len(heights)):
        share = 1.0
        for other in range(len(heights)):
            if other != level:
                share *= (slots[Z, slot] - heights[other]) * scales[level, other]
        weights[2, level] = share


@inner
def _workspace(spreading: Spreading, mesh: Reals) -> tuple[Integers, Reals, Reals]:
    longest = spreading.polynomials.shape[1] + len(spreading.heights)
    return np.empty((2, longest), np.int64), np.empty((3, longest)), np.zeros(mesh.shape[2])


@kernel
def _spread(spreading: Spreading, slots: Reals, mesh: Reals) -> None:
    nodes, weights, fields = _workspace(spreading, mesh)
    for slot in spreading.slots:
        _locate(spreading, slots, slot, mesh, nodes, weights)
        for level in range(len(spreading.heights)):
            for axis in range(3):
                fields[3 * level + axis] = weights[2, level] * slots[FX + axis, slot]
        for lane in range(0, len(fields), LANES):
            for i in range(spreading.width):
                row, in_row = nodes[0, i], load(fields, lane) * weights[0, i]
                for j in range(spreading.width):
                    total = load(mesh, row, nodes[1, j], lane) + in_row * weights[1, j]
                    store(total, mesh, row, nodes[1, j], lane)


@kernel
def _gather(spreading: Spreading, slots: Reals, mesh: Reals, owners: Integers, flow: Reals) -> None:
    nodes, weights, fields = _workspace(spreading, mesh)
    for slot in spreading.slots:
        _locate(spreading, slots, slot, mesh, nodes, weights)
        for lane in range(0, len(fields), LANES):
            total = filled(0.0)
            for i in range(spreading.width):
                row, in_row = nodes[0, i], filled(0.0)
                for j in range(spreading.width):
                    in_row = in_row + load(mesh, row, nodes[1, j], lane) * weights[1, j]
                total = total + in_row * weights[0, i]
            store(total, fields, lane)
        for level in range(len(spreading.heights)):
            for axis in range(3):
                flow[owners[slot], axis] += weights[2, level] * fields[3 * level + axis]
