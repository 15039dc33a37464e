"""The Fourier coefficients of G·s, between every two heights, with all periodic images.

They come from samples on the mesh. Along an open axis G·s is tapered off beyond the array, which
makes it periodic. In a periodic box only its difference from the smooth part of Ewald's split is
sampled, as that is short-ranged and the smooth part has a known transform.
"""

from itertools import product
from math import prod

import numpy as np
from scipy import fft, sparse

from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._base.windows import Step
from ciliasym._hydrodynamics.sums.chain import chain_images
from ciliasym._model import plane
from ciliasym._solvers.particle_mesh.plan import MeshPlan, flat_lengths
from ciliasym._solvers.slab import Slab

_EWALD_RANGE = 1.3  # in units of the end of the step, so that the smooth part is the smoother


def far_table(slab: Slab, plan: MeshPlan) -> tuple[Integers, Complexes]:
    """The modes kept, as flat indices into a real FFT, and the matrix of each, which takes the
    transform of the forces on the mesh to that of the flow. Fields run over (height, component)."""
    rows, columns = plan.shape
    orders = np.meshgrid(fft.fftfreq(rows, 1 / rows), np.arange(columns // 2 + 1), indexing="ij")
    cells = np.stack(orders, axis=-1).reshape(-1, 2)
    q = cells @ plane.dual(plan.cell)
    modes = np.flatnonzero(np.hypot(*q.T) <= plan.step.bandwidth)
    spreading = plan.stencil.transform(2 * np.pi * cells[modes] / plan.shape).prod(axis=1) ** 2

    coefficients, heights = _Coefficients(slab, plan, modes, q[modes]), plan.levels.heights
    table = np.empty((len(modes), len(heights), 3, len(heights), 3), complex)
    for (i, z), (j, z0) in product(enumerate(heights), repeat=2):
        if j < i and slab.green.reciprocal:
            table[:, i, :, j] = table[:, j, :, i].conj().swapaxes(1, 2)
        else:
            table[:, i, :, j] = coefficients(z, z0) / spreading[:, None, None]
    return modes, table.reshape(len(modes), 3 * len(heights), -1)


class _Coefficients:
    """The discrete transform of G·s on the mesh, at some modes, for any two heights."""

    def __init__(self, slab: Slab, plan: MeshPlan, modes: Integers, q: Reals) -> None:
        self._green, self._plan, self._modes, self._q = slab.green, plan, modes, q
        steps = plan.cell / np.array(plan.shape)[:, None]
        if slab.periodic_axes == 2:
            radius, widths = _EWALD_RANGE * plan.step.end, np.sqrt(plan.step.sharpness + 3)
            self._xi = widths / radius
            if (
                slab.green.least_widths > widths
            ):  # its spectrum must still end where the mesh's does
                self._xi *= widths / slab.green.least_widths
                radius = slab.green.least_widths / self._xi
            nodes = places = plane.cells_within(steps, radius)
            weights = np.ones(len(nodes))
        else:
            self._xi = 0.0
            along_axes = zip(*(_samples_along(slab, plan, axis) for axis in (0, 1)), strict=True)
            nodes, places, factors = (
                np.stack(np.meshgrid(*each, indexing="ij"), axis=-1).reshape(-1, 2)
                for each in along_axes
            )
            weights = factors.prod(axis=1)
        self._gaps = places @ steps
        distances = np.hypot(*self._gaps.T)
        targets = np.ravel_multi_index(tuple(nodes.T), plan.shape, "wrap")
        self._wrap = sparse.csc_array(
            (weights, targets, np.arange(len(nodes) + 1)), (prod(plan.shape), len(nodes))
        )
        far = np.flatnonzero(distances > plan.step.start)
        self._far_gaps = self._gaps[far]
        self._wrap_far = self._wrap[:, far] @ sparse.diags_array(plan.step(distances[far]))

    def __call__(self, z: Reals, z0: Reals) -> Complexes:
        x, y = self._far_gaps.T
        samples = self._wrap_far @ self._green.tensor(x, y, z, z0).reshape(-1, 9)
        known: Complexes | float = 0.0
        if self._xi:
            (x, y), (qx, qy) = self._gaps.T, self._q.T
            samples -= self._wrap @ self._green.smooth(x, y, z, z0, self._xi).reshape(-1, 9)
            density = len(samples) / abs(np.linalg.det(self._plan.cell))
            known = density * self._green.smooth_fourier(qx, qy, z, z0, self._xi)
        transform = fft.rfft2(samples.reshape(*self._plan.shape, 9), axes=(0, 1))
        return transform.reshape(-1, 3, 3)[self._modes] + known


def _samples_along(slab: Slab, plan: MeshPlan, axis: int) -> tuple[Integers, Reals, Reals]:
    """Along an open axis or a chain: each sample's node, its place in nodes, and its weight."""
    count, step = plan.shape[axis], plan.step
    length, flat = np.hypot(*plan.cell[axis]), flat_lengths(slab, step)
    if axis < slab.periodic_axes:
        extent = np.hypot(length / 2, max(flat[1] + step.width, 2 * slab.high))
        shifts, weights = chain_images(slab.green, length, extent)
        shifts, weights = np.r_[0, shifts, -shifts] / length, np.r_[1, weights, weights]
        nodes = np.arange(count) - count // 2
        places = np.add.outer(count * shifts, nodes).ravel()
        return np.tile(nodes, len(shifts)), places, weights.repeat(count)
    taper = Step(flat[axis], step.width, step.sharpness)
    last = int(taper.end * count / length)
    nodes = np.arange(-last, last + 1)
    return nodes, nodes, 1 - taper(np.abs(nodes) * length / count)
