"""The part of a fluid's flow that has no closed form, tabulated for the pair kernel.

The table serves one slab, to one tolerance. Its variable is the nearness n = gap/√(ρ² + gap²),
which takes all distances ρ into (0, 1]. On each piece of that range, each of the five scalars is a
short polynomial in n times Chebyshev polynomials in the two heights.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.errors import ConvergenceError
from ciliasym._base.memory import require_memory
from ciliasym._jit.compiling import unsigned
from ciliasym._jit.lanes import LANES, load, store
from ciliasym._model.fluid.hankel import chebyshev_fit
from ciliasym._solvers.slab import Slab

_TERMS = 4  # of the polynomial in n
_LEVELS = (10, 20, 40, 80)  # Chebyshev polynomials in each height, tried in turn
_MOST_HALVINGS = 16
_NODES = chebyshev.chebpts1(_TERMS + 2)
_TO_POWERS = np.array(
    [np.pad(chebyshev.cheb2poly(row), (0, _TERMS))[:_TERMS] for row in np.eye(_TERMS)]
)


class Reflection(NamedTuple):
    """The scalars are those of the separation (x, y)·n/gap, and are divided by n or n²."""

    coefficients: Reals  # (piece, order in z0, power, order in z) by scalar, padded to `LANES`
    pieces: Integers  # the first row of each, and how many orders it has
    spans: Reals  # the middle of each, and one over its half width
    bins: Integers  # the piece that holds each of many equal bins
    scales: Reals  # the gap, the middle of the slab, and one over its half height
    power: int  # of n


NO_REFLECTION = Reflection(
    np.empty((0, LANES)),
    np.empty((0, 2), np.uint32),
    np.empty((0, 2)),
    np.empty(0, np.uint32),
    np.empty(0),
    0,
)


def reflection_in(slab: Slab, tolerance: float) -> Reflection:
    """Its flow errs by less than `tolerance`, if the sizes of each root's forces add up to 1."""
    if not (reflection := slab.green.reflection):
        return NO_REFLECTION
    half = max((slab.high - slab.low) / 2, 1e-9 * slab.high)
    gap = max(reflection.gap(2 * slab.low, 2 * slab.high), 1e-3 * half)
    scales, power = np.array([gap, slab.low + half, 1 / half]), min(slab.green.decay, 2)
    rings = gap * 2 ** np.arange(max(np.log2(slab.lengths.max() / gap), 0) + 1)
    counts = np.diff([1 + slab.neighbours(ring)[1] for ring in rings], prepend=0).clip(0)
    allowed = tolerance / (counts @ (1 + (rings / gap) ** 2 / 4) ** (-power / 2))
    starts, widths, blocks = zip(
        *sorted(_pieces(slab, scales, power, allowed), key=lambda p: p[0]), strict=True
    )
    repeats = np.rint(np.divide(widths, min(widths))).astype(int)
    repeats[-1] += 1  # for n = 1
    sizes = [each[..., 0].size for each in blocks]
    return Reflection(
        np.pad(np.concatenate([each.reshape(-1, 5) for each in blocks]), ((0, 0), (0, LANES - 5))),
        np.column_stack([np.cumsum(sizes) - sizes, list(map(len, blocks))]).astype(np.uint32),
        np.column_stack([np.add(starts, np.divide(widths, 2)), np.divide(2, widths)]),
        np.repeat(np.arange(len(starts), dtype=np.uint32), repeats),
        scales,
        power,
    )


def _pieces(
    slab: Slab, scales: Reals, power: int, allowed: float
) -> Iterator[tuple[float, float, Reals]]:
    """Halve the pieces until they fit, and give the start, width and coefficients of each."""
    starts, numbers = np.zeros(1), 0
    for halvings in range(_MOST_HALVINGS + 1):
        width, unfit = 0.5**halvings, []
        for start, series, bound in _series(slab, scales, power, starts, width, allowed):
            sizes = np.abs(series).max(axis=3)
            if sizes[_TERMS:].sum() > bound / 2 and halvings < _MOST_HALVINGS:
                unfit += [start, start + width / 2]
                continue
            levels = max(1, np.count_nonzero(_left_out(sizes) > bound / 2))
            kept = np.einsum("kabs,kp->bpas", series[:_TERMS, :levels, :levels], _TO_POWERS)
            numbers += 3 * kept.size
            require_memory("the table of this fluid's flow", numbers, "raise tol")
            yield start, width, kept
        starts = np.array(unfit)


