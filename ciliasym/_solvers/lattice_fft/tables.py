"""The matrices by which a convolution multiplies its fields, at the wavevectors of rfft2.

A table has the axes (block of wavevectors, entry, wavevector within the block), and its entries are
real numbers. Its *terms* list, for each field, the rows (b, real, imag, sign). Each says that field
b acts on this one with the factor entry[real] + i·sign·entry[imag]. So a Hermitian matrix, which
reciprocity gives, takes half the memory. Every table carries the 1/size of the inverse transform.
"""

from collections.abc import Callable
from math import prod

import numpy as np
import scipy.fft

from ciliasym._base.arrays import Booleans, Complexes, Integers, Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.threads import share
from ciliasym._hydrodynamics.coupling import reflected_tables, tables_both_ways
from ciliasym._hydrodynamics.sums.lattice_sum import LatticeSum
from ciliasym._hydrodynamics.sums.table import far_sum
from ciliasym._jit.lanes import LANES
from ciliasym._model.neighbourhood import Neighbourhood
from ciliasym._model.stroke.geometry import Geometry
from ciliasym._solvers.grid import require_room
from ciliasym._solvers.lattice_fft.convolution import Transform
from ciliasym._solvers.lattice_fft.plan import LatticePlan


def coupling_matrices(
    geometry: Geometry, sites: Neighbourhood, plan: LatticePlan, unit: float
) -> tuple[Reals, Integers]:
    """The table and the terms of the coupling beyond the plan's near pairs, in units of `unit`."""
    rank = plan.basis.rank
    a, b = np.indices((rank, rank))
    sign = np.sign(b - a) if geometry.reciprocal else np.ones_like(a)
    # Entries follow one another in the order of their use, which lets the processor fetch ahead.
    stored, sizes = sign >= 0, (1 + sign) * (sign >= 0)
    imag = np.cumsum(sizes).reshape(rank, rank) - 1
    real, imag = (np.where(stored, each, each.T) for each in (imag - sign, imag))
    table = _blank(plan.transform, sizes.sum(), rank)
    fill = _fill_periodic if plan.transform.grid.periodic else _fill_open
    fill(table, stored, np.array([real[stored], imag[stored]]), geometry, sites, plan, unit)
    return table, np.stack([b, real, imag, sign], axis=-1)


def harmonic_matrices(series: Complexes, transform: Transform) -> tuple[Reals, Integers]:
    """The same for a coupling Re Σ_n series[r, n] e^{in(φ − φ′)}, where `series` is (n1, n2, n).

    The fields are 1 and each cos nφ, and then each sin nφ. A harmonic mixes only with itself.
    """
    count = series.shape[-1]
    kernels = np.concatenate([series.real, series.imag, -series.imag], axis=-1)
    spectra = scipy.fft.rfft2(kernels.reshape(*transform.box, -1), axes=(0, 1), norm="forward")
    table = _blank(transform, 6 * count, 2 * count)
    _store(table, _wavevector_numbers(transform), np.arange(6 * count).reshape(2, -1), spectra)
    cos, sin = np.arange(count), np.append(0, np.arange(count, 2 * count - 1))
    # The mean has no sine, but its imaginary part is zero, so any field may stand for that.
    fields = np.vstack([np.column_stack([cos, sin]), np.column_stack([sin, cos])[1:]])
    entries = np.vstack([cos[:, None] + (0, count), cos[1:, None] + (0, 2 * count)])
    return table, np.stack([fields, entries, entries + 3 * count, np.ones_like(fields)], axis=-1)


