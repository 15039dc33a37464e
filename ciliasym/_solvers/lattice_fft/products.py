"""The two products of small matrices in which a lattice convolution spends most of its time.

They are written with `LANES` numbers at a time. lanes.py says why.
"""

import numpy as np

from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._jit.compiling import unsigned
from ciliasym._jit.lanes import LANES, load, store
from ciliasym._jit.program import Loop


@Loop
def matrix_product(left: Reals, right: Reals, out: Reals) -> None:
    """out = left @ right, for at least `LANES` columns. Four rows at a time share each load."""
    last, columns = len(left) - 1, right.shape[1]
    for a in range(0, len(left), 4):
        # At the last rows and columns, some are computed twice.
        b, c, d = unsigned(min(a + 1, last)), unsigned(min(a + 2, last)), unsigned(min(a + 3, last))
        for start in range(0, columns, LANES):
            j = min(start, columns - LANES)
            term = load(right, 0, j)
            first, second = left[a, 0] * term, left[b, 0] * term
            third, fourth = left[c, 0] * term, left[d, 0] * term
            for k in range(1, len(right)):
                term = load(right, k, j)
                first, second = first + left[a, k] * term, second + left[b, k] * term
                third, fourth = third + left[c, k] * term, fourth + left[d, k] * term
            store(first, out, a, j)
            store(second, out, b, j)
            store(third, out, c, j)
            store(fourth, out, d, j)


@Loop
def multiply_spectra(
    table: Reals, terms: Integers, spectra: Complexes, start: int, stop: int
) -> None:
    """Multiply `spectra` by their matrices, in place, for some blocks of `LANES` wavevectors.

    tables.py says what `table` and `terms` hold.
    """
    (rows, count, columns), values = spectra.shape, spectra.reshape(-1)
    given, out = np.empty((count, 2, LANES), table.dtype), np.empty((count, 2, LANES), table.dtype)
    places = np.empty(LANES, np.uint64)
    for block in range(start, stop):
        length = min(LANES, rows * columns - block * LANES)
        for k in range(LANES):  # lanes past the last wavevector repeat it
            row, column = divmod(np.uint32(block * LANES + min(k, length - 1)), np.uint32(columns))
            places[k] = row * count * columns + column
        for a in range(count):
            for k in range(LANES):
                value = values[places[k] + unsigned(a * columns)]
                given[a, 0, k], given[a, 1, k] = value.real, value.imag
        for a in range(count):
            # The four products of real and imaginary parts are summed apart, to run side by side.
            cx = cy = sx = sy = 0 * load(given, a, 0, 0)
            for n in range(terms.shape[1]):
                x, y = load(given, terms[a, n, 0], 0, 0), load(given, terms[a, n, 0], 1, 0)
                c, s = load(table, block, terms[a, n, 1], 0), load(table, block, terms[a, n, 2], 0)
                if terms[a, n, 3] > 0:
                    sx, sy = sx + s * x, sy + s * y
                elif terms[a, n, 3] < 0:
                    sx, sy = sx - s * x, sy - s * y
                cx, cy = cx + c * x, cy + c * y
            store(cx - sy, out, a, 0, 0)
            store(cy + sx, out, a, 1, 0)
        for a in range(count):
            for k in range(length):
                values[places[k] + unsigned(a * columns)] = complex(out[a, 0, k], out[a, 1, k])
