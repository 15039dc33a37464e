"""The theory `averaged`: the beat average of the full coupling, taken numerically.

In terms of phases, the full equation is dφ̄_i/dt = Ω̄ [1 + Σ_j w(φ̄_i) · K(r_i − r_j) · v(φ̄_j)].
K is the table of the coupling. The vectors w and v are `trig_basis` times the stroke's
sensitivity to flow, and times its load.
"""

from functools import partial

import numpy as np

from ciliasym._base import limits
from ciliasym._base.arrays import Complexes, Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.errors import ConvergenceError
from ciliasym._hydrodynamics.coupling import resolved_tables
from ciliasym._hydrodynamics.reduced.harmonic_sums import TOLERANCE, HarmonicSums, SplitSums
from ciliasym._hydrodynamics.sums.table import TABLE_SHARE, coupling_sum, table_size
from ciliasym._model.carpet import Carpet, neighbourhood_of
from ciliasym._model.series import uniform_angles
from ciliasym._model.stroke.functions import StrokeFunctions
from ciliasym._model.stroke.kind import AnyCilium, stroke_of
from ciliasym._model.trig import trig_basis

_MOST_TERMS = 20_000_000  # harmonics times sites
_MOST_SAMPLES, _MOST_NUMBERS = 2**17, 2**23  # of the phase, and in w at all of them


class AveragedSums(HarmonicSums):
    """The sums of H_n, the harmonics of the beat-averaged coupling."""

    def __init__(self, carpet: Carpet, tolerance: float = TOLERANCE) -> None:
        stroke = stroke_of(carpet.cilium)
        self._table = coupling_sum(stroke.geometry, neighbourhood_of(carpet), tolerance)
        allowed = tolerance / 10 * stroke.size / carpet.lattice.spacing
        self._w, self._v = _averaging_matrices(stroke, self._table.entry_bounds(), allowed)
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
            _MOST_TERMS,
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
    w, v = _averaging_matrices(stroke, np.abs(table), precision * other.size, source=other)
    return np.sum(w @ table * v, axis=1)


def _averaging_matrices(
    stroke: StrokeFunctions,
    sizes: Reals,
    tolerance: float,
    source: StrokeFunctions | None = None,
) -> tuple[Complexes, Complexes]:
    """Harmonics w_n and v_{−n}, n ≥ 0, so that the beat average has H_n = w_n · K · v_{−n}.

    `sizes` bounds the entries of K. There are enough harmonics that the rest, each weighted by
    n as in the growth exponent, add up to less than `tolerance`. v is that of `source`, if
    that is another stroke.
    """
    samples, modes = 128, len(sizes) // 2
    while samples <= min(_MOST_SAMPLES, _MOST_NUMBERS / len(sizes)):
        angles = stroke.angle(uniform_angles(samples))
        w, v = _weights_at(stroke, angles, modes)
        if source:
            _, v = _weights_at(source, source.angle(uniform_angles(samples)), modes)
        w = np.fft.rfft(w, axis=0, norm="forward")
        v = np.fft.rfft(v, axis=0, norm="forward")
        bounds = np.sum(np.abs(w) @ sizes * np.abs(v), axis=1) * np.arange(len(w))
        needed = np.count_nonzero(np.cumsum(bounds[::-1]) > tolerance)
        if needed <= samples // 4:  # aliases then come from three times as far up the spectrum
            return w[: max(needed, 2)], v[: max(needed, 2)].conj()
        samples *= 2
    raise ConvergenceError(
        f"the beat average needs more than {samples // 8:,} harmonics, as the bead all but stops "
        "or turns on the spot; use a rounder orbit or a Filament, or simulate the array"
    )


def _weights_at(stroke: StrokeFunctions, angle: Reals, modes: int) -> tuple[Reals, Reals]:
    """w and v at each angle, with the basis on a new last axis."""
    basis = trig_basis(angle, modes)
    sensitivity, load = stroke.gain(angle) / stroke.rate(angle), stroke.load(angle)
    return basis * sensitivity[..., None], basis * (load / stroke.viscosity)[..., None]


def _average(w: Complexes, v: Complexes, size: int, tables: Complexes) -> Complexes:
    """Σ_t w[n, t] · K · v[n, t] for flattened tables K of `size` basis functions."""
    flat = tables.reshape(-1, size**2)
    result = np.empty((len(flat), len(w)), complex)
    for rows in blocks(len(w), size**2):
        outer = w[rows, :, :size].swapaxes(1, 2) @ v[rows, :, :size]
        columns = np.ascontiguousarray(outer.reshape(-1, size**2).T)
        result[:, rows] = (flat @ columns.view(flat.dtype)).view(complex)
    return result.reshape(*tables.shape[:-1], len(w))
