"""The matrices that mix the fields of a convolution, at the wavevectors of rfft2.

A table's axes are: block of wavevectors, row, column, wavevector within the block. Complex
matrices are packed in real ones. Entry [a, b] has its real part there, and its imaginary part as
many columns further on as there are fields; or at [b, a], where reciprocity makes the matrix
Hermitian and a ≤ b. All tables carry the 1/size of the inverse transform.
"""

from math import prod

import numpy as np
import scipy.fft

from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.threads import share
from ciliasym._hydrodynamics.coupling import tables_both_ways
from ciliasym._hydrodynamics.sums.lattice_sum import LatticeSum
from ciliasym._hydrodynamics.sums.table import far_sum
from ciliasym._jit.lanes import LANES
from ciliasym._model.neighbourhood import Neighbourhood
from ciliasym._model.stroke.geometry import Geometry
from ciliasym._solvers.grid import Grid
from ciliasym._solvers.lattice_fft.fields import Transform
from ciliasym._solvers.lattice_fft.plan import Plan
from ciliasym._solvers.piecewise import aligned_zeros

_IN_FLIGHT = 2**20  # numbers in one temporary array


def periodic_table(geometry: Geometry, sites: Neighbourhood, plan: Plan, unit: float) -> Reals:
    """The far coupling in units of `unit`, summed over every periodic image."""
    basis, grid, size = plan.basis, plan.transform.grid, 2 * plan.basis.modes + 1
    total = far_sum(geometry, sites, plan.near_radius, basis.modes, plan.summation_tolerance)

    real, imag = _entries(geometry, basis.rank)

    def projected(flat: Reals) -> Reals:
        tables = basis.project(flat.reshape(*flat.shape[:-1], size, size))
        return np.ascontiguousarray(tables[..., real[0], real[1]]) / (unit * grid.size)

    total, table = total.mapped(projected), _blank_square(geometry, plan)
    slots = plan.transform.slots()

    def fill(columns: slice) -> None:
        _pack(table, slots[:, columns], real, imag, _spectrum(total, grid, columns))

    share(fill, blocks(grid.half[1], 4 * grid.half[0] * real.shape[1], _IN_FLIGHT))
    return table


def _spectrum(total: LatticeSum, grid: Grid, columns: slice) -> Complexes:
    """`total` at some columns of the wavevectors of rfft2."""
    (n1, n2), (down, along) = grid.box, total.cells[:, :: grid.axis_order].T
    q = np.arange(grid.half[1])[columns]
    phases = np.exp(-2j * np.pi / n2 * (np.outer(q, along) % n2))
    values = np.zeros((n1, len(q), total.stencil.shape[1]), complex)
    for row in np.unique(down):
        values[row % n1] += phases[:, down == row] @ total.stencil[down == row]
    values = np.ascontiguousarray(scipy.fft.fft(values, axis=0, overwrite_x=True))
    if total.spectrum:
        steps = grid.lattice.reciprocal[:: grid.axis_order] / np.array([[n1], [n2]])
        points = grid.lattice.fold(np.arange(n1)[:, None, None] * steps[0] + q[:, None] * steps[1])
        total.spectrum.add_to(values.reshape(-1, values.shape[2]), points.reshape(-1, 2))
    return values


def open_table(geometry: Geometry, sites: Neighbourhood, plan: Plan, unit: float) -> Reals:
    """The far coupling in units of `unit`, over the separations that occur within the grid."""
    transform, grid, basis = plan.transform, plan.transform.grid, plan.basis
    (n1, n2), slots, order = grid.box, transform.slots(), grid.axis_order
    if sites.endless:
        cells = np.mgrid[1 - n1 : n1, :n2].reshape(2, -1).T
    else:
        cells = np.vstack([sites.half_listed, -sites.half_listed])[:, ::order]
        cells = cells[(np.abs(cells) < grid.box).all(axis=1) & (cells[:, 1] >= 0)]
    cells = cells[(cells[:, 1] > 0) | (cells[:, 0] > 0)]
    separations = cells[:, ::order] @ grid.lattice.basis
    far = np.linalg.norm(separations, axis=1) > plan.near_radius
    block, lane = np.divmod(slots[tuple(cells[far].T)], LANES)
    separations = separations[far]

    # The tables at r and at −r fit where the real and imaginary parts of their transform will go.
    table = _blank_square(geometry, plan)

    def tabulate(some: slice) -> None:
        both = tables_both_ways(geometry, separations[some], basis.modes)
        stored = basis.project(both[:1] if geometry.reciprocal else both) / unit
        table[block[some], :, :, lane[some]] = np.concatenate(stored, axis=2)

    def transformed(at: Integers) -> Complexes:
        boxed = table[:, at[0], at[1]].swapaxes(1, 2).reshape(-1, at.shape[1])[slots].astype(float)
        return scipy.fft.rfft2(boxed, grid.padded, axes=(0, 1), norm="forward")

    share(tabulate, blocks(len(separations), 16 * (2 * basis.modes + 1) ** 2, _IN_FLIGHT))
    reals, imags = _entries(geometry, basis.rank)
    for some in blocks(reals.shape[1], prod(grid.padded), _IN_FLIGHT):
        real, imag = reals[:, some], imags[:, some]
        _pack(table, slots, real, imag, transformed(real) + transformed(imag).conj())
    return table


def harmonic_table(series: Complexes, transform: Transform) -> Reals:
    """Rows are the transforms of the real and imaginary parts of `series`, (n1, n2, harmonic).

    The mean has no imaginary part. Columns are the real and imaginary parts of those transforms.
    """
    parts = np.delete(series.view(float), 1, axis=-1).reshape(*transform.grid.box, -1)
    spectra = scipy.fft.rfft2(parts, axes=(0, 1), norm="forward")
    table = _blank(transform, spectra.shape[-1], 2)
    block, lane = np.divmod(transform.slots(), LANES)
    table[block, :, 0, lane], table[block, :, 1, lane] = spectra.real, spectra.imag
    return table


def _blank_square(geometry: Geometry, plan: Plan) -> Reals:
    rank = plan.basis.rank
    return _blank(plan.transform, rank, rank if geometry.reciprocal else 2 * rank)


def _blank(transform: Transform, rows: int, columns: int) -> Reals:
    count = transform.slots().max() // LANES + 1
    return aligned_zeros((count, rows, columns, LANES), transform.dtype)


def _entries(geometry: Geometry, rank: int) -> tuple[Integers, Integers]:
    """The rows and columns to which the real parts go, and those for the imaginary parts."""
    if geometry.reciprocal:
        real = np.array(np.triu_indices(rank))
        return real, real[::-1]
    real = np.indices((rank, rank)).reshape(2, -1)
    return real, real + np.array([[0], [rank]])


def _pack(table: Reals, slots: Integers, real: Integers, imag: Integers, values: Complexes) -> None:
    block, lane = np.divmod(slots, LANES)
    first = (block * table[0].size + lane)[..., None]
    for (row, column), parts in ((imag, values.imag), (real, values.real)):  # a diagonal is real
        table.reshape(-1)[first + (row * table.shape[2] + column) * LANES] = parts