def _blank(transform: Transform, entries: int, fields: int) -> Reals:
    count, width = -(-prod(transform.half) // LANES), LANES
    numbers = (entries + 6 * fields) * count * width * np.dtype(transform.dtype).itemsize / 8
    require_room(transform.grid, numbers)
    # The table starts on a cache line, so that no vector of its numbers straddles two.
    memory: Reals = np.zeros(count * entries * width + 16, transform.dtype)
    start = -memory.ctypes.data % 64 // memory.itemsize
    return memory[start : start + count * entries * width].reshape(count, entries, width)


def _wavevector_numbers(transform: Transform) -> Integers:
    return np.arange(prod(transform.half)).reshape(transform.half)


def _store(table: Reals, wavevectors: Integers, entries: Integers, values: Complexes) -> None:
    """Put the real and imaginary parts of `values` into the two rows of `entries`."""
    width = table.shape[-1]
    block, within = np.divmod(wavevectors, width)
    first = (block * table[0].size + within)[..., None]
    # The real parts go last, as on a Hermitian diagonal both have the same entry.
    for entry, parts in ((entries[1], values.imag), (entries[0], values.real)):
        table.reshape(-1)[first + entry * width] = parts


def _fill_periodic(
    table: Reals,
    stored: Booleans,
    entries: Integers,
    geometry: Geometry,
    sites: Neighbourhood,
    plan: LatticePlan,
    unit: float,
) -> None:
    """From the sum over every periodic image. The `stored` elements go into the `entries`."""
    basis, transform, size = plan.basis, plan.transform, 2 * plan.basis.modes + 1

    def projected(flat: Reals) -> Reals:
        kept = basis.project(flat.reshape(*flat.shape[:-1], size, size))[..., stored]
        return np.ascontiguousarray(kept) / (unit * transform.grid.size)

    total = far_sum(geometry, sites, plan.near_radius, basis.modes, plan.summation_tolerance)
    total, numbers = total.mapped(projected), _wavevector_numbers(transform)

    def fill(columns: slice) -> None:
        _store(table, numbers[:, columns], entries, _spectrum(total, transform, columns))

    share(fill, blocks(transform.half[1], 4 * transform.half[0] * entries.shape[1]))


def _spectrum(total: LatticeSum, transform: Transform, columns: slice) -> Complexes:
    """`total` at some columns of the wavevectors of rfft2."""
    (n1, n2), (down, along) = transform.box, total.cells[:, :: transform.axis_order].T
    q = np.arange(transform.half[1])[columns]
    phases = np.exp(-2j * np.pi / n2 * (np.outer(q, along) % n2))
    values = np.zeros((n1, len(q), total.stencil.shape[1]), complex)
    for row in np.unique(down):
        values[row % n1] += phases[:, down == row] @ total.stencil[down == row]
    values = np.ascontiguousarray(scipy.fft.fft(values, axis=0, overwrite_x=True))
    if total.spectrum:
        steps = total.lattice.reciprocal[:: transform.axis_order] / np.array([[n1], [n2]])
        points = total.lattice.fold(np.arange(n1)[:, None, None] * steps[0] + q[:, None] * steps[1])
        total.spectrum.add_to(values.reshape(-1, values.shape[2]), points.reshape(-1, 2))
    return values


def _fill_open(
    table: Reals,
    stored: Booleans,
    entries: Integers,
    geometry: Geometry,
    sites: Neighbourhood,
    plan: LatticePlan,
    unit: float,
) -> None:
    """From the separations that occur within the grid.

    To save memory, the matrices at r and at −r are first kept in the table itself, where the real
    and the imaginary parts of their transform will go.
    """
    transform, basis, numbers = plan.transform, plan.basis, _wavevector_numbers(plan.transform)
    (n1, n2), order = transform.box, transform.axis_order
    if sites.endless:
        cells = np.mgrid[1 - n1 : n1, :n2].reshape(2, -1).T
    else:
        listed = np.vstack([sites.half_listed, -sites.half_listed])
        cells = transform.grid.spanning(listed)[:, ::order]
    cells = cells[(cells[:, 1] > 0) | ((cells[:, 1] == 0) & (cells[:, 0] > 0))]
    separations = cells[:, ::order] @ sites.lattice.basis
    far = np.linalg.norm(separations, axis=1) > plan.near_radius
    block, within = np.divmod(numbers[tuple(cells.T)], table.shape[-1])

    def tabulate(some: Integers, tables: Callable[..., Reals] = tables_both_ways) -> None:
        both = tables(geometry, separations[some], basis.modes)
        ahead, behind = basis.project(both)[..., stored] / unit
        for entry, elements in ((entries[1], behind), (entries[0], ahead)):
            table[block[some, None], entry, within[some, None]] = elements

    def transformed(some: Integers) -> Complexes:
        boxed = table[:, some].swapaxes(1, 2).reshape(-1, len(some))[numbers].astype(float)
        return scipy.fft.rfft2(boxed, transform.padded, axes=(0, 1), norm="forward")

    if geometry.green.reflection:
        tabulate(np.flatnonzero(~far), reflected_tables)
    beyond = np.flatnonzero(far)
    share(tabulate, [beyond[some] for some in blocks(len(beyond), 16 * (2 * basis.modes + 1) ** 2)])
    for some in blocks(entries.shape[1], prod(transform.padded)):
        ahead, behind = entries[:, some]
        _store(table, numbers, entries[:, some], transformed(ahead) + transformed(behind).conj())
