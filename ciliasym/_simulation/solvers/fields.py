"""The coupling of distant cilia, as a convolution over the lattice.

Each bead's load is spread over the functions 1, cos φ, sin φ, … of its angle. These fields are
transformed, mixed by a small matrix at each wavevector, transformed back, and read at each bead.
The transforms are in by_matrix.py for small grids and in by_fft.py for large ones.
"""

from ciliasym._base.arrays import Reals
from ciliasym._simulation.compiled.jit import inner, kernel
from ciliasym._simulation.compiled.lanes import (
    LANES,
    filled,
    load,
    load_clipped,
    store,
    store_clipped,
)
from ciliasym._simulation.solvers.beads import COS, FLOW, LOAD, SIN


@kernel
def spread(state: Reals, fields: Reals, start: int, stop: int) -> None:
    """Fill `fields` with the load times each basis function."""
    for i in range(start, stop, LANES):
        cos, sin = load(state, COS, i), load(state, SIN, i)
        real, imag = load(state, LOAD, i), filled(0.0)
        store_clipped(real, fields, 0, i)
        for row in range(1, len(fields), 2):
            real, imag = real * cos - imag * sin, imag * cos + real * sin
            store_clipped(real, fields, row, i)
            store_clipped(imag, fields, row + 1, i)


@kernel
def collect(state: Reals, fields: Reals, start: int, stop: int) -> None:
    """Add Σ field × basis function to the flow."""
    for i in range(start, stop, LANES):
        cos, sin = load(state, COS, i), load(state, SIN, i)
        real, imag = filled(0.0), filled(0.0)
        for row in range(len(fields) - 2, 0, -2):
            real += load_clipped(fields, row, i)
            imag += load_clipped(fields, row + 1, i)
            real, imag = real * cos + imag * sin, imag * cos - real * sin
        store(load(state, FLOW, i) + load_clipped(fields, 0, i) + real, state, FLOW, i)


@inner
def mix(table: Reals, reciprocal: bool, block: int, given: Reals, out: Reals, p: int) -> None:
    """Apply one block of the table to spectra (field, real or imaginary, p), from column `p` on."""
    for a in range(len(given)):
        x, y = load(given, a, 0, p), load(given, a, 1, p)
        if reciprocal:
            diagonal = load(table, block, a, a, 0)
            real, imag = diagonal * x, diagonal * y
            for b in range(a):
                c, s = load(table, block, b, a, 0), load(table, block, a, b, 0)
                u, v = load(given, b, 0, p), load(given, b, 1, p)
                real, imag = real + (c * u + s * v), imag + (c * v - s * u)
                store(load(out, b, 0, p) + c * x - s * y, out, b, 0, p)
                store(load(out, b, 1, p) + c * y + s * x, out, b, 1, p)
        else:
            # The cosine and the sine of one harmonic mix with each other alone.
            cos, other, sign = (a, a + 1, 1.0) if a % 2 else (max(a - 1, 0), a - 1, -1.0)
            c, s = load(table, block, cos, 0, 0), load(table, block, cos, 1, 0)
            real, imag = c * x - s * y, c * y + s * x
            if a:
                c, s = load(table, block, cos + 1, 0, 0), load(table, block, cos + 1, 1, 0)
                u, v = load(given, other, 0, p), load(given, other, 1, p)
                real, imag = real + sign * (c * u - s * v), imag + sign * (c * v + s * u)
        store(real, out, a, 0, p)
        store(imag, out, a, 1, p)
