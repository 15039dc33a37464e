"""Periodic functions of an angle as piecewise polynomials, for the compiled loops to read.

Pieces are halved until they fit, and found through a list of equal bins. So a value costs the same
however sharp the function is, and however many harmonics it has.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.chunks import stretches
from ciliasym._base.errors import ConvergenceError
from ciliasym._base.memory import require_memory
from ciliasym._jit.lanes import LANES, filled, load, store_down, whole_lanes
from ciliasym._jit.steps import Loop

ROUND_OFF = 3e-14
TERMS = 8
NOTHING = np.empty(0)
UNUSED = -2  # an owner whose column is never read
TURNS_PER_RADIAN = 1 / (2 * np.pi)

# Gives several quantities at N angles, each (N, ...). Their components become the columns.
Quantities: TypeAlias = Callable[[Reals], Sequence[Reals]]

_FIRST_LEVEL, _NOISY_LEVEL, _LAST_LEVEL = 3, 10, 23  # a level has 2**level pieces to a turn
_LOOSEST = 3e-9  # larger kinks between pieces would shorten the steps of an integrator
_MOST_NOISE = 1e-7
_AT_ONCE = 2**14
_NODES = -np.cos(np.linspace(0, np.pi, 2 * TERMS - 1))  # the even ones fit, and the odd ones check
_FIT = np.linalg.inv(np.vander(_NODES[::2], TERMS))
_CHECK = np.vander(_NODES[1::2], TERMS)


class Piecewise(NamedTuple):
    """One function for each kind of cilium, all with the same columns."""

    coefficients: Reals  # piece, falling power, column
    spans: Reals  # the middle of each piece and one over its half width, in turns
    pieces: Integers  # the piece that holds each bin
    bins: Integers  # for each kind, its first bin and how many make a turn


def piecewise(
    functions: Sequence[Quantities], tolerance: float = ROUND_OFF, *, padded: bool = True
) -> Piecewise:
    """`tolerance` is relative to each quantity's usual size, or to its value where that is larger.

    `tabulate` needs columns that are `padded` to whole lanes.
    """
    coefficients, spans, pieces, bins = [], [], [], []
    pieces_before = bins_before = 0
    for function in functions:
        found = zip(*_fitted(function, float(np.clip(tolerance, ROUND_OFF, _LOOSEST))), strict=True)
        starts, widths, polynomials = map(np.concatenate, found)
        count, order = round(1 / widths.min()), np.argsort(starts)
        repeats = np.rint(widths[order] * count).astype(int)
        repeats[-1] += 1  # an angle just short of zero rounds to a whole turn
        pieces.append(np.repeat(pieces_before + order, repeats))
        coefficients.append(polynomials)
        spans.append(np.column_stack([starts + widths / 2, 2 / widths]))
        bins.append((bins_before, count))
        pieces_before, bins_before = pieces_before + len(starts), bins_before + count + 1
    joined = np.concatenate(coefficients)
    table = aligned_zeros((*joined.shape[:2], whole_lanes(joined.shape[2]) if padded else 1))
    table[..., : joined.shape[2]] = joined
    return Piecewise(
        table,
        np.concatenate(spans),
        np.concatenate(pieces, dtype=np.uint32, casting="unsafe"),
        np.array(bins),
    )


def _fitted(function: Quantities, tolerance: float) -> Iterator[tuple[Reals, Reals, Reals]]:
    """Level by level, the start, width and coefficients of the pieces that fit."""
    starts, before, usual = np.arange(2**_FIRST_LEVEL) / 2**_FIRST_LEVEL, np.array(np.inf), None
    for level in range(_FIRST_LEVEL, _LAST_LEVEL):
        width = 0.5**level
        angles = 2 * np.pi * (starts[:, None] + width * (1 + _NODES) / 2)
        parts = [np.reshape(part, (*angles.shape, -1)) for part in function(angles.ravel())]
        values, columns = np.concatenate(parts, axis=2), [part.shape[2] for part in parts]
        sizes = np.transpose([np.abs(part).max(axis=(1, 2)) for part in parts])
        usual = np.median(sizes, axis=0) + 1e-300 if usual is None else usual
        changes = values - values[:, :1]  # fitted apart from the constant, they keep more digits
        polynomials = _FIT @ changes[:, ::2]
        misses = np.abs(_CHECK @ polynomials - changes[:, 1::2]).max(axis=1)
        errors = (misses / np.repeat(np.maximum(sizes, usual), columns, axis=1)).max(axis=1)
        polynomials[:, -1] += values[:, 0]
        # An error that halving no longer shrinks is the function's own round-off.
        noise = (level >= _NOISY_LEVEL) & (errors < _MOST_NOISE) & (errors > before / 4)
        fits = (errors <= tolerance) | noise
        yield starts[fits], np.full(fits.sum(), width), polynomials[fits]
        if fits.all():
            return
        starts = np.concatenate([starts[~fits], starts[~fits] + width / 2])
        before = np.tile(errors[~fits], 2)
        numbers = 6 * len(starts) * values[0].size
        require_memory("the table of this beat", numbers, "give it fewer points or harmonics")
    raise ConvergenceError(
        "the beat changes too abruptly to tabulate; keep the force, the friction and the orbit's "
        "speed further from zero"
    )


def aligned_zeros(shape: tuple[int, ...], dtype: type = float) -> Reals:
    """Zeros whose lanes do not straddle two cache lines."""
    count, size = int(np.prod(shape)), np.dtype(dtype).itemsize
    numbers: Reals = np.zeros(count + 64 // size, dtype)
    start = -numbers.ctypes.data % 64 // size
    return numbers[start : start + count].reshape(shape)


@Loop
def tabulate(
    coefficients: Reals,
    spans: Reals,
    pieces: Integers,
    bins: Integers,
    kinds: Integers,
    angles: Reals,
    factors: Reals,
    owners: Integers,
    rows: Reals,
    first: int,
) -> None:
    """Write a `Piecewise`, at the angle of each of `owners`, down a column of `rows`.

    Columns are filled from `first` on. An owner of −1 gives zeros, and `UNUSED` is skipped.
    `kinds` and `factors` have an entry for each angle, or are empty for the first kind and for 1.
    """
    for i in range(len(owners)):
        owner = owners[i]
        if owner < 0:
            for column in range(0, coefficients.shape[2] if owner != UNUSED else 0, LANES):
                store_down(filled(0.0), rows, column, first + i)
            continue
        at = np.uint64(owner)  # unsigned indices spare the checks for negative ones
        kind = np.uint64(kinds[at] if len(kinds) else 0)
        factor = factors[at] if len(factors) else 1.0
        turn = angles[at] * TURNS_PER_RADIAN
        turn -= np.floor(turn)
        within = int((turn if turn > 0 else 0.0) * bins[kind, 1])  # safe for NaN
        piece = pieces[np.uint64(bins[kind, 0] + within)]
        t = (turn - spans[piece, 0]) * spans[piece, 1]
        for column in range(0, coefficients.shape[2], LANES):
            odd, even = load(coefficients, piece, 0, column), load(coefficients, piece, 1, column)
            for power in range(2, TERMS, 2):  # two chains, which the processor runs side by side
                odd = odd * (t * t) + load(coefficients, piece, power, column)
                even = even * (t * t) + load(coefficients, piece, power + 1, column)
            store_down((odd * t + even) * factor, rows, column, first + i)


def values_of(table: Piecewise, kinds: Integers, angles: Reals) -> Reals:
    """The first column at each angle, to the same bits however many are asked for at once."""
    values, owners = np.empty(len(angles)), np.arange(min(len(angles), _AT_ONCE))
    rows = np.empty((table.coefficients.shape[2], len(owners) + LANES))
    for start, stop in stretches(len(angles), _AT_ONCE):
        some = kinds[start:stop], angles[start:stop], NOTHING, owners[: stop - start]
        tabulate(*table, *some, rows, 0)
        values[start:stop] = rows[0, : stop - start]
    return values