def _series(
    slab: Slab, scales: Reals, power: int, starts: Reals, width: float, allowed: float
) -> Iterator[tuple[float, Reals, float]]:
    """Each piece's Chebyshev series, as [n, z, z0, scalar], and the error that it may have."""
    (gap, middle, per_height), reflection = scales, slab.green.reflection
    for levels in _LEVELS:
        if not len(starts):
            return
        assert reflection
        n = (starts[:, None] + width * (_NODES + 1) / 2)[..., None, None]
        z = middle + chebyshev.chebpts1(levels) / per_height
        values = reflection(gap * np.sqrt(1 / n**2 - 1), z[:, None], z) / n**power
        values *= (gap / n) ** np.reshape([0, 2, 1, 1, 0], (5, 1, 1, 1, 1))
        fits = map(chebyshev_fit, values.shape[2:])
        series = np.einsum("spnyz,kn,ay,bz->pkabs", values, *fits, optimize=True)
        noise = slab.green.rounding * levels**2 * np.abs(series).max(axis=(1, 2, 3, 4))
        bounds = np.maximum(allowed, noise)
        resolved = [_left_out(np.abs(each).max(axis=3))[-2] for each in series] <= bounds / 2
        yield from zip(starts[resolved], series[resolved], bounds[resolved], strict=True)
        starts = starts[~resolved]
    if len(starts):
        raise ConvergenceError(
            f"the cilia come within {gap / 2:.3g} of a boundary, which is too close to tabulate "
            "its flow; raise tol, or leave them more room"
        )


def _left_out(sizes: Reals) -> Reals:
    """For 0, 1, 2 and more orders in each height, the sum of the `sizes` that are dropped."""
    orders = np.maximum(*np.indices(sizes.shape[1:]))
    return np.cumsum(np.bincount(orders.ravel(), sizes.sum(axis=0).ravel())[::-1])[::-1]


def reflection_work(table: Reflection, z: Reals) -> tuple[Reals, Reals, Integers, Reals, Reals]:
    """For points at heights z: their Chebyshev polynomials, and working memory for `reflect`."""
    levels = 0
    for piece in range(len(table.pieces)):
        levels = max(levels, table.pieces[piece, 1])
    shapes = np.empty((len(z), levels))
    for n in range(len(z)):
        t = (z[n] - table.scales[1]) * table.scales[2]
        before, term = t, 1.0
        for level in range(levels):
            shapes[n, level] = term
            before, term = term, 2 * t * term - before
    at_target = np.empty((len(table.pieces), levels * _TERMS, LANES))
    return (
        shapes,
        at_target,
        np.full(len(table.pieces), -1),
        np.empty(len(z)),
        np.empty(LANES * len(z)),
    )


def reflect(table: Reflection, work: Any, i: Any, j: Any) -> None:
    """Store the scalars from source j to target i, given their nearness in `work`.

    A piece is first taken at the target's height, which serves all its sources in that piece.
    """
    shapes, at_target, targets, nearness, scalars = work
    n, rows = nearness[j], table.coefficients
    piece = table.bins[np.uint32((n if n > 0 else 0.0) * (len(table.bins) - 1))]  # NaN goes to 0
    first, levels = table.pieces[piece, 0], table.pieces[piece, 1]
    if targets[piece] != i:
        targets[piece] = i
        for term in range(levels * _TERMS):
            start = unsigned(first + term * levels)
            total = load(rows, start, 0)
            for level in range(1, levels):
                total = total + shapes[i, level] * load(rows, start + unsigned(level), 0)
            store(total, at_target, piece, term, 0)
    a, b = load(at_target, piece, 0, 0), load(at_target, piece, 1, 0)
    c, d = load(at_target, piece, 2, 0), load(at_target, piece, 3, 0)
    for level in range(1, levels):
        shape, term = shapes[j, level], _TERMS * level
        a, b = (
            a + shape * load(at_target, piece, term, 0),
            b + shape * load(at_target, piece, term + 1, 0),
        )
        c = c + shape * load(at_target, piece, term + 2, 0)
        d = d + shape * load(at_target, piece, term + 3, 0)
    t = (n - table.spans[piece, 0]) * table.spans[piece, 1]
    size = n * n if table.power == 2 else n
    store(size * (a + t * (b + t * (c + t * d))), scalars, LANES * j)
