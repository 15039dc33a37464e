"""Convolution of the fields on a small grid, by matrix products inside one kernel.

Rows are Fourier transformed into their real parts followed by their imaginary parts. Columns then
take the Hartley transform, cos + sin, which is real and so half the work of Fourier's.
"""

from typing import NamedTuple

import numpy as np

from ciliasym._base.arrays import Integers, Reals
from ciliasym._simulation.compiled.jit import inner, kernel
from ciliasym._simulation.compiled.lanes import (
    LANES,
    filled,
    load,
    store,
    store_clipped,
    whole_lanes,
)
from ciliasym._simulation.solvers.fields import mix
from ciliasym._simulation.solvers.grid import Grid


class Transforms(NamedTuple):
    rows: Reals
    columns: Reals
    columns_back: Reals
    rows_back: Reals
    half: int  # the number of wavevectors along a row
    sites: Integers  # as in `Grid`, and empty for a periodic one


def no_transforms() -> Transforms:
    flat, stacked = np.empty((0, 0)), np.empty((0, 0, 0))
    return Transforms(stacked, flat, flat, stacked, 0, np.empty(0, np.int64))


def transforms_on(grid: Grid) -> Transforms:
    (n1, n2), (size1, size2) = grid.shape, grid.padded
    half = grid.half[1]
    down, along = _waves(size1, n1), _waves(size2, n2)[:half]
    hartley = down.real - down.imag
    mirrored = np.where(2 * np.arange(half) % size2, 2, 1)[:, None]  # counts the missing half
    rows, rows_back = (
        np.pad([part.real, part.imag], ((0, 0), (0, -half % LANES), (0, 0))).reshape(-1, n2)
        for part in (along, mirrored * along)
    )
    rows_back = np.pad(rows_back, ((0, 0), (0, -n2 % LANES)))
    sites = np.empty(0, np.int64) if grid.sites is None else grid.sites
    return Transforms(rows.T.copy()[None], hartley, hartley.T.copy(), rows_back[None], half, sites)


def multiplications(grid: Grid) -> int:
    """The work of transforming one field, one way."""
    (n1, n2), (size1, half) = grid.shape, grid.half
    return 2 * whole_lanes(half) * n1 * (whole_lanes(n2) + size1)


def _waves(size: int, side: int) -> Reals:
    return np.exp(-2j * np.pi / size * (np.outer(np.arange(size), np.arange(side)) % size))


@inner
def convolve_by_matrix(
    transforms: Transforms, table: Reals, reciprocal: bool, fields: Reals
) -> None:
    """Convolve in place."""
    rows, columns, columns_back, rows_back, half, sites = transforms
    (size1, n1), (_, n2, width), count = columns.shape, rows.shape, len(fields)
    boxed = np.zeros((count, n1 * n2)) if len(sites) else fields
    for a in range(count):
        for i in range(len(sites)):
            boxed[a, sites[i]] = fields[a, i]

    lines, planes = np.empty((count, n1, width)), np.empty((count, size1, width))
    _multiply(boxed.reshape((count * n1, n2)), rows, lines.reshape((1, count * n1, width)))
    _multiply(columns, lines, planes)
    _mix_planes(table, reciprocal, half, planes)
    _multiply(columns_back, planes, lines)
    padded = np.empty((1, count * n1, rows_back.shape[2]))
    _multiply(lines.reshape((count * n1, width)), rows_back, padded)

    for a in range(count):
        for i in range(n1):
            for j in range(0, n2, LANES):  # what runs past a row is replaced by the next
                store_clipped(load(padded, 0, a * n1 + i, j), boxed, a, i * n2 + j)
        for i in range(len(sites)):
            fields[a, i] = boxed[a, sites[i]]


@kernel
def _multiply(left: Reals, right: Reals, out: Reals) -> None:
    """out = left @ right for a stack of `right`, four rows at a time to keep sums in registers."""
    last = len(left) - 1
    for n in range(len(right)):
        for a in range(0, len(left), 4):
            b, c, d = min(a + 1, last), min(a + 2, last), min(a + 3, last)
            for j in range(0, right.shape[2], LANES):
                first = second = third = fourth = filled(0.0)
                for k in range(right.shape[1]):
                    term = load(right, n, k, j)
                    first, second = first + left[a, k] * term, second + left[b, k] * term
                    third, fourth = third + left[c, k] * term, fourth + left[d, k] * term
                store(first, out, n, a, j)
                store(second, out, n, b, j)
                store(third, out, n, c, j)
                store(fourth, out, n, d, j)


@inner
def _mix_planes(table: Reals, reciprocal: bool, half: int, planes: Reals) -> None:
    """Hartley's values at ±p give Fourier's at p, and back."""
    count, size1, width = planes.shape
    shape, imag = (count, 2, (len(table) + 1) * LANES), width // 2
    given, out = np.zeros(shape), np.zeros(shape)
    for a in range(count):
        for p in range(size1):
            minus = size1 - p if p else 0
            for q in range(0, half, LANES):
                x, y = load(planes, a, p, q), load(planes, a, p, imag + q)
                u, v = load(planes, a, minus, q), load(planes, a, minus, imag + q)
                store(0.5 * (x + u + (y - v)), given, a, 0, p * half + q)
                store(0.5 * (y + v - (x - u)), given, a, 1, p * half + q)
    for block in range(len(table)):
        mix(table, reciprocal, block, given, out, block * LANES)
    for a in range(count):
        for p in range(size1):
            minus = size1 - p if p else 0
            for q in range(0, half, LANES):
                x, y = load(out, a, 0, p * half + q), load(out, a, 1, p * half + q)
                u, v = load(out, a, 0, minus * half + q), load(out, a, 1, minus * half + q)
                store(0.5 * (x + u - (y - v)), planes, a, p, q)
                store(0.5 * (y + v + (x - u)), planes, a, p, imag + q)
