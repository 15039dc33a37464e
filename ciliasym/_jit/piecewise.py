"""Periodic functions of an angle as piecewise polynomials, for the compiled loops to read.

Pieces are halved until they fit, and found through a list of equal bins. So a value costs the same
however sharp the function is, and however many harmonics it has.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.errors import ConvergenceError
from ciliasym._base.memory import require_memory
from ciliasym._jit.compiling import Kernel
from ciliasym._jit.lanes import LANES, load, store

ROUND_OFF = 3e-14

# Gives several quantities at N angles, each (N, ...). Their components become the columns.
Quantities: TypeAlias = Callable[[Reals], Sequence[Reals]]

_TERMS = 8  # of each polynomial
_FIRST_LEVEL, _NOISY_LEVEL, _LAST_LEVEL = 3, 10, 23  # a level has 2**level pieces to a turn
_LOOSEST = 3e-9  # larger kinks between pieces would shorten the steps of an integrator
_MOST_NOISE = 1e-7  # the most round-off that a function may have of its own
_NODES = -np.cos(np.linspace(0, np.pi, 2 * _TERMS - 1))  # the even ones fit, and the odd ones check
_FIT = np.linalg.inv(np.vander(_NODES[::2], _TERMS))
_CHECK = np.vander(_NODES[1::2], _TERMS)


class Piecewise(NamedTuple):
    """One function for each kind of cilium, all with the same columns."""

    coefficients: Reals  # piece, falling power, column
    spans: Reals  # the middle of each piece and one over its half width, in turns
    pieces: Integers  # the piece that holds each bin
    bins: Integers  # for each kind, its first bin and how many make a turn


def piecewise(
    functions: Sequence[Quantities], tolerance: float = ROUND_OFF, *, padded: bool = True
) -> Piecewise:
    """Fit `functions`, to a share of each quantity's usual size, or of its value if larger.

    `look_up` needs columns that are `padded` with zeros to a multiple of `LANES`.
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
    padding = -joined.shape[2] % LANES if padded else 0
    return Piecewise(
        np.pad(joined, ((0, 0), (0, 0), (0, padding))),
        np.concatenate(spans),
        np.concatenate(pieces, dtype=np.uint32, casting="unsafe"),
        np.array(bins, np.uint32),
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


def locate(table: Piecewise, kind: int, angle: float) -> tuple[int, float]:
    """The piece that holds `angle`, and the place within it, from −1 to 1."""
    turn = angle * (1 / (2 * np.pi))
    turn -= np.floor(turn)
    within = np.uint32((turn if turn > 0 else 0.0) * table.bins[kind, 1])  # NaN goes to bin 0
    piece = table.pieces[table.bins[kind, 0] + within]
    return piece, (turn - table.spans[piece, 0]) * table.spans[piece, 1]


def polynomial(coefficients: Reals, piece: int, column: int, t: float) -> float:
    """Horner's rule in t², for the odd and the even powers apart so that they run side by side."""
    odd, even = coefficients[piece, 0, column], coefficients[piece, 1, column]
    for power in range(2, _TERMS, 2):
        odd = odd * (t * t) + coefficients[piece, power, column]
        even = even * (t * t) + coefficients[piece, power + 1, column]
    return odd * t + even


@Kernel
def look_up(table: Piecewise, kinds: Integers, angles: Reals) -> Reals:
    """A row of all the columns at each angle. `kinds` may be empty if there is only one."""
    pieces, places = np.empty(len(angles), np.uint32), np.empty(len(angles))
    for n in range(len(angles)):  # in a loop of their own, these steps overlap in the processor
        pieces[n], places[n] = locate(table, kinds[n] if len(kinds) else 0, angles[n])
    coefficients, columns = table.coefficients, table.coefficients.shape[2]
    values = np.empty((len(angles), columns))
    for n in range(len(angles)):
        piece, t = pieces[n], places[n]
        for at in range(0, columns, LANES):  # `polynomial`, for several columns at once
            odd, even = load(coefficients, piece, 0, at), load(coefficients, piece, 1, at)
            for power in range(2, _TERMS, 2):
                odd = (t * t) * odd + load(coefficients, piece, power, at)
                even = (t * t) * even + load(coefficients, piece, power + 1, at)
            store(t * odd + even, values, n, at)
    return values
