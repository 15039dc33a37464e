"""The theory `averaged`: the beat average of the full coupling, taken numerically."""

from functools import partial

import numpy as np

from ciliasym._base import limits
from ciliasym._base.arrays import Complexes, Reals
from ciliasym._base.chunks import blocks
from ciliasym._hydrodynamics.coupling import resolved_tables
from ciliasym._hydrodynamics.phase_weights import averaging_matrices
from ciliasym._hydrodynamics.reduced.harmonic_sums import TOLERANCE, HarmonicSums, SplitSums
from ciliasym._hydrodynamics.sums.table import TABLE_SHARE, coupling_sum, table_size
from ciliasym._model.carpet import Carpet, neighbourhood_of
from ciliasym._model.stroke.kind import AnyCilium, stroke_of

_MOST_NUMBERS = 20_000_000  # harmonics times sites


class AveragedSums(HarmonicSums):
    """The sums of H_n, the harmonics of the beat-averaged coupling."""

    def __init__(self, carpet: Carpet, tolerance: float = TOLERANCE) -> None:
        stroke = stroke_of(carpet.cilium)
        self._table = coupling_sum(stroke.geometry, neighbourhood_of(carpet), tolerance)
        allowed = tolerance / 10 * stroke.size / carpet.lattice.spacing
        self._w, self._v = averaging_matrices(stroke, self._table.entry_bounds(), allowed)
        self.frequency, self.count = stroke.frequency, len(self._w)
        self._folds: dict[tuple[int, int], SplitSums] = {}

    def at(self, p: Reals) -> Complexes:
        return self.folded(None, 0).at(p)

    def on_grid(self, shape: tuple[int, int]) -> Complexes:
        return self.folded(None, 0).on_grid(shape)

    def folded(self, period: int | None, power: int) -> SplitSums:
        key = (period, power) if period and period < self.count / 2 else (self.count - 1, 0)
        if (sums := self._folds.get(key)) is None:
            sums = self._fold(*key)
            self._folds = dict(list(self._folds.items())[-3:]) | {key: sums}
        return sums

    def _fold(self, period: int, power: int) -> SplitSums:
        limits.require_at_most(
            f"the number of terms in the {period:,} harmonics of this pointed beat",
            period * sum(len(part.cells) for part in self._table.parts),
            _MOST_NUMBERS,
            "use waves that fit a periodic array of at most 256 × 256",
        )
        # Row j holds the harmonics that merge into j. The mean stays alone; −1 marks no harmonic.
        n = np.arange(period + 1)[:, None] + period * np.arange(-(-(self.count - 1) // period))
        n[0, 1:] = n[n >= self.count] = -1
        factors = (n >= 0) * (np.maximum(n, 1) / np.maximum(n[:, :1], 1)) ** power
        w, v = self._w[n] * factors[..., None], self._v[n]
        far, *near = (
            part.mapped(partial(_average, w, v, table_size(part))) for part in self._table.parts
        )
        for part in near:
            far = far.joined(part.cells, part.stencil)
        return SplitSums(self.frequency, far)


def averaged_coupling(cilium: AnyCilium, source: AnyCilium, separation: Reals) -> Complexes:
    """H_n, for `cilium` rooted at `separation` from `source`."""
    stroke, other = stroke_of(cilium), stroke_of(source)
    precision = TABLE_SHARE * TOLERANCE / np.linalg.norm(separation)
    allowed = precision * np.sqrt([stroke.geometry.magnitude * other.geometry.magnitude])
    (table,) = resolved_tables(stroke.geometry, separation[None], allowed, source=other.geometry)
    w, v = averaging_matrices(stroke, np.abs(table), precision * other.size, source=other)
    return np.sum(w @ table * v, axis=1)


def _average(w: Complexes, v: Complexes, size: int, tables: Complexes) -> Complexes:
    """Σ_t w[n, t] · K · v[n, t] for flattened tables K of `size` basis functions."""
    flat = tables.reshape(-1, size**2)
    result = np.empty((len(flat), len(w)), complex)
    for rows in blocks(len(w), size**2):
        outer = w[rows, :, :size].swapaxes(1, 2) @ v[rows, :, :size]
        columns = np.ascontiguousarray(outer.reshape(-1, size**2).T)
        result[:, rows] = (flat @ columns.view(flat.dtype)).view(complex)
    return result.reshape(*tables.shape[:-1], len(w))
