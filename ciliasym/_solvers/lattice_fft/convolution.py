"""Convolve a few fields on a grid with a matrix of kernels, by Fourier transform.

Each cilium puts a few functions of its angle into the fields, at its site. The fields are
transformed, multiplied by a small matrix at each wavevector, and transformed back. Each cilium then
weights the fields at its site with further functions of its angle, and adds that to its rate.

Fields have the axes (row, field, column), so that a transform along either axis of the grid is one
matrix product. That is quicker than an FFT for short sides, and for some prime ones.
"""

from dataclasses import dataclass
from functools import partial
from math import prod

import numpy as np
from scipy.fft import next_fast_len

from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._base.chunks import blocks, stretches
from ciliasym._jit.lanes import LANES
from ciliasym._jit.piecewise import Piecewise, look_up
from ciliasym._jit.program import Loop, Stage
from ciliasym._solvers.grid import Grid
from ciliasym._solvers.interface import CILIA_IN_TASK
from ciliasym._solvers.lattice_fft.products import matrix_product, multiply_spectra

_CACHED_TABLE = 2**21  # numbers that stay in the cache from one evaluation to the next
_NUMBERS_IN_TASK = 2**15  # enough to be worth handing to a thread


@dataclass(frozen=True)
class Transform:
    """How the fields of a grid are transformed: at what size, and in what precision."""

    grid: Grid
    dtype: type = np.float64

    @property
    def axis_order(self) -> int:
        """−1 where the axes are swapped. A real FFT halves the last one, so it must not be 1."""
        return -1 if self.grid.shape[1] == 1 else 1

    @property
    def box(self) -> tuple[int, int]:
        """The shape of the grid, in that order."""
        rows, columns = self.grid.shape[:: self.axis_order]
        return rows, columns

    @property
    def padded(self) -> tuple[int, int]:
        """The size of the transforms: with open edges, so large that no pair wraps round."""
        if self.grid.periodic:
            return self.box
        rows, columns = (next_fast_len(2 * side - 1, real=True) for side in self.box)
        return rows, columns

    @property
    def half(self) -> tuple[int, int]:
        """The shape of the wavevectors that rfft2 gives."""
        return self.padded[0], self.padded[1] // 2 + 1

    def cost(self, fields: int, terms: int) -> float:
        """The cost of convolving so many fields, with so many terms in each matrix."""
        spreading = self.grid.size * (14 + fields + 10 * -(-fields // LANES))
        per_term = 0.18 if prod(self.half) * terms < _CACHED_TABLE else 0.5
        multiplying = prod(self.half) * (2.3 * fields + per_term * terms * self._slowness)
        return spreading + multiplying + min(self._fft_cost(fields), self._matrix_cost(fields))

    def by_matrix(self, fields: int) -> bool:
        return self._matrix_cost(fields) < self._fft_cost(fields)

    def _fft_cost(self, fields: int) -> float:
        # A prime factor above 5 has no quick pass of its own.
        awkward = sum(min(_without_small_factors(side) - 1, 60) for side in self.padded)
        return 4e3 + fields * prod(self.padded) * (3.7 + 0.2 * awkward) * self._slowness

    def _matrix_cost(self, fields: int) -> float:
        (rows, columns), (padded_rows, half) = self.box, self.half
        multiplications = 2 * rows * half * (columns + padded_rows)
        each = 0.1 * multiplications * self._slowness + 1.7 * prod(self.half)
        return fields * each if columns >= LANES else np.inf

    @property
    def _slowness(self) -> float:
        """Of this precision, against single precision."""
        return 1.0 if self.dtype == np.float32 else 1.6


def _without_small_factors(number: int) -> int:
    for factor in (2, 3, 5):
        while number % factor == 0:
            number //= factor
    return number


@dataclass(frozen=True, eq=False)
class Convolution:
    """`table` and `terms` hold the matrices; tables.py says how."""

    transform: Transform
    table: Reals
    terms: Integers
    driven: Piecewise  # what a cilium of unit strength puts into each field
    felt: Piecewise  # the weight of each field in its rate
    strength: Reals

    def stages(self, angles: Reals, rates: Reals) -> list[Stage]:
        """The stages that add to `rates`. Only the last one touches them."""
        transform, count = self.transform, len(self.terms)
        grid, (rows, columns), dtype = transform.grid, transform.box, transform.dtype
        complex_type = np.result_type(dtype, np.complex64)
        spectra = np.zeros((transform.half[0], count, transform.half[1]), complex_type)
        by_matrix = transform.by_matrix(count)
        # For an FFT the fields share the memory of their spectra, which has room for the padding.
        shape = rows, count, columns if by_matrix else transform.padded[1]
        found = np.zeros(shape, dtype) if by_matrix else spectra.view(dtype)[:rows]
        given = found if grid.periodic else np.zeros(shape, dtype)  # empty sites must stay empty
        sites = np.arange(grid.size, dtype=np.uint32) if grid.occupied is None else grid.occupied
        sites = np.column_stack(np.divmod(sites.astype(np.uint32), columns))
        cilia = blocks(len(sites), 1, CILIA_IN_TASK)

        forward, backward = (_by_matrix if by_matrix else _by_fft)(transform, given, spectra, found)
        at_once = max(1, 8 * _NUMBERS_IN_TASK // (LANES * self.terms[..., 0].size))
        return [
            [
                [partial(_spread, self.driven, angles[c], self.strength[c], sites[c], given)]
                for c in cilia
            ],
            forward,
            [
                [partial(multiply_spectra, self.table, self.terms, spectra, *ends)]
                for ends in stretches(len(self.table), at_once)
            ],
            backward,
            [[partial(_read, self.felt, angles[c], sites[c], found, rates[c])] for c in cilia],
        ]


@Loop
def _spread(
    driven: Piecewise, angles: Reals, strength: Reals, sites: Integers, fields: Reals
) -> None:
    values = look_up(driven, np.empty(0, np.uint16), angles)
    for n in range(len(angles)):
        row, column, factor = sites[n, 0], sites[n, 1], strength[n]
        for field in range(fields.shape[1]):
            fields[row, field, column] = factor * values[n, field]


@Loop
def _read(felt: Piecewise, angles: Reals, sites: Integers, fields: Reals, rates: Reals) -> None:
    weights = look_up(felt, np.empty(0, np.uint16), angles)
    for n in range(len(angles)):
        row, column, total = sites[n, 0], sites[n, 1], 0.0
        for field in range(fields.shape[1]):
            total += weights[n, field] * fields[row, field, column]
        rates[n] += total


def _by_fft(transform: Transform, given: Reals, spectra: Complexes, found: Reals) -> list[Stage]:
    """The stage that transforms the fields, and the one that transforms them back."""
    length, forward, backward = transform.padded[1], [], []
    for some in blocks(given.shape[1], prod(transform.padded), _NUMBERS_IN_TASK):
        forward.append([partial(_forward_fft, given[:, some, :length], spectra[:, some])])
        backward.append([partial(_backward_fft, spectra[:, some], found[:, some, :length])])
    return [forward, backward]


@Loop
def _forward_fft(fields: Reals, spectra: Complexes) -> None:
    """rocket-fft lets numba compile numpy's FFT. The two arrays may share their memory."""
    lines = np.empty(spectra.shape, spectra.dtype)
    np.fft.rfft(fields, fields.shape[2], 2, None, lines[: len(fields)])
    lines[len(fields) :] = 0  # rows of padding need no transform along them
    np.fft.fft(lines, len(lines), 0, None, spectra)


@Loop
def _backward_fft(spectra: Complexes, fields: Reals) -> None:
    lines = np.empty(spectra.shape, spectra.dtype)
    np.fft.ifft(spectra, len(lines), 0, "forward", lines)  # with no factor 1/size
    np.fft.irfft(lines[: len(fields)], fields.shape[2], 2, "forward", fields)


def _by_matrix(transform: Transform, given: Reals, spectra: Complexes, found: Reals) -> list[Stage]:
    """The same stages, by real matrix products.

    Columns take Hartley's transform, with cos + sin in place of cos − i·sin. That is half the work.
    """
    (rows, columns), (padded_rows, padded_columns) = transform.box, transform.padded
    along = np.fft.rfft(np.eye(columns), padded_columns).view(float)  # real and imaginary in turn
    back = np.fft.irfft(np.eye(along.shape[1]).view(complex), padded_columns, norm="forward")
    fourier = np.fft.fft(np.eye(rows), padded_rows, axis=0)
    down = fourier.real - fourier.imag
    matrices = along, back[:, :columns], down, down.T
    along, back, down, up = (np.ascontiguousarray(each, given.dtype) for each in matrices)
    lines = np.empty((given[..., 0].size, len(back)), given.dtype)  # transformed along rows only
    parts = spectra.view(given.dtype).reshape(padded_rows, -1)
    forward = [
        partial(matrix_product, given.reshape(-1, columns), along, lines),
        partial(matrix_product, down, lines.reshape(rows, -1), parts),
        partial(_change_transform, parts, 1),
    ]
    backward = [
        partial(_change_transform, parts, -1),
        partial(matrix_product, up, parts, lines.reshape(rows, -1)),
        partial(matrix_product, lines, back, found.reshape(-1, columns)),
    ]
    return [[forward], [backward]]


@Loop
def _change_transform(parts: Reals, sign: int) -> None:
    """Hartley's values in the rows ±p give Fourier's, and with the other sign the reverse."""
    for p in range(1, (len(parts) + 1) // 2):
        ahead, behind = parts[p], parts[len(parts) - p]
        for n in range(parts.shape[1] // 2):
            x, y, u, v = ahead[2 * n], ahead[2 * n + 1], behind[2 * n], behind[2 * n + 1]
            odd_real, odd_imag = sign * (y - v), sign * (u - x)
            ahead[2 * n], ahead[2 * n + 1] = (x + u + odd_real) / 2, (y + v + odd_imag) / 2
            behind[2 * n], behind[2 * n + 1] = (x + u - odd_real) / 2, (y + v - odd_imag) / 2
