"""Stockham's FFT of one line in each lane.

SciPy's wheels use only the oldest vector instructions, and return new arrays in another layout.
This is about three times as fast for lengths with small factors.
"""

from functools import partial

import numpy as np

from ciliasym._base.arrays import Integers, Reals
from ciliasym._jit.lanes import LANES, filled, load, store
from ciliasym._jit.steps import Loop, Step
from ciliasym._solvers.piecewise import aligned_zeros

POINT = 2 * LANES  # the numbers at one point of the lines: real parts, then imaginary ones


def radices_of(size: int) -> list[int]:
    radices = []
    for radix in (4, *range(2, int(size**0.5) + 1)):
        while size % radix == 0:
            radices.append(radix)
            size //= radix
    return [*radices, size] if size > 1 or not radices else radices


def work_of(size: int) -> float:
    """For each point, in passes of radix 4."""
    return sum(1 if radix == 4 else 0.6 * radix for radix in radices_of(size))


class Stockham:
    """Makes steps that share its scratch, and so belong to one worker. Lines are rows."""

    def __init__(self, size: int, dtype: type) -> None:
        roots = np.exp(-2j * np.pi * np.arange(size) / size).view(float).reshape(-1, 2)
        scratch = aligned_zeros((2, (size | 1) * POINT), dtype)
        self._size = size
        self._fixed: list[Reals] = [np.array(radices_of(size)), roots.astype(dtype), scratch]

    def forward(self, source: Reals, target: Reals, given: int | None = None) -> Step:
        """Points of `source` after the first `given` are set to zero."""
        return partial(_transform, *self._fixed, source, target, given or self._size, 0, LANES)

    def backward(self, source: Reals, target: Reals) -> Step:
        """With no factor 1/size. Swapping real and imaginary parts reverses a transform."""
        return partial(_transform, *self._fixed, source, target, self._size, LANES, 0)


@Loop
def _transform(
    radices: Integers,
    roots: Reals,
    scratch: Reals,
    source: Reals,
    target: Reals,
    given: int,
    re: int,
    im: int,
) -> None:
    size = len(roots)
    for line in range(len(source)):
        x, stride = source[line], 1
        for i in range(given * POINT, size * POINT, LANES):
            store(filled(0.0), x, i)
        for level in range(len(radices)):
            y = target[line] if level == len(radices) - 1 else scratch[level & 1]
            radix = radices[level]
            part, run = size // radix, stride * POINT
            apart = part * POINT
            for p in range(0, part, stride):
                shift = (radix - 1) * p * POINT
                if radix == 4:
                    c1, s1, c2, s2 = roots[p, 0], roots[p, 1], roots[2 * p, 0], roots[2 * p, 1]
                    c3, s3 = roots[3 * p, 0], roots[3 * p, 1]
                    for i in range(p * POINT, p * POINT + run, POINT):
                        u, v = load(x, i + re), load(x, i + im)
                        a, b = load(x, i + 2 * apart + re), load(x, i + 2 * apart + im)
                        sum_re, sum_im, gap_re, gap_im = u + a, v + b, u - a, v - b
                        u, v = load(x, i + apart + re), load(x, i + apart + im)
                        a, b = load(x, i + 3 * apart + re), load(x, i + 3 * apart + im)
                        odd_re, odd_im, turn_re, turn_im = u + a, v + b, v - b, a - u
                        o = i + shift
                        store(sum_re + odd_re, y, o + re)
                        store(sum_im + odd_im, y, o + im)
                        u, v = gap_re + turn_re, gap_im + turn_im
                        store(c1 * u - s1 * v, y, o + run + re)
                        store(c1 * v + s1 * u, y, o + run + im)
                        u, v = sum_re - odd_re, sum_im - odd_im
                        store(c2 * u - s2 * v, y, o + 2 * run + re)
                        store(c2 * v + s2 * u, y, o + 2 * run + im)
                        u, v = gap_re - turn_re, gap_im - turn_im
                        store(c3 * u - s3 * v, y, o + 3 * run + re)
                        store(c3 * v + s3 * u, y, o + 3 * run + im)
                    continue
                for k in range(radix):  # any other radix, by the definition of the transform
                    n = k * p
                    for j in range(radix):
                        c, s = roots[n, 0], roots[n, 1]
                        for i in range(p * POINT, p * POINT + run, POINT):
                            u, v = load(x, i + j * apart + re), load(x, i + j * apart + im)
                            a, b, o = c * u - s * v, c * v + s * u, i + shift + k * run
                            if j:
                                a, b = a + load(y, o + re), b + load(y, o + im)
                            store(a, y, o + re)
                            store(b, y, o + im)
                        n += k * part if n + k * part < size else k * part - size
            x, stride = y, stride * radix
