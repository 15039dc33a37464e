"""Multiply the spectra of the fields by a small matrix at each wavevector.

Spectra have the axes: field, row of wavevectors, real or imaginary part, place in the row. Tables
have a block for each run of lanes along those rows; tables.py says what else they hold.
"""

from ciliasym._base.arrays import Reals
from ciliasym._jit.lanes import LANES, filled, load, store
from ciliasym._jit.steps import Loop


@Loop
def mix_hermitian(table: Reals, given: Reals, out: Reals) -> None:
    p = q = 0
    for block in range(len(table)):
        for a in range(len(given)):
            x, y = load(given, a, p, 0, q), load(given, a, p, 1, q)
            diagonal = load(table, block, a, a, 0)
            real, imag = diagonal * x, diagonal * y
            for b in range(a):
                c, s = load(table, block, b, a, 0), load(table, block, a, b, 0)
                u, v = load(given, b, p, 0, q), load(given, b, p, 1, q)
                real, imag = real + (c * u + s * v), imag + (c * v - s * u)
                store(load(out, b, p, 0, q) + c * x - s * y, out, b, p, 0, q)
                store(load(out, b, p, 1, q) + c * y + s * x, out, b, p, 1, q)
            store(real, out, a, p, 0, q)
            store(imag, out, a, p, 1, q)
        p, q = (p, q + LANES) if q + LANES < given.shape[3] else (p + 1, 0)


@Loop
def mix_general(table: Reals, given: Reals, out: Reals) -> None:
    p = q = 0
    for block in range(len(table)):
        for a in range(len(given)):
            real = imag = filled(0.0)
            for b in range(len(given)):
                c, s = load(table, block, a, b, 0), load(table, block, a, len(given) + b, 0)
                u, v = load(given, b, p, 0, q), load(given, b, p, 1, q)
                real, imag = real + (c * u - s * v), imag + (c * v + s * u)
            store(real, out, a, p, 0, q)
            store(imag, out, a, p, 1, q)
        p, q = (p, q + LANES) if q + LANES < given.shape[3] else (p + 1, 0)


@Loop
def mix_harmonics(table: Reals, given: Reals, out: Reals) -> None:
    """The cosine and the sine of one harmonic mix with each other alone."""
    p = q = 0
    for block in range(len(table)):
        for a in range(len(given)):
            cos, other, sign = (a, a + 1, 1.0) if a & 1 else (a - 1 if a else 0, a - 1, -1.0)
            c, s = load(table, block, cos, 0, 0), load(table, block, cos, 1, 0)
            x, y = load(given, a, p, 0, q), load(given, a, p, 1, q)
            real, imag = c * x - s * y, c * y + s * x
            if a:
                c, s = load(table, block, cos + 1, 0, 0), load(table, block, cos + 1, 1, 0)
                u, v = load(given, other, p, 0, q), load(given, other, p, 1, q)
                real, imag = real + sign * (c * u - s * v), imag + sign * (c * v + s * u)
            store(real, out, a, p, 0, q)
            store(imag, out, a, p, 1, q)
        p, q = (p, q + LANES) if q + LANES < given.shape[3] else (p + 1, 0)
