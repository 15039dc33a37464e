"""The matrices that mix the fields of a convolution, at the wavevectors of rfft2.

The full equation's is Hermitian, by reciprocity. It is packed in a real one: entry [a, b] with
a ≤ b has its real part there and its imaginary part at [b, a]. All tables carry the 1/size of
the inverse transform.
"""

from math import prod

import numpy as np
import scipy.fft

from ciliasym._base.arrays import Complexes, Reals
from ciliasym._hydrodynamics.coupling import coupling_table
from ciliasym._hydrodynamics.harmonic_sums import HarmonicSums
from ciliasym._hydrodynamics.table import far_sum
from ciliasym._model.path import BeadPath
from ciliasym._simulation.grid import Grid
from ciliasym._simulation.plan import Plan
from ciliasym._simulation.threads import stretches

_IN_FLIGHT = 2**23  # numbers in one temporary array


def periodic_table(path: BeadPath, grid: Grid, plan: Plan) -> Reals:
    """The far coupling, summed over every periodic image."""
    total = far_sum(path, grid.lattice, plan.near_radius, plan.modes, plan.summation_tolerance)
    table = _blank(grid, plan.fields)
    for a, b in _upper_entries(grid, plan.fields):
        some = total.mapped(lambda values, entries=a * plan.fields + b: values[..., entries])  # type: ignore[misc]
        _pack(table, a, b, np.moveaxis(some.on_grid(grid.shape, half=True), -1, 0) / grid.size)
    return table.reshape(plan.fields, plan.fields, -1)


def open_table(path: BeadPath, grid: Grid, plan: Plan) -> Reals:
    """The far coupling over the separations that occur within the grid."""
    (n1, n2), size = grid.shape, grid.padded
    # Half of the separations give the rest by reciprocity, and fit where their transform will go.
    table = _blank(grid, plan.fields)
    cells = np.mgrid[1 - n1 : n1, :n2].reshape(2, -1).T
    cells = cells[(cells[:, 1] > 0) | (cells[:, 0] > 0)]
    cells = cells[np.linalg.norm(cells @ grid.lattice.basis, axis=1) > plan.near_radius]
    for start, stop in stretches(len(cells), _IN_FLIGHT // plan.fields**2):
        i, j = cells[start:stop].T
        tables = coupling_table(path, cells[start:stop] @ grid.lattice.basis, plan.modes)
        table[:, :, i, j] = np.moveaxis(tables, 0, -1)
    for a, b in _upper_entries(grid, plan.fields):
        ahead, behind = (scipy.fft.rfft2(table[entry], size) for entry in ((a, b), (b, a)))
        _pack(table, a, b, (ahead + behind.conj()) / prod(size))
    return table.reshape(plan.fields, plan.fields, -1)


def reduced_table(sums: HarmonicSums, grid: Grid, tolerance: float) -> Reals:
    """Transforms of H_0, 2 Re H_1, 2 Im H_1, …, times the frequency: (field, real or imaginary, p).

    The highest harmonics are dropped while they change no rate by more than `tolerance`.
    """
    in_space = scipy.fft.ifft2(sums.on_grid(grid.shape), axes=(0, 1)) * (2 * sums.frequency)
    from_here_on = np.cumsum(np.abs(in_space).sum(axis=(0, 1))[::-1])[::-1]
    kept = max(1, np.sum(from_here_on > tolerance))
    parts = [in_space[..., 0].real / 2]
    for n in range(1, kept):
        parts += [in_space[..., n].real, in_space[..., n].imag]
    spectra = scipy.fft.rfft2(np.array(parts), norm="forward").reshape(len(parts), -1)
    return np.stack([spectra.real, spectra.imag], axis=1)


def _blank(grid: Grid, fields: int) -> Reals:
    return np.zeros((fields, fields, grid.padded[0], grid.padded[1] // 2 + 1))


def _upper_entries(grid: Grid, fields: int) -> list[Reals]:
    """The rows and columns of the upper triangle, a few at a time."""
    entries = np.array(np.triu_indices(fields))
    at_once = max(1, _IN_FLIGHT // prod(grid.padded))
    return [entries[:, start:stop] for start, stop in stretches(entries.shape[1], at_once)]


def _pack(table: Reals, a: Reals, b: Reals, values: Complexes) -> None:
    table[b, a] = values.imag
    table[a, b] = values.real  # second, since the diagonal is real
