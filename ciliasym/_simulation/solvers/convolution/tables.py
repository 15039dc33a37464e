"""The matrices that mix the fields of a convolution, at the wavevectors of rfft2.

A table's axes are: block of wavevectors, row, column, wavevector within the block. Complex
matrices are packed in real ones. Entry [a, b] has its real part there, and its imaginary part as
many columns further on as there are fields; or at [b, a], where reciprocity makes the matrix
Hermitian and a ≤ b. All tables carry the 1/size of the inverse transform.
"""

from functools import partial
from math import prod

import numpy as np
import scipy.fft

from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._base.chunks import blocks
from ciliasym._hydrodynamics.coupling import tables_both_ways
from ciliasym._hydrodynamics.sums.lattice_sum import LatticeSum
from ciliasym._hydrodynamics.sums.table import far_sum
from ciliasym._model.neighbourhood import Neighbourhood
from ciliasym._model.stroke.geometry import Geometry
from ciliasym._simulation.compiled.lanes import LANES, whole_lanes
from ciliasym._simulation.compiled.threads import share
from ciliasym._simulation.solvers.convolution.fields import Transform
from ciliasym._simulation.solvers.convolution.plan import Plan
from ciliasym._simulation.solvers.piecewise import aligned_zeros

_IN_FLIGHT = 2**23  # numbers in one temporary array


def periodic_table(geometry: Geometry, sites: Neighbourhood, plan: Plan, unit: float) -> Reals:
    """The far coupling in units of `unit`, summed over every periodic image."""
    basis, grid, size = plan.basis, plan.transform.grid, 2 * plan.basis.modes + 1
    total = far_sum(geometry, sites, plan.near_radius, basis.modes, plan.summation_tolerance)

    def projected(flat: Reals) -> Reals:
        tables = basis.project(flat.reshape(*flat.shape[:-1], size, size)) / (unit * grid.size)
        return tables.reshape(*flat.shape[:-1], -1)

    total, table = total.mapped(projected), _blank_square(geometry, plan)
    for real, imag in _entries(geometry, plan):
        some = total.mapped(partial(np.take, indices=real[0] * basis.rank + real[1], axis=-1))
        _pack(plan.transform, table, real, imag, _half_spectrum(some, grid.shape))
    return table


def _half_spectrum(total: LatticeSum, shape: tuple[int, int]) -> Complexes:
    if shape[1] > 1:
        return total.on_grid(shape, half=True)
    return total.on_grid(shape).swapaxes(0, 1)[:, : shape[0] // 2 + 1]


def open_table(geometry: Geometry, sites: Neighbourhood, plan: Plan, unit: float) -> Reals:
    """The far coupling in units of `unit`, over the separations that occur within the grid."""
    transform, grid, basis = plan.transform, plan.transform.grid, plan.basis
    (n1, n2), rows, order = grid.box, (grid.half[0], transform.width), grid.axis_order
    if sites.endless:
        cells = np.mgrid[1 - n1 : n1, :n2].reshape(2, -1).T
    else:
        cells = np.vstack([sites.half_listed, -sites.half_listed])[:, ::order]
        cells = cells[(np.abs(cells) < grid.box).all(axis=1) & (cells[:, 1] >= 0)]
    cells = cells[(cells[:, 1] > 0) | (cells[:, 0] > 0)]
    separations = cells[:, ::order] @ grid.lattice.basis
    far = np.linalg.norm(separations, axis=1) > plan.near_radius
    block, lane = np.divmod(np.ravel_multi_index(cells[far].T, rows, mode="wrap"), LANES)
    separations = separations[far]

    # The tables at r and at −r fit where the real and imaginary parts of their transform will go.
    table = _blank_square(geometry, plan)

    def tabulate(some: slice) -> None:
        both = tables_both_ways(geometry, separations[some], basis.modes)
        stored = basis.project(both[:1] if geometry.reciprocal else both) / unit
        table[block[some], :, :, lane[some]] = np.concatenate(stored, axis=2)

    def transformed(at: Integers) -> Complexes:
        in_space = table[:, at[0], at[1]].swapaxes(1, 2).reshape(-1, at.shape[1])[: prod(rows)]
        boxed = in_space.reshape(*rows, -1)[:, : grid.half[1]].astype(float)
        return scipy.fft.rfft2(boxed, grid.padded, axes=(0, 1), norm="forward")

    share(tabulate, blocks(len(separations), 16 * (2 * basis.modes + 1) ** 2, _IN_FLIGHT))
    for real, imag in _entries(geometry, plan):
        _pack(transform, table, real, imag, transformed(real) + transformed(imag).conj())
    return table


def harmonic_table(series: Complexes, transform: Transform) -> Reals:
    """Rows are the transforms of the real and imaginary parts of `series`, (n1, n2, harmonic).

    The mean has no imaginary part. Columns are the real and imaginary parts of those transforms.
    """
    parts = np.delete(series.view(float), 1, axis=-1).reshape(*transform.grid.box, -1)
    spectra = scipy.fft.rfft2(parts, axes=(0, 1), norm="forward")
    table = _blank(transform, spectra.shape[-1], 2)
    table[:, :, 0] = _in_blocks(transform, spectra.real)
    table[:, :, 1] = _in_blocks(transform, spectra.imag)
    return table


def _blank_square(geometry: Geometry, plan: Plan) -> Reals:
    rank = plan.basis.rank
    return _blank(plan.transform, rank, rank if geometry.reciprocal else 2 * rank)


def _blank(transform: Transform, rows: int, columns: int) -> Reals:
    count = whole_lanes(transform.grid.half[0] * transform.width) // LANES
    return aligned_zeros((count, rows, columns, LANES), transform.dtype)


def _in_blocks(transform: Transform, values: Reals) -> Reals:
    """(p1, p2, entry) as (block, entry, lane)."""
    rows, half, entries = values.shape
    flat = np.zeros((whole_lanes(rows * transform.width), entries), transform.dtype)
    flat[: rows * transform.width].reshape(rows, -1, entries)[:, :half] = values
    return flat.reshape(-1, LANES, entries).swapaxes(1, 2)


def _entries(geometry: Geometry, plan: Plan) -> list[tuple[Integers, Integers]]:
    """Where the real and the imaginary part of each entry go, a few entries at a time."""
    rank = plan.basis.rank
    if geometry.reciprocal:
        real = np.array(np.triu_indices(rank))
        imag = real[::-1]
    else:
        real = np.indices((rank, rank)).reshape(2, -1)
        imag = real + np.array([[0], [rank]])
    groups = blocks(real.shape[1], prod(plan.transform.grid.padded), _IN_FLIGHT)
    return [(real[:, some], imag[:, some]) for some in groups]


def _pack(
    transform: Transform, table: Reals, real: Integers, imag: Integers, values: Complexes
) -> None:
    table[:, imag[0], imag[1]] = _in_blocks(transform, values.imag)
    table[:, real[0], real[1]] = _in_blocks(transform, values.real)  # second, for a real diagonal
