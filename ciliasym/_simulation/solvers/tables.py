"""The matrices that mix the fields of a convolution, at the wavevectors of rfft2.

A table's axes are: block of wavevectors, row, column, wavevector within the block. The full
equation's matrix is Hermitian, by reciprocity, and is packed in a real one: entry [a, b] with
a ≤ b has its real part there and its imaginary part at [b, a]. All tables carry the 1/size of
the inverse transform.
"""

from functools import partial
from math import prod

import numpy as np
import scipy.fft

from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._base.chunks import stretches
from ciliasym._hydrodynamics.coupling import coupling_table
from ciliasym._hydrodynamics.reduced.harmonic_sums import HarmonicSums
from ciliasym._hydrodynamics.sums.table import far_sum
from ciliasym._model.neighbourhood import Neighbourhood
from ciliasym._model.stroke.geometry import Geometry
from ciliasym._simulation.compiled.lanes import LANES, whole_lanes
from ciliasym._simulation.compiled.threads import share
from ciliasym._simulation.solvers.grid import Grid
from ciliasym._simulation.solvers.plan import Plan

_IN_FLIGHT = 2**23  # numbers in one temporary array


def periodic_table(geometry: Geometry, grid: Grid, plan: Plan) -> Reals:
    """The far coupling, summed over every periodic image."""
    total = far_sum(
        geometry,
        Neighbourhood(grid.lattice),
        plan.near_radius,
        plan.modes,
        plan.summation_tolerance,
    )
    table = _blank(grid, plan.fields, plan.fields)
    for a, b in _upper_entries(grid, plan.fields):
        some = total.mapped(partial(np.take, indices=a * plan.fields + b, axis=-1))
        _pack(table, a, b, some.on_grid(grid.shape, half=True) / grid.size)
    return table


def open_table(geometry: Geometry, grid: Grid, plan: Plan) -> Reals:
    """The far coupling over the separations that occur within the grid."""
    (n1, n2), size, half = grid.shape, grid.padded, grid.half
    cells = np.mgrid[1 - n1 : n1, :n2].reshape(2, -1).T
    cells = cells[(cells[:, 1] > 0) | (cells[:, 0] > 0)]
    cells = cells[np.linalg.norm(cells @ grid.lattice.basis, axis=1) > plan.near_radius]

    # Half of the separations give the rest by reciprocity, and fit where their transform will go.
    table = _blank(grid, plan.fields, plan.fields)

    def tabulate(ends: tuple[int, int]) -> None:
        some = cells[slice(*ends)]
        block, lane = np.divmod(np.ravel_multi_index(some.T, half, mode="wrap"), LANES)
        table[block, :, :, lane] = coupling_table(geometry, some @ grid.lattice.basis, plan.modes)

    def transform(a: Integers, b: Integers) -> Complexes:
        in_space = table[:, a, b].swapaxes(1, 2).reshape(-1, len(a))[: prod(half)]
        return scipy.fft.rfft2(in_space.reshape(*half, -1), size, axes=(0, 1), norm="forward")

    share(tabulate, stretches(len(cells), _IN_FLIGHT // (8 * plan.fields**2)))
    for a, b in _upper_entries(grid, plan.fields):
        _pack(table, a, b, transform(a, b) + transform(b, a).conj())
    return table


def reduced_table(sums: HarmonicSums, grid: Grid, tolerance: float) -> Reals:
    """Rows are the transforms of H_0, 2 Re H_1, 2 Im H_1, …, times the frequency.

    Columns are their real and imaginary parts. The highest harmonics are dropped while they
    change no rate by more than `tolerance`.
    """
    in_space = scipy.fft.ifft2(sums.on_grid(grid.shape), axes=(0, 1)) * (2 * sums.frequency)
    from_here_on = np.cumsum(np.abs(in_space).sum(axis=(0, 1))[::-1])
    kept = np.ascontiguousarray(in_space[..., : max(1, np.sum(from_here_on > tolerance))])
    kept[..., 0] = 0.5j * kept[..., 0].real  # read as reals below, this puts H_0 before Re H_1
    spectra = scipy.fft.rfft2(kept.view(float)[..., 1:], axes=(0, 1), norm="forward")
    table = _blank(grid, spectra.shape[-1], 2)
    table[:, :, 0], table[:, :, 1] = _in_blocks(spectra.real), _in_blocks(spectra.imag)
    return table


def _blank(grid: Grid, rows: int, columns: int) -> Reals:
    blocks = whole_lanes(prod(grid.half)) // LANES
    numbers = np.zeros((blocks * rows * columns + 1) * LANES)
    start = -numbers.ctypes.data // 8 % LANES  # so that no lanes straddle two cache lines
    return numbers[start : start - LANES].reshape(blocks, rows, columns, LANES)


def _in_blocks(values: Reals) -> Reals:
    """(p1, p2, entry) as (block, entry, lane)."""
    flat = values.reshape(-1, values.shape[-1])
    padded = np.pad(flat, ((0, -len(flat) % LANES), (0, 0)))
    return padded.reshape(-1, LANES, flat.shape[1]).swapaxes(1, 2)


def _upper_entries(grid: Grid, fields: int) -> list[Integers]:
    """The rows and columns of the upper triangle, a few at a time."""
    entries = np.array(np.triu_indices(fields))
    at_once = max(1, _IN_FLIGHT // prod(grid.padded))
    return [entries[:, start:stop] for start, stop in stretches(entries.shape[1], at_once)]


def _pack(table: Reals, a: Integers, b: Integers, values: Complexes) -> None:
    table[:, b, a] = _in_blocks(values.imag)
    table[:, a, b] = _in_blocks(values.real)  # second, since the diagonal is real
