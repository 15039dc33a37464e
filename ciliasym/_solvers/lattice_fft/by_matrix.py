"""Convolution of the fields on a small grid, by matrix products.

Rows are Fourier transformed into their real parts followed by their imaginary parts. Columns then
take the Hartley transform, cos + sin, which is real and so half the work of Fourier's.
"""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._jit.lanes import LANES, filled, load, store, whole_lanes
from ciliasym._jit.steps import Loop
from ciliasym._solvers.equation import Stage
from ciliasym._solvers.grid import Grid
from ciliasym._solvers.piecewise import UNUSED, aligned_zeros


@dataclass(frozen=True)
class ByMatrix:
    grid: Grid
    dtype = np.float64

    @property
    def width(self) -> int:
        """Of a row of wavevectors in the table."""
        return whole_lanes(self.grid.half[1])

    @property
    def length(self) -> int:
        """Of a field in memory."""
        return len(self.sites)

    @cached_property
    def sites(self) -> Integers:
        """The cilium at each place of a field; negative for none."""
        owners = self.grid.owners().reshape(self.grid.box)
        return np.pad(
            owners, ((0, 0), (0, -owners.shape[1] % LANES)), constant_values=UNUSED
        ).ravel()

    def slots(self) -> Integers:
        """The place in the table of each wavevector of rfft2."""
        p, q = np.indices(self.grid.half, sparse=True)
        return p * self.width + q

    def cost(self, fields: int, mixed: int) -> float:
        (n1, n2), size1 = self.grid.box, self.grid.padded[0]
        multiplications = 2 * self.width * n1 * (whole_lanes(n2) + size1)
        return 0.16 * fields * multiplications + 0.6 * fields * mixed * size1 * self.width

    def stages(self, fields: Reals, table: Reals, mix: Loop, _workers: int) -> list[Stage]:
        rows, columns, columns_back, rows_back = self._matrices()
        count, (size1, n1), width = len(fields), columns.shape, 2 * self.width
        boxed, lines = fields.reshape(1, count * n1, -1), aligned_zeros((count, n1, width))
        given, out = (aligned_zeros((count, size1, 2, self.width)) for _ in range(2))
        steps = [
            partial(_multiply, boxed[0], rows, lines.reshape(1, -1, width)),
            partial(_multiply, columns, lines, given.reshape(count, size1, width)),
            partial(_change_transform, given, 1),
            partial(mix, table, given, out),
            partial(_change_transform, out, -1),
            partial(_multiply, columns_back, out.reshape(count, size1, width), lines),
            partial(_multiply, lines.reshape(-1, width), rows_back, boxed),
        ]
        return [[steps]]

    def _matrices(self) -> list[Reals]:
        (n1, n2), (size1, size2), half = self.grid.box, self.grid.padded, self.grid.half[1]
        down, along = _waves(size1, n1), _waves(size2, n2)[:half]
        hartley = down.real - down.imag
        mirrored = np.where(2 * np.arange(half) % size2, 2, 1)[:, None]  # counts the missing half
        rows, rows_back = (
            np.pad([part.real, part.imag], ((0, 0), (0, -half % LANES), (0, 0))).reshape(-1, n2)
            for part in (along, mirrored * along)
        )
        rows_back = np.pad(rows_back, ((0, 0), (0, -n2 % LANES)))
        return [each.copy() for each in (rows.T[None], hartley, hartley.T, rows_back[None])]


def _waves(size: int, side: int) -> Complexes:
    return np.exp(-2j * np.pi / size * (np.outer(np.arange(size), np.arange(side)) % size))


@Loop
def _multiply(left: Reals, right: Reals, out: Reals) -> None:
    """out = left @ right for a stack of `right`, four rows at a time to keep sums in registers."""
    last = len(left) - 1
    for n in range(len(right)):
        for a in range(0, len(left), 4):
            b = a + (a < last)
            c = b + (b < last)
            d = c + (c < last)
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


@Loop
def _change_transform(planes: Reals, sign: int) -> None:
    """Hartley's values at ±p give Fourier's, and with the other sign the reverse."""
    size1 = planes.shape[1]
    for a in range(len(planes)):
        for p in range(1, (size1 + 1) >> 1):
            minus = size1 - p
            for q in range(0, planes.shape[3], LANES):
                x, y = load(planes, a, p, 0, q), load(planes, a, p, 1, q)
                u, v = load(planes, a, minus, 0, q), load(planes, a, minus, 1, q)
                real, imag = 0.5 * (x + u), 0.5 * (y + v)
                odd_real, odd_imag = 0.5 * sign * (y - v), 0.5 * sign * (u - x)
                store(real + odd_real, planes, a, p, 0, q)
                store(imag + odd_imag, planes, a, p, 1, q)
                store(real - odd_real, planes, a, minus, 0, q)
                store(imag - odd_imag, planes, a, minus, 1, q)
