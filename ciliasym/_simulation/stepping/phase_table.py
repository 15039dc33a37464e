"""The angle as a function of the phase, in polynomial pieces that are quick for any beat."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._model.stroke.kind import AnyCilium, stroke_of

TERMS = 8
_NODES = np.cos(np.pi * (np.arange(TERMS) + 0.5) / TERMS) / 2  # Chebyshev's, within ±1/2
_FIT = np.linalg.inv(np.vander(_NODES))
_FEWEST_PIECES, _MOST_PIECES, _MOST_PIECES_IN_ALL = 2**6, 2**13, 2**20
_LARGEST_JUMP = 2e-12  # between one piece and the next


def phase_table(cilia: Sequence[AnyCilium]) -> Reals | None:
    """[cilium, piece, function, term], or None if a beat is too abrupt to be tabulated.

    The pieces, a power of two in number, cut a turn of the phase evenly. The functions are
    angle − phase and d(phase)/d(angle). Terms are powers, highest first, of the distance from the
    middle of a piece in units of its width.
    """
    pieces, tables = _FEWEST_PIECES, []
    for cilium in cilia:
        while pieces <= min(_MOST_PIECES, _MOST_PIECES_IN_ALL // len(cilia)):
            if _largest_jump(table := _pieces_of(cilium, pieces)) <= _LARGEST_JUMP:
                break
            pieces *= 2
        else:
            return None
        tables.append(table)
    pairs = zip(cilia, tables, strict=True)
    return np.array([t if len(t) == pieces else _pieces_of(cilium, pieces) for cilium, t in pairs])


def identity_table(cilia: int) -> Reals:
    """The table for unknowns that are already those of the equation."""
    table = np.zeros((cilia, 1, 2, TERMS))
    table[..., 1, -1] = 1
    return table


@lru_cache(maxsize=8)
def _pieces_of(cilium: AnyCilium, pieces: int) -> Reals:
    stroke = stroke_of(cilium)
    phases = (np.arange(pieces)[:, None] + 0.5 + _NODES) * (2 * np.pi / pieces)
    angles = stroke.angle(phases)
    values = np.stack([angles - phases, stroke.frequency / stroke.rate(angles)], axis=1)
    level = values[..., :1]  # fitting only the rest keeps round-off small
    table = np.einsum("pfn,tn->pft", values - level, _FIT)
    table[..., -1:] += level
    return table


def _largest_jump(table: Reals) -> float:
    starts, ends = np.moveaxis(table @ np.vander([-0.5, 0.5], TERMS).T, -1, 0)
    scales = np.maximum(np.abs(starts).max(axis=0), 1)
    return float((np.abs(starts - np.roll(ends, 1, axis=0)) / scales).max())
